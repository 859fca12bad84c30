import { setImmediate } from 'node:timers/promises'
import { expect, it } from 'vitest'
import { createActor, fromPromise } from 'xstate'
import { ManualClock } from '../../actors/manual-clock.ts'
import { refreshMachine } from '../../machines/refresh-machine.ts'

const FAILURE = { failed: true, random: 1 }

function refreshing() {
  const clock = new ManualClock('2030-01-01T00:00:00Z')
  const loads = []
  const load = fromPromise(() => new Promise((resolve) => loads.push(resolve)))
  const actor = createActor(refreshMachine.provide({ actors: { load } }), { clock }).start()
  const end = (outcome) => setImmediate(loads.at(-1)(outcome))
  return { clock, loads, end, wake: () => actor.send({ type: 'wake' }) }
}

it('a refresh waits until more is due, or until it is woken', async () => {
  const { clock, loads, end, wake } = refreshing()
  await end({ dueInMs: 1_000 })
  expect([loads.length, clock.pending]).toEqual([1, [1_000]])
  wake()
  expect([loads.length, clock.pending]).toEqual([2, []])
})

it('a refresh that is woken while loading loads once more', async () => {
  const { loads, end, wake } = refreshing()
  wake()
  wake()
  await end({ dueInMs: 1_000 })
  await end({ dueInMs: 1_000 })
  expect(loads).toHaveLength(2)
})

it('a failing refresh backs off, heeds Retry-After, and is not hurried', async () => {
  const { clock, end, wake } = refreshing()
  const waits = []
  for (const outcome of [FAILURE, FAILURE, { ...FAILURE, retryAfterMs: 90_000 }]) {
    await end(outcome)
    wake()
    waits.push(...clock.pending)
    clock.advance(waits.at(-1))
  }
  expect(waits).toEqual([5_000, 10_000, 90_000])
})
