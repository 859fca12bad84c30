import { expect, test } from 'vitest'
import { createActor } from 'xstate'
import { ManualClock } from '../../actors/manual-clock.ts'
import { storeMachine } from '../../machines/store-machine.ts'
import { watchTransitions } from './support/chart-paths.js'

const RETRY_MS = 5_000
const STEPS = ['write', 'break', 'mend', 'half a wait', 'close']

/** What a store should do, with no chart. Writes are numbers, counted from 0. */
class Model {
  works = true
  written = 0
  durable = 0
  recoveries = 0
  retryInMs = undefined
  closed = false

  get state() {
    if (this.closed) return 'closed'
    return this.retryInMs === undefined ? 'open' : 'blocked'
  }

  step(name) {
    if (name === 'break' || name === 'mend') this.works = name === 'mend'
    else if (this.closed) return
    if (name === 'write') this.written += 1
    if (name === 'half a wait' && this.retryInMs) this.retryInMs -= RETRY_MS / 2
    const isRetry = this.retryInMs === 0
    if (name === 'close' || isRetry || (name === 'write' && this.state === 'open')) {
      if (this.works) this.durable = this.written
      if (this.works && isRetry) this.recoveries += 1
      this.retryInMs = this.works || name === 'close' ? undefined : RETRY_MS
    }
    if (name === 'close') this.closed = true
  }
}

function startActor(inspect) {
  const clock = new ManualClock()
  const world = { works: true, written: 0, durable: 0, published: 0, recoveries: 0, paused: false }
  const machine = storeMachine.provide({
    actions: {
      buffer: () => (world.written += 1),
      commit: ({ self }) => {
        if (world.works) world.durable = world.written
        self.send({ type: world.works ? 'committed' : 'failed' })
      },
      publish: () => (world.published = world.written),
      announceRecovery: () => (world.recoveries += 1),
      pauseIntake: () => (world.paused = true),
      resumeIntake: () => (world.paused = false),
    },
  })
  const actor = createActor(machine, { clock, inspect }).start()
  const step = (name) => {
    if (name === 'break' || name === 'mend') world.works = name === 'mend'
    else if (name === 'half a wait') clock.advance(RETRY_MS / 2)
    else if (actor.getSnapshot().status === 'active') actor.send({ type: name })
  }
  return { actor, clock, world, step }
}

const sequences = (length) =>
  length === 0 ? [[]] : sequences(length - 1).flatMap((rest) => STEPS.map((s) => [...rest, s]))

test('every sequence of steps agrees with the model, and every transition is taken', () => {
  const transitions = watchTransitions(storeMachine)
  const paths = [[], ['break', 'write']].flatMap((start) =>
    sequences(4).map((rest) => [...start, ...rest]),
  )
  for (const path of paths) {
    const { actor, clock, world, step } = startActor(transitions.inspect)
    const model = new Model()
    for (const name of path) {
      step(name)
      model.step(name)
      const { value } = actor.getSnapshot()
      const { durable, published, recoveries, paused } = world
      expect(
        [value, durable, published, recoveries, paused && !model.closed, clock.pending],
        path.join(', '),
      ).toEqual([
        model.state,
        model.durable,
        model.durable,
        model.recoveries,
        model.state === 'blocked',
        model.retryInMs ? [model.retryInMs] : [],
      ])
    }
  }
  expect(transitions.untaken()).toEqual([])
  expect(transitions.count).toBe(11)
})
