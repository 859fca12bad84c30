import { expect, it } from 'vitest'
import { sqliteStore } from '../../src/sqlite/index.ts'
import { createRuntime } from '../../src/index.ts'
import { folder } from '../support/cli.js'
import { report } from '../support/feeds.js'
import { describeNats, startNats } from '../support/nats.js'
import { createFeed, dated, expectTrimmed, startNode, streamOf } from './support/nodes.js'
import { eventually } from './support/world.js'

const value = (title) => report('gauge', { title })
const shortRetention = { retentionMs: 200 }

describeNats('the nodes of a cluster', () => {
  it('count 1, 2, 1 as three revisions, also after a restart from their own data', async () => {
    const [nats, feed, data] = [await startNats(), createFeed(), folder()]
    const a = await startNode(nats, 'a', { sources: [feed.source()] })
    const b = await startNode(nats, 'b', { store: sqliteStore(data) })
    await feed.send(value('1'), value('2'), value('1'), value('1'))
    await b.expectTitles('1', '2', '1')
    await b.runtime.stop()
    await feed.send(value('2'))
    await a.expectTitles('1', '2', '1', '2')

    const again = await startNode(nats, 'b', { store: sqliteStore(data) })
    expect(again.groups()).toEqual(a.groups())
    expect(again.changes.filter(({ type }) => type === 'group')).toHaveLength(1)
  })

  it('keep warnings, ids and liftings for a node that joins after the events have gone', async () => {
    const [nats, feed] = [await startNats(), createFeed()]
    const a = await startNode(nats, 'a', { sources: [feed.source()], cluster: shortRetention })
    const groupKeys = [{ type: 'quake', id: 'q' }]
    await feed.send(dated('z', { groupKeys }), dated('wave', { groupKeys, openEnded: true }))
    await feed.send(report('over', { openEnded: true }), report('over', { lifted: true }))
    await feed.send(value('1'), value('2'), value('1'))
    await eventually(() => expect(a.reports()).toHaveLength(7))
    await expectTrimmed(nats)

    const b = await startNode(nats, 'b', { cluster: shortRetention })
    expect(b.groups()).toEqual(a.groups())
    expect(b.reports().filter(({ state }) => state === 'ongoing')).toMatchObject([
      { title: 'Report wave' },
    ])
    await feed.send(value('2'))
    await eventually(() => expect(b.reports()).toHaveLength(8))
    await eventually(() => expect(b.groups()).toEqual(a.groups()))
  })

  it('take from a returning node a warning that was lifted and forgotten meanwhile', async () => {
    const [nats, feed, data] = [await startNats(), createFeed(), folder()]
    const options = { cluster: shortRetention, retentionMs: 500 }
    const a = await startNode(nats, 'a', { ...options, sources: [feed.source()] })
    const b = await startNode(nats, 'b', { ...options, store: sqliteStore(data) })
    const warning = dated('over', { openEnded: true })
    await feed.send(warning, dated('stays', { openEnded: true }))
    await b.expectTitles('Report over', 'Report stays')
    await b.runtime.stop()
    await feed.send(dated('over', { lifted: true }), dated('new', { openEnded: true }))
    await a.expectTitles('Report stays', 'Report new')
    await expectTrimmed(nats)

    const again = await startNode(nats, 'b', { ...options, store: sqliteStore(data) })
    expect(again.groups()).toEqual(a.groups())
    const { reports } = await again.runtime.history()
    expect(reports.filter(({ title }) => title === 'Report stays')).toHaveLength(1)

    await feed.send(warning, dated('last', { openEnded: true }))
    await again.expectTitles('Report stays', 'Report new', 'Report last')
  })

  it('forget a group at one point in the stream, however late they read it', async () => {
    const [nats, feed] = [await startNats(), createFeed()]
    const a = await startNode(nats, 'a', { sources: [feed.source()], retentionMs: 200 })
    const groupKeys = [{ type: 'quake', id: 'gone' }]
    await feed.send(dated('first', { groupKeys }))
    await eventually(() => expect(a.changes.map(({ kind }) => kind)).toContain('removed'))
    await feed.send(dated('second', { groupKeys, openEnded: true }))
    await feed.send(dated('wave'), dated('wave', { openEnded: true, revision: { serial: 2 } }))
    await a.expectTitles('Report second', 'Report wave', 'Report wave')

    const b = await startNode(nats, 'b', { retentionMs: 200 })
    expect(b.groups()).toEqual(a.groups())
  })

  it('trim a stream that outgrows its bytes, through snapshots of many parts', async () => {
    const [nats, feed] = [await startNats({ config: 'max_payload: 4096' }), createFeed()]
    const cluster = { retentionBytes: 10_000 }
    const a = await startNode(nats, 'a', { sources: [feed.source()], cluster })
    await feed.send(...Array.from({ length: 400 }, (_, index) => dated(`r${index}`)))
    await eventually(() => expect(a.reports()).toHaveLength(400))
    await eventually(async () => expect((await streamOf(nats)).bytes).toBeLessThan(80_000))

    const b = await startNode(nats, 'b', { cluster })
    expect(b.groups()).toEqual(a.groups())
  })

  it('word reports in their own locales, and agree though their generators differ', async () => {
    const [nats, feed] = [await startNats(), createFeed()]
    const worded = (event, { locale }) => ({ ...event, title: `in ${locale}` })
    const a = await startNode(nats, 'a', { sources: [feed.source(worded)] })
    await feed.send(dated('q'))
    await a.expectTitles('in en')
    const b = await startNode(nats, 'b', { sources: [feed.source(worded)], locale: 'ja' })
    const c = await startNode(nats, 'c', { sources: [feed.source()] })

    await b.expectTitles('in ja')
    expect(b.groups()[0].id).toBe(a.groups()[0].id)
    await c.expectTitles('Report q')
    expect(c.reports()[0].id).toBe(a.reports()[0].id)
  })

  it('begin from what the first one had when it ran alone, and tell none of it again', async () => {
    const [nats, feed, data] = [await startNats(), createFeed(), folder()]
    const told = []
    const alone = createRuntime({
      sources: [feed.source()],
      store: sqliteStore(data),
      notify: [{ callback: (notification) => void told.push(notification) }],
    })
    await alone.start()
    await feed.send(dated('old', { openEnded: true }))
    await eventually(() => expect(told).toHaveLength(1))
    await alone.stop()

    const options = { sources: [feed.source()], store: sqliteStore(data), notify: true }
    const a = await startNode(nats, 'a', options)
    const b = await startNode(nats, 'b')
    await feed.send(dated('new'))
    await b.expectTitles('Report old', 'Report new')
    await eventually(() => expect(a.told).toMatchObject([{ report: { title: 'Report new' } }]))
  })

  it('fill a NATS that has lost its data from their own', async () => {
    const [nats, feed] = [await startNats(), createFeed()]
    const a = await startNode(nats, 'a', { sources: [feed.source()], notify: true })
    await feed.send(dated('wave', { openEnded: true }))
    await eventually(() => expect(a.told).toHaveLength(1))
    await nats.stop()
    await nats.start({ empty: true })
    await eventually(() => expect(feed.started).toBeGreaterThan(1))

    const b = await startNode(nats, 'b')
    await feed.send(dated('quake'))
    await b.expectTitles('Report wave', 'Report quake')
    await eventually(() => expect(a.told.at(-1).report.title).toBe('Report quake'))
    expect(new Set(a.told.map(({ id }) => id)).size).toBe(2)
    expect(b.groups()).toEqual(a.groups())
  })
})
