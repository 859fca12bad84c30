/** Keeps something that is downloaded up to date: it loads, waits until it is due again, and retries. */
import { assign, fromPromise, setup, stateIn } from 'xstate'
import { backoffDelay } from './backoff.ts'

const RETRIES = { initialMs: 5_000, maxMs: 3_600_000 }

interface RefreshContext {
  /** In a row. */
  failures: number
  waitMs: number
}

/** How one attempt ended. */
export type RefreshOutcome =
  { dueInMs: number } | { failed: true; random: number; retryAfterMs: number | undefined }

/** Provide the actor `load`. `wake` says that there is more to load; it never cuts a backoff short. */
export const refreshMachine = setup({
  types: { context: {} as RefreshContext, events: {} as { type: 'wake' } },
  actors: {
    load: fromPromise<RefreshOutcome>(() => Promise.reject(new Error('`load` was not provided'))),
  },
  guards: {
    hasFailed: ({ event }) => 'failed' in outcomeOf(event),
    hasMore: stateIn({ loading: 'woken' }),
  },
  actions: { planNext: assign(({ context, event }) => after(context, outcomeOf(event))) },
  delays: { wait: ({ context }) => context.waitMs },
}).createMachine({
  id: 'refresh',
  context: { failures: 0, waitMs: 0 },
  initial: 'loading',
  states: {
    loading: {
      initial: 'due',
      states: { due: { on: { wake: 'woken' } }, woken: {} },
      invoke: {
        id: 'load',
        src: 'load',
        onDone: [
          { guard: 'hasFailed', target: 'backoff', actions: 'planNext' },
          { guard: 'hasMore', target: 'loading', reenter: true, actions: 'planNext' },
          { target: 'fresh', actions: 'planNext' },
        ],
      },
    },
    fresh: { after: { wait: 'loading' }, on: { wake: 'loading' } },
    backoff: { after: { wait: 'loading' } },
  },
})

/** Named guards and actions are typed for the chart's own events, and not for the end of `load`. */
function outcomeOf(event: object): RefreshOutcome {
  return (event as { output: RefreshOutcome }).output
}

function after(context: RefreshContext, outcome: RefreshOutcome): RefreshContext {
  if ('dueInMs' in outcome) return { failures: 0, waitMs: outcome.dueInMs }
  const failures = context.failures + 1
  return { failures, waitMs: backoffDelay(RETRIES, failures, outcome.random, outcome.retryAfterMs) }
}
