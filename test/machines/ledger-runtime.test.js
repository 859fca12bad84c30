import assert from 'node:assert/strict'
import fc from 'fast-check'
import { test } from 'vitest'
import { ManualClock } from '../../actors/manual-clock.ts'
import { reports } from '../../extensions/index.ts'
import { createRuntime } from '../../src/index.ts'
import { inIdOrder, Mirror } from './support/mirror.js'
import { oracle } from './support/oracle.js'
import { START } from './support/reports.js'
import { keyTypes, runs, stories, untiedRules } from './support/stories.js'

/** A real runtime, with a `reports` source that the test feeds by hand. */
async function startRuntime(retentionMs) {
  let handOver
  const context = new Promise((resolve) => (handOver = resolve))
  const worker = () => ({ run: (given) => new Promise(() => handOver(given)) })
  const source = reports({ heartbeatTimeoutMs: false })
  const sources = [{ ...source, extension: { ...source.extension, keyTypes, worker } }]
  const clock = new ManualClock(START)
  const { association } = untiedRules
  const runtime = createRuntime({ sources, clock, retentionMs, association })
  const changes = []
  runtime.on('change', (change) => changes.push(change))
  await runtime.start()
  return { runtime, clock, changes, feed: await context }
}

test("a runtime's changes rebuild its snapshot, and its timer keeps every state true", async () => {
  const retentions = fc.constantFrom(Infinity, 15_000)
  const property = fc.asyncProperty(stories, retentions, async (story, retentionMs) => {
    const { runtime, clock, changes, feed } = await startRuntime(retentionMs)
    const mirror = new Mirror()
    for (const { report, moveMs } of story) {
      if (report) await feed.receive(JSON.stringify(report), {})
      clock.advance(Math.abs(moveMs ?? 0))
      // Before the snapshot, which would make up for a timer that had not fired.
      for (const change of changes.splice(0)) mirror.apply(change)
      const { groups } = runtime.snapshot()
      assert.deepEqual(mirror.groups, inIdOrder(groups))

      const held = groups.flatMap((group) => group.units.flatMap((unit) => unit.reports))
      const expected = oracle(held, clock.now(), untiedRules)
      assert.deepEqual(Object.fromEntries(held.map((r) => [r.id, r.state])), expected.states)
      assert.equal(groups.length, expected.groups.length)
      if (report && retentionMs === Infinity) assert.ok(held.some((r) => r.title === report.title))
    }
    await runtime.stop()
  })
  await fc.assert(property, runs(30))
})
