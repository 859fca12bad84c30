import { expect, it } from 'vitest'
import { report } from '../support/feeds.js'
import { describeNats, startNats } from '../support/nats.js'
import { createCable, createFeed, dated, publish, startNode } from './support/nodes.js'
import { eventually } from './support/world.js'

const expectSource = (node, status) =>
  eventually(() => expect(node.runtime.sources()).toMatchObject([status]))

describeNats('a source in a cluster', () => {
  it('is reported, stopped, started and restarted from a node that does not run it', async () => {
    const [nats, feed] = [await startNats(), createFeed()]
    await startNode(nats, 'a', { sources: [feed.source()] })
    await feed.run()
    const b = await startNode(nats, 'b', { sources: [feed.source()] })
    await expectSource(b, { state: 'connected', healthy: true, node: 'a' })

    b.runtime.command('lab', 'stop')
    await expectSource(b, { state: 'stopped', node: 'a' })
    expect(feed.runs.size).toBe(0)
    b.runtime.command('lab', 'start')
    await expectSource(b, { state: 'connected', node: 'a' })
    const { started } = feed
    b.runtime.restart('lab')
    await eventually(() => expect(feed.started).toBe(started + 1))

    expect(b.changes).toContainEqual(expect.objectContaining({ state: 'stopped', node: 'a' }))
    expect(() => b.runtime.restart('other')).toThrow('no source has the id "other"')
  })

  it('is handed over with its checkpoint when its node stops, without a wait for the lease', async () => {
    const [nats, feed] = [await startNats(), createFeed()]
    const cluster = { leaseMs: 600_000 }
    const a = await startNode(nats, 'a', { sources: [feed.source()], cluster })
    const { checkpoint } = await feed.run()
    const b = await startNode(nats, 'b', { sources: [feed.source()], cluster })
    checkpoint.set('page', { next: 7 })
    await a.runtime.stop()

    await expectSource(b, { state: 'connected', node: 'b' })
    expect((await feed.run()).checkpoint.get('page')).toEqual({ next: 7 })
  })

  it('stays stopped on its next node', async () => {
    const [nats, feed] = [await startNats(), createFeed()]
    const a = await startNode(nats, 'a', { sources: [feed.source()] })
    await feed.run()
    a.runtime.command('lab', 'stop')
    await expectSource(a, { state: 'stopped' })
    await a.runtime.stop()

    const b = await startNode(nats, 'b', { sources: [feed.source()] })
    await expectSource(b, { state: 'stopped', node: 'b' })
    expect(feed.runs.size).toBe(0)
  })

  it('can be added and removed while the node runs', async () => {
    const [nats, feed] = [await startNats(), createFeed()]
    const [a, b] = [await startNode(nats, 'a'), await startNode(nats, 'b')]
    a.runtime.add(feed.source())
    await expectSource(b, { state: 'connected', node: 'a' })
    a.runtime.remove('lab')
    a.runtime.add(feed.source())
    await eventually(() => expect(feed.started).toBe(2))
    b.runtime.add(feed.source())
    a.runtime.remove('lab')
    await expectSource(a, { state: 'connected', node: 'b' })
  })

  it('loses only an event that is too large for NATS', async () => {
    const [nats, feed] = [await startNats({ config: 'max_payload: 4096' }), createFeed()]
    const a = await startNode(nats, 'a', { sources: [feed.source()] })
    const { checkpoint } = await feed.run()
    checkpoint.set('marks', 'x'.repeat(4_000))
    await feed.send(
      dated('before'),
      dated('huge', { description: 'x'.repeat(2_000) }),
      dated('after'),
    )

    await a.expectTitles('Report before', 'Report after')
    expect(a.errors).toEqual([
      expect.stringMatching(/source lab: the record "marks" takes \d+ bytes/),
      expect.stringMatching(/^lab: item 2: it takes \d+ bytes.*max_payload/),
    ])
  })

  it('keeps what it hears while NATS is away', async () => {
    const [nats, feed] = [await startNats(), createFeed()]
    const a = await startNode(nats, 'a', { sources: [feed.source()] })
    const run = await feed.run()
    await nats.freeze()
    await run.receive(JSON.stringify(['1', '2', '1'].map((title) => report('gauge', { title }))))
    await eventually(() => expect(feed.runs.size).toBe(0))
    expect(a.runtime.snapshot()).toMatchObject({ stale: true, groups: [] })
    expect(() => a.runtime.restart('lab')).toThrow('out of touch with the cluster')

    nats.thaw()
    await a.expectTitles('1', '2', '1')
  })

  it('takes from a deposed node its dated reports, and nothing that could undo newer work', async () => {
    const [nats, feed] = [await startNats(), createFeed()]
    const cable = await createCable(nats)
    const a = await startNode(cable, 'a', { sources: [feed.source()] })
    const old = await feed.run()
    const b = await startNode(nats, 'b', { sources: [feed.source()] })
    cable.cut()
    await old.receive(JSON.stringify([report('gauge', { title: 'outdated' }), dated('unheard')]))
    old.checkpoint.set('page', 1)

    await expectSource(b, { state: 'connected', node: 'b' })
    await feed.send(report('gauge', { title: 'latest' }))
    ;(await feed.run()).checkpoint.set('page', 2)
    await b.expectTitles('latest')
    cable.mend()
    await a.expectTitles('latest', 'Report unheard')
    await b.expectTitles('latest', 'Report unheard')

    await b.runtime.stop()
    await expectSource(a, { state: 'connected', node: 'a' })
    expect((await feed.run()).checkpoint.get('page')).toBe(2)
  })

  it('ignores a claim that was made in ignorance of the present holder', async () => {
    const [nats, feed] = [await startNats(), createFeed()]
    const a = await startNode(nats, 'a', { sources: [feed.source()] })
    await feed.run()
    const claim = { v: 1, kind: 'claim', role: 'source lab', term: 'late', node: 'other' }
    await publish(nats, 'claim', claim)
    await feed.send(report('undated'))
    await a.expectTitles('Report undated')
    expect(feed.started).toBe(1)
  })
})

describeNats('notifications in a cluster', () => {
  async function dieInMidMessage(...rest) {
    const [nats, feed] = [await startNats(), createFeed()]
    const notifier = await startNode(nats, 'n', { notify: true })
    const other = createFeed('other')
    notifier.runtime.add(other.source())
    await other.run()
    const cable = await createCable(nats)
    await startNode(cable, 'a', { sources: [feed.source()] })
    const warning = dated('wave', { openEnded: true })
    void feed.send(warning, 'stall', ...rest)
    await notifier.expectTitles('Report wave')
    cable.cut()
    await eventually(() => expect(feed.runs.size).toBe(0))
    return { feed, other, notifier, warning }
  }

  it('never tell a warning whose lifting the next node finds further down the message', async () => {
    const lifting = dated('wave', { lifted: true, revision: { serial: 2 } })
    const { feed, other, notifier, warning } = await dieInMidMessage(lifting)
    notifier.runtime.add(feed.source())
    await feed.send(warning, lifting)
    await notifier.expectTitles('Report wave', 'Report wave')
    await other.send(dated('quake'))
    await eventually(() => expect(notifier.told).not.toEqual([]))
    expect(notifier.told).toMatchObject([{ report: { title: 'Report quake' } }])
  })

  it('do not wait for ever for the rest of a message', async () => {
    const { notifier } = await dieInMidMessage()
    await eventually(() => expect(notifier.told).toMatchObject([{ kind: 'new' }]))
  })

  it('are delivered by the next node, under the same id, if the first could not', async () => {
    const [nats, feed] = [await startNats(), createFeed()]
    const tried = []
    const failing = (notification) => {
      tried.push(notification.id)
      throw new Error('no answer')
    }
    const a = await startNode(nats, 'a', { sources: [feed.source()], notify: failing })
    await feed.send(dated('quake'))
    await eventually(() => expect(tried).not.toEqual([]))
    const b = await startNode(nats, 'b', { notify: true })
    await a.runtime.stop()
    await eventually(() => expect(b.told.map(({ id }) => id)).toEqual([tried[0]]))
  })
})
