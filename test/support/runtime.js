import { setTimeout } from 'node:timers/promises'
import { expect, onTestFinished } from 'vitest'
import { ManualClock } from '../../actors/manual-clock.ts'
import { reports } from '../../extensions/index.ts'
import { defineExtension } from '../../extensions/sdk/index.ts'
import { createRuntime } from '../../src/index.ts'
import { lines } from './feeds.js'

/** Waits for real I/O to make an assertion true. A failing assertion is costly, so a long wait tries less often. */
export async function until(assertion, timeout = 20_000) {
  const began = performance.now()
  for (;;) {
    try {
      return await assertion()
    } catch (error) {
      const waited = performance.now() - began
      if (waited > timeout) throw error
      await setTimeout(Math.min(Math.max(waited / 5, 3), 100))
    }
  }
}

/** A started runtime on a manual clock for one test, with all that it has published. */
export async function run(
  sources,
  { start = '2030-01-01T00:00:00Z', clock = new ManualClock(start), ...options } = {},
) {
  const runtime = createRuntime({ sources, clock, random: () => 1, ...options })
  const changes = []
  const errors = []
  runtime.on('change', (change) => changes.push(change))
  runtime.on('error', (error) => errors.push(error))
  onTestFinished(() => runtime.stop())
  await runtime.start()
  return {
    runtime,
    clock,
    changes,
    errors,
    status: (index = 0) => runtime.snapshot().sources[index],
    states: () =>
      changes.filter((change) => change.type === 'source').map((change) => change.state),
    /** The reports that were published as new. */
    added: () =>
      changes
        .filter((change) => change.type === 'report' && !change.previous)
        .map((change) => change.report),
    /** Waits until something sleeps for exactly this long, and lets that time pass.
     * The supervisor may have any wait up to 60 s left, so choose a longer or an odd one.
     */
    wake: async (ms) => {
      await until(() => expect(clock.pending).toContain(ms))
      clock.advance(ms)
    },
  }
}

/** A source with a hand-written worker, whose runs the test steers. `runs` has each one's context, `resolve` and `reject`. */
export function steered(id = 'lab', extension = {}) {
  const runs = []
  const worker = () => ({
    run: (context) => new Promise((resolve, reject) => runs.push({ ...context, resolve, reject })),
  })
  const source = defineExtension({ ...reports.extension, worker, ...extension })({
    id,
    heartbeatTimeoutMs: false,
  })
  const current = () => until(() => (expect(runs.at(-1)?.signal.aborted).toBe(false), runs.at(-1)))
  return {
    source,
    runs,
    current,
    /** Sends reports as one message. */
    send: async (sent, info) => {
      const { heartbeat, receive } = await current()
      heartbeat()
      await receive(lines(...[sent].flat()), info)
    },
  }
}
