import { describe, expect, it } from 'vitest'
import { usgs } from '../../extensions/index.ts'
import { sqliteStore } from '../../src/sqlite/index.ts'
import { folder } from '../support/cli.js'
import { lifting, report, warning } from '../support/feeds.js'
import { run, steered, until } from '../support/runtime.js'

const DAY = 86_400_000

/** A runtime on the store in `data`, with the kinds of the notifications that it has sent. */
async function open(data, sources, { wrap = (store) => store, ...options } = {}) {
  const told = []
  const notify = [{ name: 'all', callback: ({ kind }) => void told.push(kind) }]
  const running = await run(sources, { store: wrap(sqliteStore(data)), notify, ...options })
  const { runtime } = running
  const reports = () =>
    runtime.snapshot().groups.flatMap(({ units }) => units.flatMap((unit) => unit.reports))
  const settle = () => (runtime.snapshot(), runtime.notifier.emptied())
  return {
    ...running,
    told,
    reports,
    settle,
    stateOf: () => Object.fromEntries(reports().map(({ title, state }) => [title, state])),
    stop: () => settle().then(() => runtime.stop()),
  }
}

describe('stored reports whose source is missing', () => {
  it('are still judged by a built-in key type', async () => {
    const data = folder()
    const keyed = (title, issuedAt, fields) =>
      report('x', { title, issuedAt, unitKeys: [{ type: 'usgs', id: 'x' }], ...fields })
    const lab = steered('usgs', { keyTypes: usgs.extension.keyTypes })
    const first = await open(data, [lab.source])
    await lab.send([
      keyed('deleted', '2029-12-31T10:00:00Z', { revision: { cancelled: true } }),
      keyed('restored', '2029-12-31T11:00:00Z'),
    ])
    await first.stop()
    const second = await open(data, [])
    expect(second.stateOf()).toEqual({ deleted: 'covered', restored: 'current' })
  })

  it("keep the verdict of an outside extension's key type, until it is back", async () => {
    const data = folder()
    // By the default rules, the ending would cover nothing, and the note would cover its warning.
    const keyTypes = {
      zone: { isCoveredBy: (key, other) => other.data?.ends === key.id },
    }
    const keyed = (id, data) => ({ unitKeys: [{ type: 'zone', id, data }], groupKeys })
    const groupKeys = [{ type: 'storm', id: '1' }]
    const lab = steered('lab', { keyTypes })
    const first = await open(data, [lab.source])
    await lab.send([warning('north', 1, keyed('north')), warning('south', 1, keyed('south'))])
    await lab.send(lifting('end', 2, keyed('end', { ends: 'north' })))
    await lab.send(warning('note', 3, { ...keyed('south'), openEnded: false }))
    const states = first.stateOf()
    expect(states).toMatchObject({ 'Report north': 'covered', 'Report south': 'ongoing' })
    await first.stop()

    await (await open(data, [])).stop()
    const third = await open(data, [])
    expect(third.stateOf()).toEqual(states)
    third.runtime.add(lab.source)
    await third.settle()
    expect([third.stateOf(), third.told]).toEqual([states, []])
    await lab.send(lifting('last', 4, keyed('last', { ends: 'south' })))
    expect(third.stateOf()['Report south']).toBe('covered')
  })
})

describe('a source that is gone', () => {
  it('stays listed until its last ongoing report ends', async () => {
    const lab = steered()
    const { runtime, clock, changes } = await run([lab.source])
    await lab.send(report('a', { invalidatedAt: '2030-01-01T01:00:00Z' }))
    runtime.remove('lab')
    const gone = { id: 'lab', state: 'stopped', healthy: false, gone: true }
    expect(runtime.sources()).toMatchObject([gone])
    expect(changes.at(-1)).toEqual({ type: 'source', ...runtime.sources()[0] })
    clock.advance(DAY)
    expect([runtime.sources(), changes.at(-1)]).toMatchObject([[], { id: 'lab', removed: true }])
  })

  it('is listed after a restart without it, and is an ordinary source once added', async () => {
    const [data, lab] = [folder(), steered()]
    const first = await open(data, [lab.source])
    await lab.send(warning('w'))
    await first.stop()
    const { runtime } = await open(data, [])
    expect(runtime.snapshot().sources).toMatchObject([{ id: 'lab', gone: true }])
    runtime.add(lab.source)
    expect(runtime.sources().map(({ id, gone }) => [id, gone])).toEqual([['lab', undefined]])
  })
})

describe('dismiss', () => {
  it('ends a warning for good, and is no all-clear', async () => {
    const [data, lab] = [folder(), steered()]
    const dismissed = [{ state: 'expired', dismissed: true }]
    const first = await open(data, [lab.source])
    await lab.send(warning('w'))
    await first.settle()
    await first.runtime.dismiss(first.runtime.snapshot().groups[0].id)
    expect(first.reports()).toMatchObject(dismissed)
    await first.stop()

    const second = await open(data, [lab.source])
    await lab.send(warning('w'))
    await second.settle()
    expect([second.reports(), first.told, second.told]).toMatchObject([dismissed, ['new'], []])
    await lab.send(warning('w', 2))
    expect(second.runtime.snapshot().groups[0].ongoing).toBe(true)
  })

  it('leaves no record once the group has left memory', async () => {
    const [data, lab] = [folder(), steered()]
    const { runtime, clock, stop } = await open(data, [lab.source], { notify: [] })
    await lab.send(warning('w'))
    await runtime.dismiss(runtime.snapshot().groups[0].id)
    clock.advance(8 * DAY)
    await stop()
    const store = sqliteStore(data)
    const { reports, records } = store.open()
    expect([[...reports], records.filter(({ space }) => space === 'verdict')]).toEqual([[], []])
    store.close()
  })

  it('refuses an unknown group, and says when the store has not taken it', async () => {
    let isFull = false
    const wrap = (store) => ({
      ...store,
      commit: (batch) => (isFull ? null.fails : store.commit(batch)),
    })
    const lab = steered()
    const { runtime } = await open(folder(), [lab.source], { wrap, notify: [] })
    await expect(runtime.dismiss('g1')).rejects.toThrow('no group in memory has this id')
    await lab.send(warning('w'))
    const [{ id }] = runtime.snapshot().groups
    isFull = true
    await expect(runtime.dismiss(id)).rejects.toThrow('only once the store works again')
    await expect(runtime.dismiss(id)).rejects.toThrow('the store is refusing writes')
  })
})

describe('a checkpoint', () => {
  const circle = {}
  circle.self = circle

  it.each([
    ['a BigInt', 1n],
    ['a circle', circle],
    ['a function', () => {}],
  ])('that is %s is reported, and holds nobody up', async (_, value) => {
    const [bad, good] = [steered('bad'), steered('good')]
    const { runtime, told, errors } = await open(folder(), [bad.source, good.source])
    const { checkpoint } = await bad.current()
    checkpoint.set('cursor', value)
    checkpoint.set({ not: 'text' }, 1)
    await good.send(warning('w'))
    await until(() => expect(told).toEqual(['new']))
    expect(errors.map(({ message }) => message)).toEqual([
      expect.stringContaining('bad: checkpoint "cursor": not saved'),
    ])
    expect(runtime.snapshot().stale).toBeUndefined()
  })

  it('is never saved ahead of the reports before it, also while the store fails', async () => {
    const saved = []
    let isFull = true
    const wrap = (store) => ({
      ...store,
      commit(batch) {
        if (isFull) throw new Error('disk full')
        store.commit(batch)
        const cursor = batch.records.findLast(({ key }) => key === 'cursor')?.value
        saved.push([batch.added.map(({ report }) => report.title), cursor])
      },
    })
    const lab = steered()
    const { clock, errors } = await open(folder(), [lab.source], { wrap, notify: [] })
    const { emit, checkpoint } = await lab.current()
    await emit(report('1'))
    checkpoint.set('cursor', 1)
    await until(() => expect(errors).toHaveLength(1))
    const waiting = emit(report('2'))
    checkpoint.set('cursor', 2)
    isFull = false
    clock.advance(5_000)
    await waiting
    expect(saved.flatMap(([titles]) => titles)).toEqual(['Report 1', 'Report 2'])
    expect(saved.find(([, cursor]) => cursor === 2)[0]).toContain('Report 2')
  })
})

it('reports an issue time more than a day ahead, at most once a minute for a source', async () => {
  const lab = steered()
  const { errors, status, clock } = await run([lab.source])
  const ahead = (id) => report(id, { issuedAt: '2031-01-01T00:00:00Z' })
  await lab.send([report('near', { issuedAt: '2030-01-01T23:00:00Z' }), ahead('a'), ahead('b')])
  clock.advance(60_000)
  await lab.send([ahead('a'), ahead('c')])
  await until(() => expect(errors).toHaveLength(2))
  expect(errors[0].message).toMatch(/^lab: "Report a": its issue time, 2031.* a day ahead/)
  expect([errors[1].message, status().healthy]).toEqual([expect.stringContaining('Report c'), true])
})
