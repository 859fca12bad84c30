import { appendFileSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { pathToFileURL } from 'node:url'
import { describe, expect, it, onTestFinished } from 'vitest'
import { reports } from '../../extensions/index.ts'
import { lines, report } from '../support/feeds.js'
import { replay } from '../support/replay.js'
import { run, until } from '../support/runtime.js'
import { serve, serveSocket } from '../support/servers.js'

const PERIOD = 77_000
const idsOf = (list) => list.map(({ unitKeys }) => unitKeys[0].id)
const read = (message) => replay([[reports(), message, 'log']])

function saved(content) {
  const folder = mkdtempSync(join(tmpdir(), 'reports-'))
  onTestFinished(() => rmSync(folder, { recursive: true }))
  const path = join(folder, 'my reports.jsonl')
  writeFileSync(path, content)
  return path
}

/** `poll` lets one period pass, and waits until the worker sleeps again. */
async function listen(url, options) {
  const running = await run([reports({ url, defaultPeriodMs: PERIOD, ...options })])
  const idle = () => until(() => expect(running.clock.pending).toContain(PERIOD))
  return { ...running, idle, poll: () => running.wake(PERIOD).then(idle) }
}

describe('reports', () => {
  const two = ['a', 'b'].map((id) =>
    report(id, { location: 'Taupō 能登', issuedAt: '2030-01-01T00:00:00Z' }),
  )
  const clean = lines(...two)

  it.each([
    ['a BOM', `\uFEFF${clean}`],
    ['UTF-16', Buffer.from(`\uFEFF${clean}`, 'utf16le')],
    ['CRLF and blank lines', `\r\n${clean.replaceAll('\n', ' \r\n\r\n')}`],
    ['no last newline', clean.trimEnd()],
    ['an array', JSON.stringify(two, null, '\t')],
    ['each report indented', two.map((each) => JSON.stringify(each, null, 2)).join('\n')],
  ])('reads a file with %s like a clean one', async (_, message) => {
    const { reports: found, errors } = await read(message)
    expect([found, errors]).toEqual([(await read(clean)).reports, []])
    expect(found).toHaveLength(2)
  })

  it('names each bad line with its cause, and keeps the rest', async () => {
    const bad = lines(report('x', { title: undefined }), report('y', { time: 'noon' }), 7)
    const { reports: found, errors } = await read(`${lines(two[0])}{"cut\n${bad}${lines(two[1])}`)
    expect(idsOf(found).sort()).toEqual(['a', 'b'])
    expect(errors).toEqual([
      expect.stringContaining('log: line 2: not valid JSON'),
      'reports: log: line 3: title: is missing',
      expect.stringContaining('line 4: time: must be an ISO 8601 time'),
      expect.stringMatching(/line 5: .*expected object/),
    ])
  })

  it('takes null for absent, except as a value', async () => {
    const unknown = { type: 'depth', label: 'Depth', value: null, text: '?' }
    const keys = [{ type: 'lab', id: 'a', data: { kept: null } }]
    const message = report('a', {
      location: null,
      revision: { serial: 1, final: null },
      unitKeys: [{ ...keys[0], aliases: null }],
      properties: [{ ...unknown, severity: null }],
    })
    const { reports: found, errors } = await read(message)
    expect(errors).toEqual([])
    expect([found[0].properties, found[0].unitKeys, found[0].revision]).toEqual([
      [unknown],
      keys,
      { serial: 1 },
    ])
  })

  it.each(['2030-01-01 09:00:00+09:00', '2030-01-01T09:00:00+0900'])(
    'reads the time %s',
    async (time) => {
      expect((await read(report('a', { time }))).reports).toMatchObject([
        { time: '2030-01-01T00:00:00.000Z' },
      ])
    },
  )

  it('claims no language for texts that name none', async () => {
    const { reports: found } = await read(lines(report('a'), report('b', { locale: 'mi' })))
    expect(found.map(({ locale }) => locale).sort()).toEqual(['mi', 'und'])
  })

  it.each([
    [undefined, 'give the url or path'],
    ['ftp://127.0.0.1/log', 'must be a path, or start with'],
    ['file:///a%2Fb', 'not a valid file URL'],
  ])('refuses the url %s before it starts', (url, cause) => {
    expect(() => reports.extension.worker({ url })).toThrow(
      expect.objectContaining({ name: 'ClientError', message: expect.stringContaining(cause) }),
    )
  })
})

describe('reports from a file', () => {
  it('tells each added line once, also one that was written in two parts', async () => {
    const path = saved(lines(report('a')))
    const { added, changes, idle, poll } = await listen(pathToFileURL(path).href)
    await idle()
    for (const part of [lines(report('b')).slice(0, 20), lines(report('b')).slice(20), '']) {
      appendFileSync(path, part)
      await poll()
    }
    expect(idsOf(added())).toEqual(['a', 'b'])
    expect(changes.filter(({ type }) => type === 'report').map(({ history }) => history)).toEqual([
      true,
      undefined,
    ])
  })

  it.each([
    ['empty', () => ''],
    ['cut short', (log) => log.slice(0, -20)],
  ])(
    'does not bring a lifted warning back when it finds the file %s during a save',
    async (_, damage) => {
      const log = lines(report('a', { openEnded: true }), report('a', { lifted: true }))
      const path = saved(log)
      const { added, idle, poll } = await listen(path)
      await idle()
      for (const content of [damage(log), log]) {
        writeFileSync(path, content)
        await poll()
      }
      expect(added().map(({ state }) => state)).toEqual(['ongoing', 'current'])
    },
  )

  it('waits for a file that has gone to come back', async () => {
    const path = saved(lines(report('a')))
    const { added, status, wake, idle } = await listen(path, { backoff: { initialMs: 1_234 } })
    await idle()
    rmSync(path)
    await wake(PERIOD)
    await until(() => expect(status().state).toBe('backoff'))
    writeFileSync(path, lines(report('a'), report('b')))
    await wake(1_234)
    await until(() => expect(idsOf(added())).toEqual(['a', 'b']))
  })

  it.each([
    ['is missing', (path) => `${path}.gone`, "check the source's path"],
    ['is a folder', (path) => join(path, '..'), 'is not a file'],
    ['is too large', (path) => path, 'over the limit of 10 bytes; raise maxBytes'],
  ])('faults when the file %s', async (_, pathOf, cause) => {
    const { status } = await listen(pathOf(saved(lines(report('a')))), { maxBytes: 10 })
    await until(() => expect(status().state).toBe('faulted'))
    expect(status().lastError).toMatchObject({
      kind: 'client',
      message: expect.stringContaining(cause),
    })
  })
})

describe('reports over the network', () => {
  it('polls a URL, and is unhealthy only while it gives an error page or too much', async () => {
    let body = lines(report('a'))
    const server = await serve(() => body)
    const { added, errors, status, idle, poll } = await listen(server.url, { maxBytes: 1_000 })
    await idle()
    const health = []
    for (body of [
      '<html><title>Busy</title>',
      ' '.repeat(1_001),
      lines(report('a'), report('b')),
    ]) {
      await poll()
      health.push(status().healthy)
    }
    expect([idsOf(added()), health]).toEqual([
      ['a', 'b'],
      [false, false, true],
    ])
    expect(errors.map(({ message }) => message)).toEqual([
      expect.stringContaining('HTML page ("Busy")'),
      expect.stringContaining('1000 bytes'),
    ])
  })

  it('takes one report or several in a socket message, and outlasts a bad one', async () => {
    const server = await serveSocket()
    const { added, errors, status } = await listen(server.url)
    await until(() => expect(status().state).toBe('connected'))
    const messages = [
      report('a'),
      'oops',
      '',
      Buffer.from(lines(report('b'), report('a'))),
      [report('c')],
    ]
    messages.forEach(server.send)
    await until(() => expect(idsOf(added())).toEqual(['a', 'b', 'c']))
    expect(errors.map(({ message }) => message)).toEqual([
      expect.stringContaining('not valid JSON'),
    ])
    expect(server.connections()).toBe(1)
  })
})
