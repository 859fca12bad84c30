import { readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { setImmediate } from 'node:timers/promises'
import { describe, expect, it, vi } from 'vitest'
import { reports } from '../../extensions/index.ts'
import { createRuntime } from '../../src/index.ts'
import { loadDriver, openDatabase } from '../../src/sqlite/database.ts'
import { sqliteStore } from '../../src/sqlite/index.ts'
import { migrations } from '../../src/sqlite/migrations.ts'
import { folder } from '../support/cli.js'
import { lifting, lines, quake, report, warning } from '../support/feeds.js'
import { run, steered, until } from '../support/runtime.js'
import { serve } from '../support/servers.js'

const Database = loadDriver()
const DAY = 86_400_000
const fileIn = (data) => join(data, 'tremorline.db')

async function open(data, { historyMs, wrap = (store) => store, ...options } = {}) {
  const lab = steered()
  const told = []
  const notify = [{ callback: ({ kind, report }) => told.push(`${kind} ${report.title}`) }]
  const store = wrap(sqliteStore(data, { historyMs }))
  return { lab, told, ...(await run([lab.source], { store, notify, ...options })) }
}

describe('a restart', () => {
  it('gives the same groups, expires what ran out, and announces nothing as new', async () => {
    const data = folder()
    const first = await open(data)
    const undated = (value) => report('level', { location: value })
    const sent = [
      quake('a', 6),
      quake('b', 6, { catalog: 'other', lon: 100 }),
      quake('b', 6, { catalog: 'other', serial: 2 }),
      warning('w'),
      undated('1'),
      undated('2'),
      undated('1'),
      report('brief', { invalidatedAt: '2030-01-01T01:00:00Z' }),
    ]
    for (const each of sent) await first.lab.send(each)
    const { groups } = first.runtime.snapshot()
    await until(() => expect(first.runtime.notifier.waiting).toBe(0))
    await first.runtime.stop()

    const second = await open(data)
    expect(second.runtime.snapshot().groups).toEqual(groups)
    await second.lab.send([...sent.slice(0, 4), undated('1')])
    await second.runtime.stop()
    const third = await open(data, { start: '2030-01-01T02:00:00Z' })
    expect(
      third.runtime.snapshot({ ongoing: true }).groups.map(({ summary }) => summary.title),
    ).toEqual(['Report w'])
    expect([second.added(), second.told, third.added()]).toEqual([[], [], []])
    await third.lab.send(lifting('w', 2))
    await until(() => expect(third.told).toEqual(['lifted Report w']))
  })

  it('goes on from its checkpoint, so that what came meanwhile is news', async () => {
    const data = folder()
    let feed = { headers: { etag: '"1"' }, body: lines(quake('old', 6)) }
    const server = await serve(() => feed)
    const start = async () => {
      const running = await open(data)
      running.runtime.add(reports({ url: server.url }))
      await until(() => expect(running.added()).toHaveLength(1))
      await setImmediate()
      return running
    }
    const first = await start()
    await first.runtime.stop()
    feed = lines(quake('old', 6), quake('new', 6, { lon: 10 }))
    const second = await start()
    await until(() => expect([first.told, second.told]).toEqual([[], ['new Report new']]))
    expect(server.requests[1].headers['if-none-match']).toBe('"1"')
  })

  it('delivers what was left in the outbox, under the same id', async () => {
    const data = folder()
    const ids = []
    const first = await open(data, {
      notify: [{ callback: ({ id }) => ids.push(id) && null.fails }],
    })
    await first.lab.send(warning('w'))
    await until(() => expect(ids).toHaveLength(1))
    await first.runtime.stop()
    await open(data, { notify: [{ callback: ({ id }) => ids.push(id) }] })
    await until(() => expect(ids).toEqual([ids[0], ids[0]]))
  })

  it('loads only the active window; the rest is history, and no news when it comes again', async () => {
    const data = folder()
    const old = [
      warning('w', 1, { issuedAt: '2029-12-31T23:00:00Z' }),
      lifting('w', 2, { issuedAt: '2029-12-31T23:30:00Z' }),
    ]
    const first = await open(data, { retentionMs: DAY })
    await first.lab.send([...old, warning('lasting')])
    first.runtime.snapshot()
    first.clock.advance(2 * DAY)
    await first.runtime.stop()

    const loaded = []
    const wrap = (store) => ({
      ...store,
      open() {
        const saved = store.open()
        loaded.push(...saved.reports)
        return { ...saved, reports: loaded }
      },
    })
    const { lab, runtime, added } = await open(data, {
      retentionMs: DAY,
      start: '2030-01-03T00:00:00Z',
      wrap,
    })
    expect(loaded.map(({ report }) => report.title)).toEqual(['Report lasting'])
    await lab.send(old[0])
    const states = (await runtime.history()).reports.map(({ state }) => state)
    expect([states, added()]).toEqual([['ongoing', 'current', 'covered'], []])
  })
})

describe('commits', () => {
  it('come before anyone is told, and are grouped', async () => {
    const committed = new Set()
    let commits = 0
    const wrap = (store) => ({
      ...store,
      commit(batch) {
        store.commit(batch)
        commits += 1
        for (const { report } of batch.added) committed.add(report.id)
      },
    })
    const { lab, runtime, added } = await open(folder(), { wrap, notify: [] })
    const early = []
    runtime.on('report', ({ report }) => committed.has(report.id) || early.push(report))
    await lab.send(Array.from({ length: 2000 }, (_, n) => report(`r${n}`)))
    await until(() => expect(added()).toHaveLength(2000))
    expect(early).toEqual([])
    expect(commits).toBeLessThan(500)
  })

  it('are not held up by an event that is not JSON', async () => {
    const { lab, runtime } = await open(folder())
    await (await lab.current()).emit({ ...report('a'), count: 1n })
    expect((await runtime.history()).reports.map(({ title }) => title)).toEqual(['Report a'])
    expect(runtime.snapshot().stale).toBeUndefined()
  })

  it('that fail hold reports back and mark answers as stale, until one works', async () => {
    let isFull = true
    const wrap = (store) => ({
      ...store,
      commit: (batch) => (isFull ? null.fails : store.commit(batch)),
    })
    const { lab, runtime, added, errors, clock } = await open(folder(), { wrap, notify: [] })
    await lab.send(report('a'))
    await until(() => expect(errors.map(({ source }) => source)).toEqual(['store']))
    expect([added(), runtime.snapshot().stale]).toEqual([[], true])
    isFull = false
    clock.advance(5000)
    expect([
      added().length,
      runtime.snapshot().stale,
      (await runtime.history()).reports.length,
    ]).toEqual([1, undefined, 1])
  })
})

describe('history', () => {
  const at = (n) => new Date(Date.parse('2029-12-01T00:00:00Z') + (n >> 1) * 60_000).toISOString()
  const many = (count) =>
    Array.from({ length: count }, (_, n) =>
      quake(`${n}`, n % 10, {
        time: at(n),
        lon: (n % 360) - 180,
        hazard: n % 7 ? 'earthquake' : 'seismic',
      }),
    )

  it('is searched by time, place, magnitude, hazard and source, in pages', async () => {
    const { lab, runtime } = await open(folder(), { notify: [] })
    const all = many(1300)
    await lab.send(all)
    const found = async (query) => {
      const page = await runtime.history({ ...query, limit: 99 })
      const titles = page.reports.map(({ title }) => title)
      return page.next ? [...titles, ...(await found({ ...query, cursor: page.next }))] : titles
    }
    const where = (test) =>
      all
        .filter(test)
        .map(({ title }) => title)
        .reverse()
    expect(await found({})).toEqual(where(() => true))
    expect(await found({ since: at(100), until: at(700) })).toEqual(
      where((_, n) => n >= 100 && n < 700),
    )
    expect(await found({ bbox: [178, 30, -178, 40] })).toEqual(
      where(({ hypocenter }) => Math.abs(hypocenter.lon) >= 178),
    )
    expect(await found({ minMagnitude: 9, hazard: ['seismic'], source: ['lab'] })).toEqual(
      where((_, n) => n % 10 === 9 && n % 7 === 0),
    )
    expect(await found({ source: ["lab' OR 1=1 --"] })).toEqual([])
    await expect(runtime.history({ cursor: 'x' })).rejects.toThrow('not one that a page gave')
  })

  it('stops a long query when its signal aborts', async () => {
    const { lab, runtime } = await open(folder(), { notify: [] })
    await lab.send(many(5000))
    const steps = async (signal) => {
      const looks = vi.spyOn(signal, 'throwIfAborted')
      const outcome = await runtime
        .history({ hazard: ['none'] }, { signal })
        .catch(({ name }) => name)
      return [outcome, looks.mock.calls.length]
    }
    expect(await steps(new AbortController().signal)).toEqual([{ reports: [] }, 11])
    const controller = new AbortController()
    const aborted = steps(controller.signal)
    controller.abort()
    expect(await aborted).toEqual(['AbortError', 3])
  })

  it('is kept for as long as asked, with its events and aliases', async () => {
    const data = folder()
    const { lab, runtime, clock } = await open(data, {
      retentionMs: DAY,
      historyMs: 10 * DAY,
      notify: [],
    })
    await lab.send([
      quake('a', 6),
      quake('b', 6, { catalog: 'other', lon: 100 }),
      quake('b', 6, { catalog: 'other', serial: 2 }),
    ])
    const [{ aliases }] = runtime.snapshot().groups
    clock.advance(2 * DAY)
    expect((await runtime.history({ group: aliases[0] })).reports).toHaveLength(3)
    clock.advance(9 * DAY)
    await lab.send(report('later'))
    await runtime.stop()
    const db = new Database(fileIn(data))
    expect(
      ['reports', 'events', 'aliases'].map((table) =>
        db.prepare(`SELECT count(*) FROM ${table}`).pluck().get(),
      ),
    ).toEqual([1, 1, 0])
    db.close()
  })
})

describe('the file', () => {
  const start = (data) => createRuntime({ store: sqliteStore(data) }).start()
  async function filled() {
    const data = folder()
    const { lab, runtime } = await open(data, { notify: [] })
    await lab.send(Array.from({ length: 300 }, (_, n) => report(`r${n}`)))
    await runtime.stop()
    return data
  }
  const edit = (sql) => (path) => new Database(path).exec(sql).close()

  it.each([
    [
      'of a newer format',
      edit('PRAGMA user_version = 99'),
      'has format 99, and this release reads up to 1',
    ],
    ["of another program's", edit('PRAGMA application_id = 7'), "another program's database"],
    ['that is no database', (path) => writeFileSync(path, 'notes '.repeat(999)), 'is damaged'],
    [
      'that is cut short',
      (path) => writeFileSync(path, readFileSync(path).subarray(0, 70_000)),
      'is damaged',
    ],
    ['with a garbled row', edit("UPDATE reports SET json = '{' WHERE seq = 9"), 'is damaged'],
  ])('%s is refused, and left as it was', async (_, spoil, message) => {
    const data = await filled()
    spoil(fileIn(data))
    const before = readFileSync(fileIn(data))
    await expect(start(data)).rejects.toThrow(message)
    expect(readFileSync(fileIn(data)).equals(before)).toBe(true)
  })

  it('is refused to a second runtime, at no cost to the first', async () => {
    const data = await filled()
    const { lab, runtime } = await open(data, { notify: [] })
    await expect(start(data)).rejects.toThrow('is in use by another runtime')
    await lab.send(report('more'))
    expect((await runtime.history({ limit: 1000 })).reports).toHaveLength(301)
  })

  it('is migrated step by step, and not at all if a step fails', async () => {
    const path = fileIn(await filled())
    const step = 'ALTER TABLE reports ADD COLUMN extra TEXT'
    expect(() => openDatabase(path, [...migrations, step, 'NONSENSE'])).toThrow('syntax error')
    const db = openDatabase(path, [...migrations, step])
    expect([
      db.pragma('user_version', { simple: true }),
      db.prepare('SELECT extra FROM reports').all().length,
    ]).toEqual([migrations.length + 1, 300])
    db.close()
  })
})
