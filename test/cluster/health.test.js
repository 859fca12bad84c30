import { expect, it } from 'vitest'
import { systemClock } from '../../actors/clock.ts'
import { sqliteStore } from '../../src/sqlite/index.ts'
import { folder } from '../support/cli.js'
import { describeNats, startNats } from '../support/nats.js'
import { createFeed, dated, expectTrimmed, startNode } from './support/nodes.js'
import { eventually } from './support/world.js'

const expectSources = (node, statuses) =>
  eventually(() => expect(node.runtime.sources()).toMatchObject(statuses))

describeNats('a source whose only node has left', () => {
  const gone = { id: 'lab', state: 'disconnected', healthy: false, gone: true }

  it('is listed on every node and told as deaf, until it returns', async () => {
    const [nats, feed, told] = [await startNats(), createFeed(), []]
    const stays = await startNode(nats, 'stays')
    const callback = ({ kind, source }) => void told.push(`${kind} ${source.id}`)
    const leaves = await startNode(nats, 'leaves', { sources: [feed.source()] })
    await expectSources(stays, [{ healthy: true }])
    stays.runtime.addRule({ name: 'deaf', when: { deafForMs: 1_000 }, callback })
    await leaves.runtime.stop()
    await eventually(() => expect(told).toEqual(['deaf lab']))
    expect(stays.changes.at(-1)).toMatchObject(gone)
    expect((await startNode(nats, 'late')).runtime.sources()).toMatchObject([gone])

    await startNode(nats, 'back', { sources: [feed.source()] })
    await eventually(() => expect(told).toEqual(['deaf lab', 'recovered lab']))
  })

  it('leaves the list after a day, for good', async () => {
    const [nats, feed] = [await startNats(), createFeed()]
    let aheadMs = 0
    const clock = { ...systemClock, now: () => Date.now() + aheadMs }
    const stays = await startNode(nats, 'stays', { clock })
    const leaves = await startNode(nats, 'leaves', { sources: [feed.source()] })
    await expectSources(stays, [{ healthy: true }])
    await leaves.runtime.stop()
    await eventually(() => expect(stays.changes.at(-1)).toMatchObject(gone))
    aheadMs = 25 * 3_600_000
    await eventually(() => expect(stays.changes.at(-1)).toMatchObject({ id: 'lab', removed: true }))
    expect((await startNode(nats, 'late')).runtime.sources()).toEqual([])
  })
})

describeNats('a source that is removed on purpose', () => {
  it('stays listed only while it has an ongoing report', async () => {
    const [nats, feed] = [await startNats(), createFeed()]
    const [a, b] = [await startNode(nats, 'a'), await startNode(nats, 'b')]
    a.runtime.add(feed.source())
    await feed.send(dated('wave', { openEnded: true }))
    await b.expectTitles('Report wave')
    a.runtime.remove('lab')
    for (const node of [a, b]) await expectSources(node, [{ state: 'disconnected', gone: true }])
    await b.runtime.dismiss(b.groups()[0].id)
    for (const node of [a, b]) await expectSources(node, [])
  })
})

describeNats('a dismissal', () => {
  const dismissed = [{ state: 'expired', dismissed: true }]

  it('reaches the nodes that are there, that return and that are new, and is no all-clear', async () => {
    const [nats, feed, data] = [await startNats(), createFeed(), folder()]
    const cluster = { retentionMs: 200 }
    const a = await startNode(nats, 'a', { sources: [feed.source()], notify: true, cluster })
    const b = await startNode(nats, 'b', { cluster })
    const away = await startNode(nats, 'away', { store: sqliteStore(data), cluster })
    await feed.send(dated('wave', { openEnded: true }))
    for (const node of [b, away]) await node.expectTitles('Report wave')
    await away.runtime.stop()

    await b.runtime.dismiss(b.groups()[0].id)
    expect(b.reports()).toMatchObject(dismissed)
    await expectTrimmed(nats)
    const back = await startNode(nats, 'away', { store: sqliteStore(data), cluster })
    const late = await startNode(nats, 'late', { cluster })
    for (const node of [a, back, late]) expect(node.reports()).toMatchObject(dismissed)
    expect(a.told.map(({ kind }) => kind)).toEqual(['new'])
  })

  it('is refused while a node of the first release is there', async () => {
    const [nats, feed] = [await startNats(), createFeed()]
    const a = await startNode(nats, 'a', { sources: [feed.source()] })
    const lease = { v: 1, name: 'old', leaseMs: 60_000, roles: [], statuses: [] }
    await nats.manage((manager) =>
      manager.jetstream().publish('$KV.tremorline.old', JSON.stringify(lease)),
    )
    await feed.send(dated('wave', { openEnded: true }))
    await a.expectTitles('Report wave')
    await expect(a.runtime.dismiss(a.groups()[0].id)).rejects.toThrow('"old" needs an upgrade')
  })
})
