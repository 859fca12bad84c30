import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { inspect } from 'node:util'
import { pino } from 'pino'
import { afterEach, beforeEach, describe, expect, it, vi } from 'vitest'
import { cwa } from '../../extensions/index.ts'
import { folder, start } from '../support/cli.js'
import { cwaBulletin, cwaBulletins, cwaQuake, cwaQuakes } from '../support/cwa.js'
import { run, until } from '../support/runtime.js'
import { serve } from '../support/servers.js'

const KEY = 'CWA-MADE-UP-0000-KEY'
const STORE = '/api/v1/rest/datastore/'

const answer = ({ url }) =>
  JSON.stringify(
    url.includes('E-A0014')
      ? cwaBulletins(cwaBulletin('warning', 1))
      : cwaQuakes(cwaQuake(url.includes('E-A0015') ? 119001 : 119000)),
  )

beforeEach(() => void vi.stubEnv('CWA_API_KEY', ''))
afterEach(() => void vi.unstubAllEnvs())

describe('cwa, live', () => {
  it('says how to give a key when there is none', () => {
    const { extension, options } = cwa()
    expect(() => extension.worker(options)).toThrow(
      expect.objectContaining({
        name: 'ClientError',
        message: expect.stringContaining('CWA_API_KEY'),
      }),
    )
  })

  it.each([
    ['the option, ahead of the environment', { key: KEY }, 'another-key'],
    ['the environment', {}, `${KEY}\r\n`],
  ])('polls the three datasets with the key from %s', async (_, options, variable) => {
    vi.stubEnv('CWA_API_KEY', variable)
    const server = await serve(answer)
    const { added } = await run([cwa({ url: `${server.url}${STORE}E-A0014-001`, ...options })])
    await until(() => expect(added()).toHaveLength(3))
    expect(server.requests.map(({ url }) => url)).toEqual(
      [14, 15, 16].map((number) => `${STORE}E-A00${number}-001?Authorization=${KEY}`),
    )
  })

  it.each([
    ['option', { key: KEY }, {}],
    ['environment', {}, { CWA_API_KEY: KEY }],
  ])(
    'leaves a key from the %s out of a recording, even one that is echoed',
    async (_, options, env) => {
      const server = await serve((request) =>
        answer(request).replace('{', `{"echo":"${request.url}",`),
      )
      const url = `${server.url}${STORE}E-A0014-001`
      const cwd = folder({ 'config.yaml': { sources: [{ use: 'cwa', url, ...options }] } })
      const running = start(['run', '--config', 'config.yaml', '--record', 'saved', '--json'], {
        cwd,
        env,
      })
      await until(() =>
        expect(running.changes().filter(({ type }) => type === 'report')).toHaveLength(3),
      )
      await running.stop()
      const recording = readFileSync(join(cwd, 'saved'), 'utf8')
      expect(recording).toContain('Authorization=[secret]')
      expect(recording + running.stdout + running.stderr).not.toContain(KEY)
    },
  )

  it('reads any other URL alone, and without a key', async () => {
    const server = await serve(answer)
    const { added, clock } = await run([
      cwa({ url: `${server.url}/saved`, defaultPeriodMs: 77_000 }),
    ])
    await until(() => expect(clock.pending).toContain(77_000))
    expect([added().length, server.requests.map(({ url }) => url)]).toEqual([1, ['/saved']])
  })

  it('stops at a refused key', async () => {
    const server = await serve(() => ({ status: 401 }))
    const { status } = await run([cwa({ url: `${server.url}${STORE}E-A0014-001`, key: KEY })])
    await until(() => expect(status().state).toBe('faulted'))
    expect(status().lastError.message).toContain('API key')
    expect(server.requests).toHaveLength(1)
  })

  it.each([
    ['a 401', () => ({ status: 401 })],
    ['a 503', () => ({ status: 503 })],
    ['a dropped connection', (_, response) => void response.destroy()],
    ['a redirect loop', ({ url }) => ({ status: 302, headers: { location: url } })],
    ['a page that quotes it', () => `<html><title>No ${KEY}</title></html>`],
    ['a refusal that quotes it', () => JSON.stringify({ success: 'false', message: KEY })],
    ['a text that quotes it', () => `${KEY} is not a key that this service knows`],
  ])('keeps every part of the key out of what it tells of %s', async (_, handle) => {
    vi.stubEnv('CWA_API_KEY', KEY)
    const logged = []
    const logger = pino({ level: 'trace' }, { write: (line) => logged.push(line) })
    const source = cwa({ url: `${(await serve(handle)).url}${STORE}E-A0014-001` })
    const { runtime, errors, changes } = await run([source], { logger })
    await until(() => expect(errors).not.toEqual([]))
    expect(logged).not.toEqual([])
    const told = [logged, errors, changes, runtime.snapshot(), source.options]
    expect(inspect(told, { depth: null })).not.toContain(KEY.slice(0, 8))
  })
})
