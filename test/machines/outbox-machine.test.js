import { describe, expect, it } from 'vitest'
import { createActor, fromCallback } from 'xstate'
import { ManualClock } from '../../actors/manual-clock.ts'
import { outboxMachine } from '../../machines/outbox-machine.ts'

const DAY = 86_400_000
const failed = (fields, more = false) => ({
  type: 'failed',
  more,
  failure: { reason: 'temporary', notificationId: 'a', ageMs: 0, urgent: false, ...fields },
})

const STEPS = {
  small: { type: 'queued', urgent: false },
  urgent: { type: 'queued', urgent: true },
  delivered: { type: 'delivered', more: false },
  deliveredWithMore: { type: 'delivered', more: true },
  fails: failed({}),
  urgentFails: failed({ urgent: true }),
  throttled: failed({ retryAfterMs: 7_000 }),
  refused: failed({ reason: 'refused' }),
  refusedWithMore: failed({ reason: 'refused' }, true),
  anotherRefused: failed({ reason: 'refused', notificationId: 'b' }),
  tooOld: failed({ ageMs: 3 * DAY + 1 }),
  tooOldWithMore: failed({ ageMs: 3 * DAY + 1 }, true),
  gone: failed({ reason: 'gone', ageMs: 4 * DAY }),
  timePasses: undefined,
}

/**
 * The manual's account of delivery, written without the chart. It gives the next state, and what
 * is done on the way. `streak` has the failures since the outbox last made a fresh start.
 */
function model({ state, streak }, step) {
  const event = STEPS[step]
  const stay = { state, streak, does: [] }
  const attempt = (kept, ...does) => ({
    state: 'sending',
    streak: kept,
    does: [...does, 'attempt'],
  })
  const next = (...does) =>
    event.more ? attempt([], ...does) : { state: 'idle', streak: [], does }
  if (step === 'timePasses')
    return ['backingOff', 'suspended'].includes(state) ? attempt(streak) : stay
  if (event.type === 'queued') {
    const last = streak.at(-1)
    const overtakes = state === 'backingOff' && event.urgent && !last.urgent && !last.retryAfterMs
    return state === 'idle' || overtakes ? attempt([]) : stay
  }
  if (state !== 'sending') return stay
  if (event.type === 'delivered') return next('removeNotification')
  if (step === 'gone') return { state: 'suspended', streak: [], does: ['reportSuspension'] }
  const all = [...streak, event.failure]
  const ofAnother = all.findLastIndex(
    (each) => each.notificationId !== event.failure.notificationId,
  )
  const refusals = all.slice(ofAnother + 1).filter(({ reason }) => reason === 'refused')
  if (step.startsWith('tooOld') || refusals.length === 3)
    return next('removeNotification', 'reportGivingUp')
  return { state: 'backingOff', streak: all, does: ['reportFailure'] }
}

function waitsOf({ state, streak }) {
  if (state === 'suspended') return [3 * DAY]
  if (state !== 'backingOff') return []
  return [Math.max(1_000 * 2 ** (streak.length - 1), streak.at(-1).retryAfterMs ?? 0)]
}

/** The shortest way to each state of the model with up to two failures, and then each step. */
function paths() {
  const first = { state: 'idle', streak: [] }
  const keyOf = ({ state, streak }) => JSON.stringify([state, streak])
  const ways = new Map([[keyOf(first), { at: first, way: [] }]])
  const all = []
  for (const { at, way } of ways.values()) {
    for (const step of Object.keys(STEPS)) {
      all.push([...way, step])
      const after = model(at, step)
      if (after.streak.length <= 2 && !ways.has(keyOf(after)))
        ways.set(keyOf(after), { at: after, way: [...way, step] })
    }
  }
  return all
}

const nameOf = ({ source, eventType, guard }) => `${source.id} ${eventType} ${guard ?? ''}`

function start(taken = new Set()) {
  const clock = new ManualClock()
  const done = []
  const attempts = { live: 0 }
  const attempt = fromCallback(() => {
    done.push('attempt')
    attempts.live += 1
    return () => (attempts.live -= 1)
  })
  const names = ['removeNotification', 'reportFailure', 'reportGivingUp', 'reportSuspension']
  const actions = Object.fromEntries(names.map((name) => [name, () => done.push(name)]))
  const inspect = (event) => event._transitions?.forEach((each) => taken.add(nameOf(each)))
  const machine = outboxMachine.provide({ actors: { attempt }, actions })
  return { actor: createActor(machine, { clock, inspect }).start(), clock, done, attempts }
}

describe('the outbox chart', () => {
  it('does what the model says on every path, and every transition is taken', () => {
    const taken = new Set()
    const all = paths()
    for (const path of all) {
      const { actor, clock, done, attempts } = start(taken)
      let expected = { state: 'idle', streak: [] }
      for (const step of path) {
        done.length = 0
        if (STEPS[step]) actor.send(STEPS[step])
        else clock.advance(clock.pending[0] ?? 10 * DAY)
        expected = model(expected, step)
      }
      expect([actor.getSnapshot().value, done, attempts.live, clock.pending], path.join()).toEqual([
        expected.state,
        expected.does,
        Number(expected.state === 'sending'),
        waitsOf(expected),
      ])
    }
    const defined = Object.values(outboxMachine.root.states).flatMap((node) =>
      [...node.transitions.values()].flat(),
    )
    expect([all.length, defined.length]).toEqual([882, 10])
    expect(defined.map(nameOf).filter((name) => !taken.has(name))).toEqual([])
  })

  it.each([
    ['small news', 'fails', 300_000],
    ['an urgent notification', 'urgentFails', 60_000],
  ])('caps the wait for %s', (_name, step, cap) => {
    const { actor, clock } = start()
    actor.send(STEPS.small)
    for (let failures = 0; failures < 12; failures++) {
      clock.advance(clock.pending[0] ?? 0)
      actor.send(STEPS[step])
    }
    expect(clock.pending).toEqual([cap])
  })
})
