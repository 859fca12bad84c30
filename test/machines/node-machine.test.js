import { expect, test } from 'vitest'
import { createActor, fromCallback } from 'xstate'
import { ManualClock } from '../../actors/manual-clock.ts'
import { nodeMachine } from '../../machines/node-machine.ts'
import { watchTransitions } from './support/chart-paths.js'

const LEASE_MS = 350
const MAX_BACKOFF_MS = 400

const STEPS = {
  start: { type: 'start' },
  stop: { type: 'stop' },
  connect: { type: 'connected' },
  renew: { type: 'lease.renewed', leftMs: LEASE_MS },
  renewTooLate: { type: 'lease.renewed', leftMs: 0 },
  lose: { type: 'session.failed', isPermanent: false },
  refuse: { type: 'session.failed', isPermanent: true },
  handOver: { type: 'handedOver' },
  wait: undefined,
}
const IN_SESSION = ['joining', 'catchingUp', 'live', 'leaving']

/** What a node should do, with no chart. `wait` lets time pass until the next timer. */
class Model {
  state = 'idle'
  timers = {}
  hasJoined = false
  failures = 0
  renewals = 0
  hasRoles = false
  reported = 0

  get key() {
    const { state, timers, hasJoined, failures, renewals, hasRoles } = this
    return JSON.stringify([state, timers, hasJoined, Math.min(failures, 4), renewals, hasRoles])
  }

  get nextTimerMs() {
    return Math.min(...Object.values(this.timers), 1_000)
  }

  step(name) {
    const { state } = this
    const isReading = state === 'catchingUp' || state === 'live'
    if (state === 'left' || state === 'refused') return
    if (name === 'start' && state === 'idle') this.state = 'joining'
    if (name === 'connect' && state === 'joining') this.state = 'catchingUp'
    if (name === 'renew' && isReading) this.#renew()
    if (name === 'stop' && state !== 'leaving') {
      this.state = isReading ? 'leaving' : 'left'
      this.hasRoles = false
    }
    if (name === 'handOver' && state === 'leaving') this.state = 'left'
    if ((name === 'lose' || name === 'refuse') && IN_SESSION.includes(state)) this.#fail(name)
    if (name === 'wait') this.#wait()
    if (this.state === 'left' || this.state === 'refused') this.timers = {}
  }

  #renew() {
    Object.assign(this, { state: 'live', hasJoined: true, hasRoles: true })
    this.timers.lease = LEASE_MS
    this.renewals = Math.min(this.renewals + 1, 3)
    if (this.renewals === 3) this.failures = 0
  }

  #fail(name) {
    if (this.state === 'leaving') return void (this.state = 'left')
    if (name === 'refuse' && !this.hasJoined) return void (this.state = 'refused')
    this.state = 'stale'
    this.reported += 1
    this.renewals = 0
    this.timers.backoff = Math.min(100 * 2 ** this.failures++, MAX_BACKOFF_MS)
  }

  #wait() {
    const ms = this.nextTimerMs
    for (const name of Object.keys(this.timers)) {
      if ((this.timers[name] -= ms) > 0) continue
      delete this.timers[name]
      if (name === 'backoff') this.state = 'joining'
      if (name === 'lease') this.hasRoles = false
      if (name === 'lease' && this.state === 'live') this.state = 'catchingUp'
    }
  }
}

function startActor(inspect) {
  const clock = new ManualClock()
  const world = { hasRoles: false, reported: 0, sessions: 0, handOvers: 0 }
  const counted = (name) =>
    fromCallback(() => {
      world[name] += 1
      return () => (world[name] -= 1)
    })
  const machine = nodeMachine.provide({
    actors: { session: counted('sessions'), handOver: counted('handOvers') },
    actions: {
      takeRoles: () => (world.hasRoles = true),
      giveUpRoles: () => (world.hasRoles = false),
      reportFailure: () => (world.reported += 1),
    },
  })
  const input = { maxBackoffMs: MAX_BACKOFF_MS }
  return { actor: createActor(machine, { input, clock, inspect }).start(), clock, world }
}

/** Takes a path on a real actor and on the model, compares where they end, and returns the model. */
function play(path, inspect) {
  const { actor, clock, world } = startActor(inspect)
  const model = new Model()
  for (const name of path) {
    if (name === 'wait') clock.advance(model.nextTimerMs)
    else if (actor.getSnapshot().status === 'active') actor.send(STEPS[name])
    model.step(name)
  }
  const { value } = actor.getSnapshot()
  const { state, hasRoles, reported, timers } = model
  expect({ state: value.inSession ?? value, ...world, timers: clock.pending }, path.join()).toEqual(
    {
      state,
      hasRoles,
      reported,
      sessions: Number(IN_SESSION.includes(state)),
      handOvers: Number(state === 'leaving'),
      timers: Object.values(timers).sort((a, b) => a - b),
    },
  )
  return model
}

test('every step from every state of the model agrees, and every transition is taken', () => {
  const transitions = watchTransitions(nodeMachine)
  const ways = new Map([[new Model().key, []]])
  for (const way of ways.values()) {
    for (const name of Object.keys(STEPS)) {
      const { key } = play([...way, name], transitions.inspect)
      if (!ways.has(key)) ways.set(key, [...way, name])
    }
  }
  expect(transitions.untaken()).toEqual([])
  expect(transitions.count).toBe(16)
  expect(ways.size).toBeGreaterThan(50)
})
