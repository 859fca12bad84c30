import { assign, enqueueActions, fromCallback, setup } from 'xstate'
import { backoffDelay } from './backoff.ts'

export type NodeEvent =
  | { type: 'start' }
  | { type: 'stop' }
  /** The connection is open, and the node knows where to read on from. */
  | { type: 'connected' }
  /** The node has read the whole stream and renewed its lease, which has this long left. */
  | { type: 'lease.renewed'; leftMs: number }
  | { type: 'lease.ended' }
  /** `isPermanent` says that waiting will not mend it, as with a wrong password. */
  | { type: 'session.failed'; isPermanent: boolean }
  | { type: 'handedOver' }

export interface NodeContext {
  maxBackoffMs: number
  /** It has been live at least once. */
  hasJoined: boolean
  /** Sessions that have failed since the last stable one. */
  failures: number
  /** Renewals in this session, counted up to `STABLE_RENEWALS`. */
  renewals: number
  backoffMs: number
}

/** One renewal proves little, since it also works while the stream refuses writes. */
export const STABLE_RENEWALS = 3

/**
 * The life of a cluster node. Only a live node takes roles and gives fresh answers. Its lease
 * outlives a session, so its sources go on while it rejoins, until the lease ends. Provide the
 * actors and the empty actions, and `drawBackoff`, which brings the randomness.
 */
export const nodeMachine = setup({
  types: {
    context: {} as NodeContext,
    events: {} as NodeEvent,
    input: {} as { maxBackoffMs?: number } | undefined,
  },
  actors: {
    session: fromCallback(() => {}),
    handOver: fromCallback(() => {}),
  },
  guards: {
    leaseHolds: ({ event }) => event.type === 'lease.renewed' && event.leftMs > 0,
    // Once a node has joined, its operator is no longer watching it start, so it keeps trying.
    cannotJoin: ({ context, event }) =>
      event.type === 'session.failed' && event.isPermanent && !context.hasJoined,
  },
  delays: {
    backoffDelay: ({ context }) => context.backoffMs,
    leaseLeft: ({ event }) => (event.type === 'lease.renewed' ? event.leftMs : 0),
  },
  actions: {
    takeRoles: () => {},
    giveUpRoles: () => {},
    reportFailure: () => {},
    beginSession: assign({ renewals: 0 }),
    noteRenewal: enqueueActions(({ context, enqueue }) => {
      const renewals = Math.min(context.renewals + 1, STABLE_RENEWALS)
      const failures = renewals === STABLE_RENEWALS ? 0 : context.failures
      enqueue.assign({ hasJoined: true, renewals, failures })
      enqueue.cancel('lease')
      enqueue.raise({ type: 'lease.ended' }, { id: 'lease', delay: 'leaseLeft' })
    }),
    countFailure: assign({ failures: ({ context }) => context.failures + 1 }),
    drawBackoff: assign({ backoffMs: ({ context }) => rejoinDelayOf(context, 1) }),
  },
}).createMachine({
  id: 'node',
  context: ({ input }) => ({
    maxBackoffMs: input?.maxBackoffMs ?? 1_000,
    hasJoined: false,
    failures: 0,
    renewals: 0,
    backoffMs: 0,
  }),
  initial: 'idle',
  on: { 'lease.ended': { actions: 'giveUpRoles' } },
  states: {
    idle: { on: { start: 'inSession', stop: 'left' } },
    inSession: {
      description: 'One connection to NATS. Leaving this state closes it.',
      invoke: { id: 'session', src: 'session' },
      entry: 'beginSession',
      on: {
        'session.failed': [
          { guard: 'cannotJoin', target: 'refused' },
          { target: 'stale', actions: 'reportFailure' },
        ],
      },
      initial: 'joining',
      states: {
        joining: {
          description: 'Connecting, and finding its place in the stream or a snapshot.',
          on: { connected: 'catchingUp', stop: '#node.left' },
        },
        catchingUp: {
          description: 'Reading the stream. It renews its lease only once it is at the end.',
          on: {
            'lease.renewed': {
              guard: 'leaseHolds',
              target: 'live',
              actions: ['noteRenewal', 'takeRoles'],
            },
            stop: 'leaving',
          },
        },
        live: {
          on: {
            'lease.renewed': { guard: 'leaseHolds', actions: ['noteRenewal', 'takeRoles'] },
            'lease.ended': { target: 'catchingUp', actions: 'giveUpRoles' },
            stop: 'leaving',
          },
        },
        leaving: {
          description: 'Makes its last writes, and frees its roles and its lease for the others.',
          entry: 'giveUpRoles',
          invoke: { id: 'handOver', src: 'handOver' },
          on: { handedOver: '#node.left', 'session.failed': '#node.left' },
        },
      },
    },
    stale: {
      description: 'Out of touch with NATS, and waiting to join again.',
      entry: ['countFailure', 'drawBackoff'],
      after: { backoffDelay: 'inSession' },
      on: { stop: 'left' },
    },
    refused: { type: 'final' },
    left: { type: 'final', entry: 'giveUpRoles' },
  },
})

/** The wait that follows the failure just counted. */
export function rejoinDelayOf({ maxBackoffMs, failures }: NodeContext, random: number): number {
  return backoffDelay({ initialMs: 100, maxMs: maxBackoffMs }, failures, random)
}
