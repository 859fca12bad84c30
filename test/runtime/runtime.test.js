import { execFileSync } from 'node:child_process'
import { getEventListeners } from 'node:events'
import { describe, expect, it, vi } from 'vitest'
import { usgs } from '../../extensions/index.ts'
import { replayMessages } from '../../src/recording/replay-messages.ts'
import { createRuntime, loadExtension } from '../../src/index.ts'
import { folder, root } from '../support/cli.js'
import { report, usgsFeature, usgsFeed } from '../support/feeds.js'
import { replay } from '../support/replay.js'
import { run, steered } from '../support/runtime.js'

const titles = ({ groups }) => groups.map(({ summary }) => summary.title)

describe('the runtime', () => {
  it('loads no store, server or cluster, opens nothing and sets no handler when imported', () => {
    const script = `
      import { createRequire, register } from 'node:module'
      const refuse = 'export const resolve = (name, _, next) => { if (/hono|nats|sqlite|statelyai/.test(name)) throw Error(name); return next(name) }'
      register('data:text/javascript,' + encodeURIComponent(refuse))
      const before = process.eventNames()
      const { createRuntime } = await import('tremorline')
      const { usgs } = await import('tremorline/extensions')
      createRuntime({ sources: [usgs({ url: 'http://127.0.0.1:1' })] })
      const required = Object.keys(createRequire(import.meta.url).cache).filter((path) => /better-sqlite3|nats-io/.test(path))
      const open = process.getActiveResourcesInfo().filter((name) => /TCP|Timeout/.test(name))
      console.log(JSON.stringify([required, open, process.eventNames().filter((name) => /^(SIG|un)/.test(String(name)) && !before.includes(name))]))`
    const printed = execFileSync(process.execPath, ['--input-type=module', '-e', script], {
      cwd: root,
    })
    expect(JSON.parse(printed)).toEqual([[], [], []])
  })

  it('adds, restarts and removes sources while running, and keeps their reports', async () => {
    const { runtime, changes } = await run([])
    const lab = steered()
    runtime.add(lab.source)
    expect(() => runtime.add(lab.source)).toThrow('two sources have the id "lab"')
    await lab.send(report('a'))
    runtime.restart('lab')
    await lab.send(report('b'))
    expect(runtime.actors.sources.get('lab').getSnapshot().matches({ running: 'connected' })).toBe(
      true,
    )
    runtime.remove('lab')
    expect(changes.at(-1)).toMatchObject({ type: 'source', id: 'lab', removed: true })
    expect(lab.runs.map(({ signal }) => signal.aborted)).toEqual([true, true])
    expect([runtime.sources(), titles(runtime.snapshot()).sort()]).toEqual([
      [],
      ['Report a', 'Report b'],
    ])
    expect(() => runtime.restart('lab')).toThrow('no source has the id "lab"')
  })

  it('gives its changes as an async iterable that ends with it', async () => {
    const lab = steered()
    const { runtime } = await run([lab.source])
    const changes = runtime.changes()
    await lab.send(report('a'))
    await runtime[Symbol.asyncDispose]()
    const seen = []
    for await (const change of changes) seen.push(change.state ?? change.type)
    expect(seen).toEqual(['connected', 'report', 'group', 'stopped'])
    await expect(runtime.start()).rejects.toThrow('make a new one')
  })

  it('stops when its signal aborts, and lets go of the signal', async () => {
    const controller = new AbortController()
    const { runtime, status, clock } = await run([steered().source], { signal: controller.signal })
    controller.abort()
    expect(status().state).toBe('stopped')
    await runtime.stop()
    expect([clock.pending, getEventListeners(controller.signal, 'abort')]).toEqual([[], []])
  })

  it('outlives a listener, an inspector, a rule and a reporter that throw', async () => {
    const fail = () => null.fails
    const lab = steered('lab', { keyTypes: { lab: { isCoveredBy: fail } } })
    const reportError = vi.fn(fail)
    const { runtime, errors } = await run([lab.source], { inspect: fail, reportError })
    runtime.on('report', fail)
    runtime.on('group', async () => fail())
    runtime.on('error', fail)
    await lab.send([1, 2].map((serial) => report('a', { revision: { serial } })))
    await runtime.stop()
    expect(runtime.snapshot().groups[0].units[0].reports.map(({ state }) => state)).toEqual([
      'covered',
      'current',
    ])
    expect(new Set(reportError.mock.calls.map(([{ source }]) => source))).toEqual(
      new Set(['inspector', 'listener', 'lab']),
    )
    expect(errors.length).toBeGreaterThan(3)
  })

  it('expires a report on time, with one timer', async () => {
    const lab = steered()
    const { runtime, clock, changes } = await run([lab.source])
    await lab.send(['a', 'b'].map((id) => report(id, { invalidatedAt: '2030-01-01T01:00:00Z' })))
    runtime.remove('lab')
    clock.advance(3_600_000)
    const expired = () => changes.filter((change) => change.report?.state === 'expired')
    expect([expired().length, clock.pending.length]).toEqual([0, 1])
    clock.advance(1)
    expect(expired().map(({ previous }) => previous)).toEqual(['ongoing', 'ongoing'])
  })

  it('refuses a report with a slip that could make a drill or a lifted warning live', async () => {
    const lab = steered()
    const { added, errors } = await run([lab.source])
    await lab.send([
      report('a', { staus: 'drill' }),
      report('b', { revision: { canceled: true } }),
      report('c', { issued_at: '2030-01-01T00:00:00Z' }),
      report('d', { id: '1', source: 'other', state: 'current', station: 'x' }),
      report('e', { lifted: true, openEnded: true }),
    ])
    const meant = errors.map(({ reason }) => /did you mean "(\w+)"/.exec(reason)[1])
    expect(meant).toEqual(['status', 'cancelled', 'issuedAt'])
    expect(added().map(({ state }) => state)).toEqual(['current', 'current'])
  })

  it('leaves drills out of a snapshot when asked', async () => {
    const lab = steered()
    const { runtime } = await run([lab.source])
    await lab.send([report('a'), report('b', { status: 'drill' })])
    expect(titles(runtime.snapshot({ status: ['actual'] }))).toEqual(['Report a'])
  })

  it.each([
    [() => createRuntime().on('groups', () => {}), 'did you mean "group"'],
    [() => createRuntime({ store: './data' }), 'store: must be a store'],
    [() => steered('lab', { generate: async () => [] }), 'generate: must not be async'],
    [() => steered('lab', { secret: () => [] }), 'did you mean "secrets"'],
  ])('says what is wrong with %s', (mistake, advice) => {
    expect(mistake).toThrow(advice)
  })

  it('refuses options and queries that it does not know, with a suggestion', () => {
    expect(() => createRuntime({ source: [] })).toThrow(
      'unknown key "source" (did you mean "sources"?)',
    )
    expect(() => createRuntime({ sources: [usgs] })).toThrow('call the extension')
    expect(() => createRuntime({ sources: [usgs({ deadline: 'slow' })] })).toThrow(
      'no deadline is named "slow"',
    )
    expect(() => createRuntime().snapshot({ minMag: 5 })).toThrow('unknown key "minMag"')
    expect(() => createRuntime().snapshot({ since: 'today' })).toThrow('since: must be a date')
  })

  it('filters and pages its snapshot, ongoing first and then newest first', async () => {
    const lab = steered()
    const { runtime } = await run([lab.source])
    const quake = (id, day, lon, magnitude) => {
      const time = `2029-12-${day}T00:00:00Z`
      return report(id, { time, hypocenter: { catalog: 'lab', time, lat: 0.5, lon, magnitude } })
    }
    await lab.send([quake('old', 27, 179, 6), quake('new', 29, -179, 4), quake('mid', 28, 10, 5)])
    await lab.send(
      report('pinned', { hazard: 'flood', time: '2029-01-01T00:00:00Z', openEnded: true }),
    )
    const ids = (query) => titles(runtime.snapshot(query)).map((title) => title.slice(7))
    expect(ids()).toEqual(['pinned', 'new', 'mid', 'old'])
    expect(ids({ limit: 2, cursor: runtime.snapshot({ limit: 1 }).next })).toEqual(['new', 'mid'])
    expect(ids({ bbox: [170, -5, -170, 5] })).toEqual(['new', 'old'])
    expect(ids({ minMagnitude: 5, since: '2029-12-28' })).toEqual(['mid'])
    expect([
      ids({ hazard: ['flood'] }),
      ids({ ongoing: true }),
      ids({ source: ['other'] }),
    ]).toEqual([['pinned'], ['pinned'], []])
  })
})

describe('presentation', () => {
  const messages = [[usgs(), usgsFeed(usgsFeature('a'))]]

  it("is the embedder's to replace, and changes no id", async () => {
    const [plain] = (await replay(messages)).reports
    const [own] = (
      await replay(messages, {
        locale: 'de',
        messages: { usgs: { de: { earthquake: 'Erdbeben' } } },
        severity: () => 1.25,
        nameLocation: ({ lat }, locale) => `${locale} ${lat}`,
      })
    ).reports
    expect(own).toMatchObject({
      id: plain.id,
      title: 'Erdbeben',
      locale: 'de',
      location: 'de 38.2',
    })
    expect(own.properties[0]).toMatchObject({ text: '5,1', severity: 1.25 })
  })

  it('is chosen for each snapshot too', async () => {
    const lab = steered('usgs', {
      ...usgs.extension,
      worker: () => ({ run: ({ receive }) => receive(JSON.stringify(messages[0][1])) }),
    })
    const { runtime, states } = await run([lab.source])
    await vi.waitFor(() => expect(states()).toContain('stopped'))
    expect([titles(runtime.snapshot({ locale: 'ja' })), titles(runtime.snapshot())]).toEqual([
      ['地震'],
      ['Earthquake'],
    ])
  })
})

describe('loadExtension', () => {
  const code = `export default {
    id: 'outside', worker: () => ({ run: async () => {} }), decode: () => [1],
    generate: () => ({ title: 'From outside', authority: 'A', hazard: 'flood' }) }`

  it.each(['./single.mjs', './node_modules/gauge', 'gauge'])('loads %s', async (specifier) => {
    const from = folder({
      'single.mjs': code,
      'node_modules/gauge/package.json': {
        name: 'gauge',
        type: 'module',
        exports: { import: './lib/main.js' },
      },
      'node_modules/gauge/lib/main.js': code,
    })
    const source = (await loadExtension(specifier, from))()
    const { snapshot } = await replayMessages([{ source, name: 'any', read: () => '' }])
    expect(titles(snapshot)).toEqual(['From outside'])
  })

  it('says why a module will not do', async () => {
    const from = folder({
      'none.mjs': 'export const a = 1',
      'broken.mjs': 'throw new Error("no licence")',
    })
    await expect(loadExtension('./none.mjs', from)).rejects.toThrow('must export one extension')
    await expect(loadExtension('./broken.mjs', from)).rejects.toThrow(
      'cannot load the extension "./broken.mjs": no licence',
    )
  })
})
