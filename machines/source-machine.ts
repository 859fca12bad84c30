import { assign, cancel, emit, fromCallback, raise, setup } from 'xstate'
import { backoffDelay, defaultBackoff, type BackoffPolicy } from './backoff.ts'

/** `network` and `client` errors are not reportable. Every other error is `unexpected`. */
export type ErrorKind = 'network' | 'client' | 'unexpected'

/** What the chart knows of an error. The error itself stays outside, away from inspectors. */
export interface Problem {
  kind: ErrorKind
  message: string
  retryAfterMs?: number
}

/** The life of a source, without the parent state that `connected` and `disconnected` share. */
export type SourceState = 'stopped' | 'disconnected' | 'connected' | 'backoff' | 'faulted'

/** The timing of one source. */
export interface SourceTiming {
  backoff: BackoffPolicy
  /** How late a heartbeat may be. `false` waits for ever. */
  heartbeatTimeoutMs: number | false
}

export type SourceEvent =
  | { type: 'start' }
  | { type: 'restart' }
  | { type: 'stop' }
  | { type: 'heartbeat'; nextInMs?: number }
  | { type: 'error'; problem: Problem }
  | { type: 'run.rejected'; problem: Problem }
  | { type: 'run.resolved' }
  | { type: 'stable' }

export interface SourceContext extends SourceTiming {
  /** When the worker said that its next heartbeat would be due. */
  paceMs: number
  /** Runs that have failed since the last stable spell. */
  failures: number
  backoffMs: number
  errors: number
  lastError?: Problem
}

const silence: Problem = { kind: 'network', message: 'no heartbeat in time' }

/** A longer `after` would fire at once. */
const MAX_DELAY_MS = 2 ** 31 - 1

/**
 * The life of a source worker. The chart is pure: provide the actor `run`, which sends the
 * worker's events back, and the action `drawBackoff`, which brings the randomness.
 */
export const sourceMachine = setup({
  types: {
    context: {} as SourceContext,
    events: {} as SourceEvent,
    emitted: {} as { type: 'silence'; problem: Problem },
    input: {} as Partial<SourceTiming> | undefined,
  },
  actors: {
    run: fromCallback(() => {}),
  },
  guards: {
    isNetworkError: ({ event }) => 'problem' in event && event.problem.kind === 'network',
    expectsHeartbeats: ({ context }) => context.heartbeatTimeoutMs !== false,
  },
  delays: {
    heartbeatDeadline: ({ context: { heartbeatTimeoutMs, paceMs } }) =>
      Math.min(heartbeatTimeoutMs === false ? Infinity : paceMs + heartbeatTimeoutMs, MAX_DELAY_MS),
    backoffDelay: ({ context }) => Math.min(context.backoffMs, MAX_DELAY_MS),
    stableSpell: ({ context }) => context.backoff.stableMs,
  },
  actions: {
    notePace: assign({
      paceMs: ({ context, event }) =>
        (event.type === 'heartbeat' ? event.nextInMs : undefined) ?? context.paceMs,
    }),
    forgetPace: assign({ paceMs: 0 }),
    noteError: assign(({ context, event }) => ({
      errors: context.errors + 1,
      lastError: 'problem' in event ? event.problem : silence,
    })),
    announceSilence: emit({ type: 'silence', problem: silence }),
    countFailure: assign({ failures: ({ context }) => context.failures + 1 }),
    forgetFailures: assign({ failures: 0 }),
    drawBackoff: assign({ backoffMs: ({ context }) => backoffOf(context, 1) }),
    beginStableSpell: raise({ type: 'stable' }, { id: 'stable', delay: 'stableSpell' }),
    endStableSpell: cancel('stable'),
  },
}).createMachine({
  id: 'source',
  context: ({ input }) => ({
    backoff: input?.backoff ?? defaultBackoff,
    heartbeatTimeoutMs: input?.heartbeatTimeoutMs ?? 90_000,
    paceMs: 0,
    failures: 0,
    backoffMs: 0,
    errors: 0,
  }),
  initial: 'stopped',
  on: {
    stop: '.stopped',
    restart: { target: '.running', actions: 'forgetFailures' },
  },
  states: {
    stopped: {
      on: { start: { target: 'running', actions: 'forgetFailures' } },
    },
    running: {
      description: 'One run of the worker. Leaving this state aborts it.',
      invoke: { id: 'run', src: 'run' },
      entry: 'forgetPace',
      exit: 'endStableSpell',
      on: {
        error: { actions: 'noteError' },
        'run.rejected': [
          { guard: 'isNetworkError', target: 'backoff', actions: 'noteError' },
          { target: 'faulted', actions: 'noteError' },
        ],
        'run.resolved': 'stopped',
      },
      initial: 'disconnected',
      states: {
        disconnected: {
          description: 'Running, but not heard from.',
          entry: 'endStableSpell',
          on: {
            heartbeat: { target: 'connected', actions: ['notePace', 'beginStableSpell'] },
          },
          after: {
            heartbeatDeadline: {
              guard: 'expectsHeartbeats',
              target: '#source.backoff',
              actions: ['noteError', 'announceSilence'],
            },
          },
        },
        connected: {
          on: {
            heartbeat: { target: 'connected', reenter: true, actions: 'notePace' },
            error: { guard: 'isNetworkError', target: 'disconnected', actions: 'noteError' },
            stable: { actions: 'forgetFailures' },
          },
          after: {
            heartbeatDeadline: {
              guard: 'expectsHeartbeats',
              target: 'disconnected',
              actions: ['noteError', 'announceSilence', 'forgetPace'],
            },
          },
        },
      },
    },
    backoff: {
      description: 'Waiting to run again after a network failure.',
      entry: ['countFailure', 'drawBackoff'],
      after: { backoffDelay: 'running' },
    },
    faulted: {
      description: 'Failed in a way that waiting will not mend.',
      on: { start: { target: 'running', actions: 'forgetFailures' } },
    },
  },
})

/** The wait that follows the failure just noted. */
export function backoffOf(context: SourceContext, random: number): number {
  return backoffDelay(context.backoff, context.failures, random, context.lastError?.retryAfterMs)
}

/** The name of the innermost state in a snapshot of the chart. */
export function sourceStateOf(snapshot: { value: string | { running: string } }): SourceState {
  const { value } = snapshot
  return (typeof value === 'string' ? value : value.running) as SourceState
}
