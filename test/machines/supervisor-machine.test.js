import { expect, test } from 'vitest'
import { createActor, fromCallback } from 'xstate'
import { ManualClock } from '../../actors/manual-clock.ts'
import { supervisorMachine } from '../../machines/supervisor-machine.ts'
import { pathsThrough, watchTransitions } from './support/chart-paths.js'

const restarts = { max: 2, windowMs: 600_000, delayMs: 700 }
const MINUTE_MS = 60_000
const SWEEP_DUE = 'xstate.after.nextSweep.supervisor.running.watching'

const fault = (source, reportable, recentRestarts) => ({
  type: 'source.faulted',
  source,
  reportable,
  recentRestarts,
})

const LEDGER_EVENTS = ['reports', 'tick', 'dismiss', 'reassess', 'forget', 'replace', 'load']

const events = [
  ...LEDGER_EVENTS.map((type) => ({ type })),
  { type: 'start' },
  { type: 'stop' },
  { type: 'drained' },
  { type: 'schedule', inMs: 5_000 },
  { type: 'schedule', inMs: 2 ** 31 },
  fault('a', true, 1),
  fault('a', true, 2),
  fault('a', false, 0),
  fault('b', true, 0),
  { type: 'source.commanded', source: 'a' },
  { type: 'source.restartDue', source: 'a' },
  { type: SWEEP_DUE },
]

/** What a supervisor should do, with no chart: a phase, its timers by name, and a log of deeds. */
class Model {
  phase = 'idle'
  timers = new Map()
  deeds = []

  send({ type, inMs, source, reportable, recentRestarts }) {
    if (LEDGER_EVENTS.includes(type)) {
      const isTaken = type === 'load' ? this.phase === 'idle' : this.phase !== 'stopped'
      if (isTaken) this.deeds.push(type, 'emit changes', 'plan sweep')
    } else if (type === 'start' && this.phase === 'idle') {
      this.phase = 'running'
      this.deeds.push('start sources')
      this.timers.set('sweep', MINUTE_MS)
    } else if (type === 'stop' && ['idle', 'running'].includes(this.phase)) {
      this.deeds.push(...(this.phase === 'running' ? ['stop sources', 'drain'] : ['drain']))
      this.phase = 'stopping'
      this.timers.delete('sweep')
    } else if (type === 'drained' && this.phase === 'stopping') {
      this.phase = 'stopped'
      this.timers.clear()
    } else if (this.phase === 'running') {
      if (type === 'schedule') this.timers.set('sweep', Math.min(inMs, MINUTE_MS))
      if (type === 'source.commanded') this.timers.delete(`restart ${source}`)
      if (type === 'source.faulted' && reportable && recentRestarts < restarts.max) {
        this.timers.set(`restart ${source}`, restarts.delayMs)
      }
    }
  }

  pass(ms) {
    for (let left = ms; left > 0;) {
      const step = Math.min(left, ...this.timers.values())
      left -= step
      for (const [name, wait] of this.timers) this.timers.set(name, wait - step)
      for (const [name, wait] of this.timers) {
        if (wait > 0) continue
        if (this.phase === 'running') this.deeds.push(name)
        if (name === 'sweep') this.deeds.push('emit changes', 'plan sweep')
        if (name === 'sweep') this.timers.set(name, MINUTE_MS)
        else this.timers.delete(name)
      }
    }
  }
}

function startActor(inspect) {
  const clock = new ManualClock()
  const deeds = []
  const machine = supervisorMachine.provide({
    actions: {
      startSources: () => deeds.push('start sources'),
      stopSources: () => deeds.push('stop sources'),
      restartSource: ({ event }) => deeds.push(`restart ${event.source}`),
      sweep: () => deeds.push('sweep'),
      updateLedger: ({ event }) => deeds.push(event.type),
      emitChanges: () => deeds.push('emit changes'),
      planSweep: () => deeds.push('plan sweep'),
    },
    actors: { drain: fromCallback(() => void deeds.push('drain')) },
  })
  const actor = createActor(machine, { input: { restarts }, clock, inspect }).start()
  return { actor, clock, deeds }
}

test('every path through the chart agrees with the model, and every transition is taken', () => {
  const transitions = watchTransitions(supervisorMachine)
  const paths = pathsThrough(supervisorMachine, { events, input: { restarts } })

  for (const path of paths) {
    const { actor, clock, deeds } = startActor(transitions.inspect)
    const model = new Model()
    for (const event of [...path, { type: 'wait' }]) {
      // The events of timers are never sent: time passes until they come by themselves.
      const ms = {
        [SWEEP_DUE]: model.timers.get('sweep') ?? MINUTE_MS,
        'source.restartDue': restarts.delayMs,
        wait: 3 * MINUTE_MS,
      }[event.type]
      if (ms) {
        clock.advance(ms)
        model.pass(ms)
      } else {
        if (actor.getSnapshot().status === 'active') actor.send(event)
        model.send(event)
      }
      const snapshot = actor.getSnapshot()
      expect(
        [snapshot.matches(model.phase), snapshot.status === 'done', deeds, clock.pending],
        JSON.stringify(path),
      ).toEqual([
        true,
        model.phase === 'stopped',
        model.deeds,
        [...model.timers.values()].sort((a, b) => a - b),
      ])
    }
  }
  expect(transitions.untaken()).toEqual([])
  expect(transitions.count).toBe(16)
  expect(paths.length).toBeGreaterThan(1_000)
})
