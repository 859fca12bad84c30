import { expect, it } from 'vitest'
import { describeNats, startNats } from '../support/nats.js'
import { createFeed, dated, expectTrimmed, startNode } from './support/nodes.js'
import { eventually } from './support/world.js'

/** The next version of the feed's generator, with other words and other keys. */
const reworked = ({ title, unitKeys, ...event }) => ({
  ...event,
  title: `${title}, reworded`,
  unitKeys: unitKeys.map(({ id }) => ({ type: 'new', id: `#${id.length}` })),
})
const idsOn = (node) =>
  node
    .groups()
    .map(({ id, units }) => [id, units.map((unit) => [unit.id, unit.reports.map((r) => r.id)])])

describeNats('a cluster whose nodes run two versions of an extension', () => {
  it.each(['the stream', 'a snapshot'])(
    'keeps ids, doubles nothing and tells the lifting, when the new node learns from %s',
    async (from) => {
      const [nats, feed] = [await startNats(), createFeed()]
      const cluster = from === 'a snapshot' ? { retentionMs: 200 } : {}
      const warning = dated('wave', { hazard: 'tsunami', openEnded: true })
      const old = await startNode(nats, 'old', { sources: [feed.source()], cluster, notify: true })
      await feed.send(warning)
      await eventually(() => expect(old.told).toHaveLength(1))
      if (from === 'a snapshot') await expectTrimmed(nats)

      const next = await startNode(nats, 'next', {
        sources: [feed.source(reworked)],
        cluster,
        notify: true,
      })
      await next.expectTitles('Report wave, reworded')
      expect(idsOn(next)).toEqual(idsOn(old))

      // This node lacks the source, so it has only what the others send.
      const other = await startNode(nats, 'other', { cluster })
      await old.runtime.stop()
      await feed.send(warning, dated('marker', { status: 'test' }))
      await eventually(() => expect(other.reports()).toHaveLength(2))
      await eventually(() => expect(idsOn(next)).toEqual(idsOn(other)))

      await feed.send(dated('wave', { hazard: 'tsunami', lifted: true }))
      await eventually(() => expect(next.told.map(({ kind }) => kind)).toEqual(['lifted']))
      await eventually(() => expect(other.reports()).toHaveLength(3))
      expect([next, other].map((node) => node.groups().some(({ ongoing }) => ongoing))).toEqual([
        false,
        false,
      ])
      expect(idsOn(other)).toEqual(idsOn(next))
    },
  )
})
