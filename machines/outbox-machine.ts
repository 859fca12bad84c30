import { assign, fromCallback, setup } from 'xstate'
import { backoffDelay } from './backoff.ts'

/** Why an attempt at delivery failed. It holds no text, so an inspector sees no secret. */
export interface DeliveryFailure {
  /**
   * `refused` means that the receiver finds fault with this one notification, and `gone` that the
   * receiver no longer exists. Anything else is `temporary`.
   */
  reason: 'temporary' | 'refused' | 'gone'
  notificationId: string
  /** How long the notification has been waiting. */
  ageMs: number
  /** Whether the attempt was made for an urgent notification. */
  urgent: boolean
  /** How long the receiver asked us to wait. */
  retryAfterMs?: number | undefined
}

/** `more` says whether other notifications are waiting besides the one that was tried. */
export type OutboxEvent =
  | { type: 'queued'; urgent: boolean }
  | { type: 'delivered'; more: boolean }
  | { type: 'failed'; failure: DeliveryFailure; more: boolean }

export interface OutboxContext {
  /** Attempts that have failed in a row. */
  failures: number
  /** How often the notification of the last failure has been refused. */
  refusals: number
  backoffMs: number
  lastFailure?: DeliveryFailure | undefined
}

/** A notification that fails when it is older than this is given up. */
export const MAX_NOTIFICATION_AGE_MS = 3 * 86_400_000

const SUSPENSION_MS = 3 * 86_400_000
const MAX_REFUSALS = 3
const BACKOFF = { initialMs: 1_000, maxMs: 300_000 }
const URGENT_BACKOFF = { initialMs: 1_000, maxMs: 60_000 }

/**
 * The delivery of one rule's notifications. The chart is pure and the queue is kept outside it.
 * Provide the actor `attempt`, which tries the next notification and answers `delivered` or
 * `failed`, the actions that remove and report, and `drawBackoff`, which brings the randomness.
 */
export const outboxMachine = setup({
  types: {
    context: {} as OutboxContext,
    events: {} as OutboxEvent,
  },
  actors: {
    attempt: fromCallback(() => {}),
  },
  guards: {
    hasMore: ({ event }) => 'more' in event && event.more,
    isGone: ({ event }) => event.type === 'failed' && event.failure.reason === 'gone',
    isHopeless: ({ context, event }) => isHopeless(context, event),
    isHopelessWithMore: ({ context, event }) =>
      isHopeless(context, event) && 'more' in event && event.more,
    // A wait that the receiver asked for is kept, since breaking it gets a client banned.
    mayCutWaitShort: ({ context: { lastFailure }, event }) =>
      event.type === 'queued' && event.urgent && !lastFailure?.urgent && !lastFailure?.retryAfterMs,
  },
  delays: {
    backoffDelay: ({ context }) => context.backoffMs,
    suspension: SUSPENSION_MS,
  },
  actions: {
    removeNotification: () => {},
    reportFailure: () => {},
    reportGivingUp: () => {},
    reportSuspension: () => {},
    countFailure: assign(({ context, event }) =>
      event.type === 'failed'
        ? {
            failures: context.failures + 1,
            refusals: refusalsAfter(context, event.failure),
            lastFailure: event.failure,
          }
        : {},
    ),
    forgetFailures: assign({ failures: 0, refusals: 0, backoffMs: 0, lastFailure: undefined }),
    drawBackoff: assign({ backoffMs: ({ context }) => outboxBackoff(context, 1) }),
  },
}).createMachine({
  id: 'outbox',
  context: { failures: 0, refusals: 0, backoffMs: 0 },
  initial: 'idle',
  states: {
    idle: {
      description: 'Nothing is waiting.',
      on: { queued: 'sending' },
    },
    sending: {
      description: 'One attempt at the next notification. Leaving this state aborts it.',
      invoke: { id: 'attempt', src: 'attempt' },
      on: {
        delivered: [
          {
            guard: 'hasMore',
            target: 'sending',
            reenter: true,
            actions: ['removeNotification', 'forgetFailures'],
          },
          { target: 'idle', actions: ['removeNotification', 'forgetFailures'] },
        ],
        failed: [
          { guard: 'isGone', target: 'suspended', actions: ['reportSuspension', 'forgetFailures'] },
          {
            guard: 'isHopelessWithMore',
            target: 'sending',
            reenter: true,
            actions: ['removeNotification', 'reportGivingUp', 'forgetFailures'],
          },
          {
            guard: 'isHopeless',
            target: 'idle',
            actions: ['removeNotification', 'reportGivingUp', 'forgetFailures'],
          },
          { target: 'backingOff', actions: ['reportFailure', 'countFailure'] },
        ],
      },
    },
    backingOff: {
      description: 'Waiting to try again. An urgent notification does not wait behind small news.',
      entry: 'drawBackoff',
      after: { backoffDelay: 'sending' },
      on: { queued: { guard: 'mayCutWaitShort', target: 'sending', actions: 'forgetFailures' } },
    },
    suspended: {
      description: 'The receiver no longer exists. Notifications are kept, and none is tried.',
      after: { suspension: 'sending' },
    },
  },
})

/** The wait that follows the failure just counted. */
export function outboxBackoff({ failures, lastFailure }: OutboxContext, random: number): number {
  const policy = lastFailure?.urgent ? URGENT_BACKOFF : BACKOFF
  return backoffDelay(policy, failures, random, lastFailure?.retryAfterMs)
}

function isHopeless(context: OutboxContext, event: OutboxEvent): boolean {
  if (event.type !== 'failed') return false
  const { failure } = event
  return failure.ageMs > MAX_NOTIFICATION_AGE_MS || refusalsAfter(context, failure) >= MAX_REFUSALS
}

function refusalsAfter({ refusals, lastFailure }: OutboxContext, failure: DeliveryFailure): number {
  const before = lastFailure?.notificationId === failure.notificationId ? refusals : 0
  return before + (failure.reason === 'refused' ? 1 : 0)
}
