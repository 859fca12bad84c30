import { describe, expect, it } from 'vitest'
import { createActor, fromCallback } from 'xstate'
import { getAdjacencyMap } from 'xstate/graph'
import { ManualClock } from '../../actors/manual-clock.ts'
import { sourceMachine, sourceStateOf } from '../../machines/source-machine.ts'
import { modelAfter } from '../../src/testing/model.ts'

const problem = (kind, retryAfterMs) => ({ kind, message: kind, retryAfterMs })
const timing = {
  heartbeatTimeoutMs: 90_000,
  backoff: { initialMs: 1000, maxMs: 8000, stableMs: 30_000 },
}

/** What is sent to the chart, and what the model calls it. */
const sent = [
  [{ type: 'start' }, 'start'],
  [{ type: 'restart' }, 'restart'],
  [{ type: 'stop' }, 'stop'],
  [{ type: 'heartbeat' }, 'heartbeat'],
  [{ type: 'error', problem: problem('network') }, 'networkError'],
  [{ type: 'error', problem: problem('client') }, 'otherError'],
  [{ type: 'error', problem: problem('unexpected') }, 'otherError'],
  [{ type: 'run.rejected', problem: problem('network') }, 'networkFailure'],
  [{ type: 'run.rejected', problem: problem('client') }, 'otherFailure'],
  [{ type: 'run.rejected', problem: problem('unexpected') }, 'otherFailure'],
  [{ type: 'run.resolved' }, 'finish'],
]

/** What only time brings about: how long it takes, and what the model calls it. */
function timed({ type }) {
  if (type === 'stable') return [30_000]
  if (type.includes('heartbeatDeadline')) return [90_000, 'silence']
  return type.includes('backoffDelay') ? [1000, 'delayOver'] : undefined
}

function start(input = timing) {
  const clock = new ManualClock()
  const runs = { begun: 0, live: 0 }
  const taken = new Set()
  const run = fromCallback(() => {
    runs.begun += 1
    runs.live += 1
    return () => (runs.live -= 1)
  })
  const inspect = (event) =>
    event._transitions?.forEach((transition) => taken.add(nameOf(transition)))
  const actor = createActor(sourceMachine.provide({ actors: { run } }), {
    input,
    clock,
    inspect,
  }).start()
  const state = () => sourceStateOf(actor.getSnapshot())
  return { actor, clock, runs, taken, state, context: () => actor.getSnapshot().context }
}

const nameOf = ({ source, eventType, guard }) => `${source.id} ${eventType} ${guard ?? ''}`
const nodesUnder = (node) => [node, ...Object.values(node.states).flatMap(nodesUnder)]

/** The shortest way to each state of the chart, and then each event in it. */
function paths() {
  const events = (snapshot) => [
    ...sent.map(([event]) => event),
    ...snapshot._nodes
      .flatMap((node) => [...node.transitions.keys()])
      .map((type) => ({ type }))
      .filter(timed),
  ]
  const map = getAdjacencyMap(sourceMachine, {
    input: timing,
    events,
    serializeState: sourceStateOf,
  })
  const ways = new Map([['stopped', []]])
  const all = []
  for (const [state, way] of ways) {
    for (const { event, state: snapshot } of Object.values(map[state].transitions)) {
      all.push([...way, event])
      if (!ways.has(sourceStateOf(snapshot))) ways.set(sourceStateOf(snapshot), [...way, event])
    }
  }
  return all
}

describe('the source chart', () => {
  it('does what the model says on every path, and every transition is taken', () => {
    const taken = new Set()
    const all = paths()
    for (const path of all) {
      const source = start()
      let expected = 'stopped'
      for (const event of path) {
        const { begun } = source.runs
        const { errors } = source.context()
        const wasRunning = expected.endsWith('connected')
        const [ms, name] = timed(event) ?? [0, sent.find(([each]) => each === event)[1]]
        if (ms > 0) source.clock.advance(ms)
        else source.actor.send(event)
        expected = name ? modelAfter(expected, name) : expected

        const isRunning = expected.endsWith('connected')
        const isNewRun = isRunning && (!wasRunning || name === 'restart')
        const isCounted = wasRunning && /Error|Failure|silence/.test(name)
        expect(
          [
            source.state(),
            source.runs.live,
            source.runs.begun - begun,
            source.context().errors - errors,
          ],
          path.map((each) => each.type).join(', '),
        ).toEqual([expected, Number(isRunning), Number(isNewRun), Number(isCounted)])
      }
      source.actor.send({ type: 'stop' })
      expect(source.clock.pending).toEqual([])
      for (const name of source.taken) taken.add(name)
    }
    const defined = nodesUnder(sourceMachine.root).flatMap((node) =>
      [...node.transitions.values()].flat(),
    )
    expect(all).toHaveLength(59)
    expect(defined.map(nameOf).filter((name) => !taken.has(name))).toEqual([])
  })

  const fail = ({ actor, clock, context }, retryAfterMs) => {
    actor.send({ type: 'run.rejected', problem: problem('network', retryAfterMs) })
    const { backoffMs } = context()
    expect(clock.pending).toEqual([backoffMs])
    clock.advance(backoffMs)
    return backoffMs
  }

  it('doubles its backoff up to the cap, and honours Retry-After up to an hour', () => {
    const source = start()
    source.actor.send({ type: 'start' })
    const waits = [0, 0, 0, 0, 0, 50_000, 1e12].map((retryAfterMs) => fail(source, retryAfterMs))
    expect(waits).toEqual([1000, 2000, 4000, 8000, 8000, 50_000, 3_600_000])
  })

  it('forgets failures only after a stable spell, which heartbeats do not restart', () => {
    const source = start()
    source.actor.send({ type: 'start' })
    const connectedFor = (ms) => {
      for (const part of [ms / 2, ms / 2]) {
        source.actor.send({ type: 'heartbeat' })
        source.clock.advance(part)
      }
      return fail(source)
    }
    expect([29_000, 29_000, 29_000, 30_000].map(connectedFor)).toEqual([1000, 2000, 4000, 1000])
  })

  it("follows the worker's own pace", () => {
    const { actor, clock, state } = start()
    actor.send({ type: 'start' })
    actor.send({ type: 'heartbeat', nextInMs: 3_600_000 })
    clock.advance(3_689_999)
    expect(state()).toBe('connected')
    clock.advance(1)
    expect(state()).toBe('disconnected')
    clock.advance(90_000)
    expect(state()).toBe('backoff')
  })

  it('waits for ever when the heartbeat deadline is off', () => {
    const { actor, clock, state } = start({ heartbeatTimeoutMs: false })
    actor.send({ type: 'start' })
    clock.advance(1e11)
    expect(state()).toBe('disconnected')
    actor.send({ type: 'heartbeat' })
    clock.advance(1e11)
    expect(state()).toBe('connected')
  })
})
