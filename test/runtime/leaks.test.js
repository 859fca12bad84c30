import { getEventListeners } from 'node:events'
import { setImmediate } from 'node:timers/promises'
import fc from 'fast-check'
import { expect, it } from 'vitest'
import { ManualClock } from '../../actors/manual-clock.ts'
import { reports } from '../../extensions/index.ts'
import { createRuntime } from '../../src/index.ts'
import { FakeFeed } from '../../src/testing/index.ts'
import { lines, report } from '../support/feeds.js'
import { until } from '../support/runtime.js'

const ids = fc.constantFrom('url', 'socketUrl')
const step = fc.oneof(
  fc.record({ id: ids, fault: fc.constant('send') }),
  fc.record({ id: ids, command: fc.constantFrom('start', 'stop', 'restart', 'add', 'remove') }),
  fc.record({
    id: ids,
    fault: fc.constantFrom('send', 'rubbish', 'breakOff', 'drop', 401, 429, 503),
  }),
  fc.record({ ms: fc.constantFrom(1000, 15_000, 30_000, 200_000) }),
)

const sockets = () =>
  process.getActiveResourcesInfo().filter((name) => /TCPSocket|Connect/.test(name)).length

function act({ runtime, clock, feeds }, { id, command, fault, ms }, count) {
  const feed = feeds[id]
  const isThere = runtime.actors.sources.has(id)
  const body = lines(report(`r${count}`, { invalidatedAt: '2030-01-02T00:00:00Z' }))
  if (ms) return clock.advance(ms)
  if (command === 'add') return isThere || runtime.add(reports({ id, url: feed[id] }))
  if (command === 'remove') return isThere && runtime.remove(id)
  if (command) return isThere && runtime.command(id, command)
  if (fault === 'drop') return feed.drop()
  if (typeof fault === 'number') return feed.isAsked && feed.refuse(fault)
  if (!feed.isAsked && !feed.isOpen) return false
  return fault === 'rubbish' ? feed.send('?') : feed[fault](body)
}

it('leaves no timer, socket or listener after any commands and faults', async () => {
  const feeds = { url: await FakeFeed.start(), socketUrl: await FakeFeed.start() }
  const before = sockets()
  let heard = 0
  const property = fc.asyncProperty(
    fc.array(fc.tuple(step, fc.nat(8)), { maxLength: 25, size: 'max' }),
    async (steps) => {
      const [clock, { signal }] = [new ManualClock('2030-01-01T00:00:00Z'), new AbortController()]
      const sources = Object.entries(feeds).map(([id, feed]) => reports({ id, url: feed[id] }))
      const notify = [
        { when: { deafForMs: 5000, hazard: 'earthquake' }, callback: () => new Promise(() => {}) },
      ]
      const runtime = createRuntime({ sources, clock, signal, notify, random: () => 0.5 })
      runtime.on('report', () => heard++)
      runtime.changes({ signal })
      await runtime.start()
      for (const [count, [each, turns]] of steps.entries()) {
        act({ runtime, clock, feeds }, each, count)
        for (let turn = 0; turn < turns; turn++) await setImmediate()
      }
      await runtime.stop()
      await until(
        () =>
          expect([sockets() - before, clock.pending, getEventListeners(signal, 'abort')]).toEqual([
            0,
            [],
            [],
          ]),
        5000,
      )
    },
  )
  await fc.assert(property, { seed: 1, numRuns: 80 })
  expect(heard).toBeGreaterThan(20)
  for (const feed of Object.values(feeds)) await feed.close()
})
