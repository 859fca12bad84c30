import { describe, expect, it } from 'vitest'
import { sqliteStore } from '../../src/sqlite/index.ts'
import { folder } from '../support/cli.js'
import { quake, warning } from '../support/feeds.js'
import { run, steered, until } from '../support/runtime.js'
import { serve } from '../support/servers.js'
import { flood, HOME, listen } from './support/listen.js'

/** Gives a function that restarts a runtime on one store. The path /gone answers 410. */
async function restartable() {
  const data = folder()
  const posts = []
  const { url } = await serve((request) => {
    const { type, data: sent } = JSON.parse(request.body)
    if (request.url !== '/gone') posts.push(`${request.url} ${type} ${sent.report.hazard}`)
    return { status: request.url === '/gone' ? 410 : 200 }
  })
  let last
  const start = async (rules, options) => {
    await last?.stop()
    const lab = steered()
    const notify = rules.map(([path, when, name]) => ({
      ...(name && { name }),
      when,
      webhook: { url: new URL(path, url).href },
    }))
    const { runtime, errors } = await run([lab.source], {
      store: sqliteStore(data),
      notify,
      ...options,
    })
    last = runtime
    const send = async (...reports) => {
      if (reports.length > 0) await lab.send(reports)
      runtime.snapshot()
      await runtime.notifier.emptied()
      return posts.splice(0).sort()
    }
    return { send, errors }
  }
  return start
}

const [QUAKES, WAVES] = [{ minMagnitude: 5, hazard: 'earthquake' }, { hazard: 'tsunami' }]

describe('across a restart', () => {
  it.each([
    [
      'swap their order',
      [
        ['/a', WAVES],
        ['/a', QUAKES],
      ],
    ],
    [
      'get other URLs',
      [
        ['/b', QUAKES],
        ['/c', WAVES],
      ],
    ],
    [
      'get other conditions',
      [
        ['/a', { ...QUAKES, minMagnitude: 4 }],
        ['/a', WAVES],
      ],
    ],
    [
      'get names',
      [
        ['/a', WAVES, 'waves'],
        ['/a', QUAKES, 'quakes'],
      ],
    ],
  ])('rules that %s tell nobody again', async (_, edited) => {
    const start = await restartable()
    const first = await start([
      ['/a', QUAKES],
      ['/a', WAVES],
    ])
    expect(await first.send(quake('a', 6), warning('w'))).toHaveLength(2)
    await start(edited)
    const { send } = await start(edited)
    expect(await send()).toEqual([])
    expect(await send(quake('a', 7, { serial: 2 }))).toEqual([expect.stringMatching(/escalated/)])
  })

  it('a mended URL gets what was queued', async () => {
    const start = await restartable()
    const first = await start([['/gone', QUAKES]])
    expect(await first.send(quake('a', 6))).toEqual([])
    const { send } = await start([['/a', QUAKES]])
    expect(await send()).toEqual(['/a group.new earthquake'])
  })

  it('a queue whose rule cannot be recognised is reported, with the way to have it sent', async () => {
    const start = await restartable()
    await (await start([['/gone', QUAKES]])).send(quake('a', 6))
    const { errors } = await start([['/a', WAVES]])
    const [, name] = /give a rule the name "(.*)"/.exec(errors[0].message)
    const { send } = await start([['/a', WAVES, name]])
    expect(await send()).toEqual(['/a group.new earthquake'])
  })

  it("another person's rule with the same conditions is told what is in force", async () => {
    const start = await restartable()
    await (await start([['/a', WAVES, 'ann']])).send(warning('w'))
    expect(await (await start([['/b', WAVES, 'bob']])).send()).toEqual(['/b group.new tsunami'])
  })

  it('a clock that was 9 hours fast at the first start silences nothing', async () => {
    const start = await restartable()
    const fast = await start([['/a', QUAKES]], { start: '2030-01-01T09:00:00Z' })
    expect(await fast.send(quake('a', 6))).toEqual([])
    const { send } = await start([['/a', QUAKES]])
    expect(await send(quake('b', 8, { lon: 10 }))).toHaveLength(2)
  })
})

describe('while running', () => {
  it('a rule that is added is told what is in force, but no earlier quake, until it is removed', async () => {
    const { runtime, tell } = await listen({ hazard: 'none' })
    await tell([quake('a', 6), warning('w')])
    const told = []
    runtime.addRule({ name: 'late', callback: ({ report }) => told.push(report.title) })
    await until(() => expect(told).toEqual(['Report w']))
    await tell(quake('b', 6, { lon: 10 }))
    runtime.removeRule('late')
    await tell(quake('c', 6, { lon: 50 }))
    expect(told).toEqual(['Report w', 'Report b'])
  })

  it('a rule that moves is told of its new area, and gets no all-clear for the old one', async () => {
    const { runtime, tell, after, told } = await listen({ area: 'zone:A' }, { name: 'mine' })
    await tell(flood(1, { A: 'warning', B: 'warning' }))
    const move = (area) =>
      after(() => runtime.addRule({ name: 'mine', when: { area }, callback: (n) => told.push(n) }))
    expect([await move('zone:A'), await move('zone:B'), await move('zone:C')]).toEqual([
      '',
      'escalated',
      '',
    ])
  })

  it('a place that moves into a warning is told', async () => {
    const { runtime, tell, after } = await listen({ at: 'home' }, {}, { places: { home: HOME } })
    expect(await tell(flood(1, { B: 'warning' }))).toBe('')
    expect(await after(() => runtime.addPlace('home', { ...HOME, areas: ['zone:B'] }))).toBe('new')
    expect(() => runtime.removePlace('home')).toThrow('remove it first')
  })
})
