import { assign, cancel, enqueueActions, fromCallback, setup } from 'xstate'
import type { Sealed } from './sealed.ts'

/** How often the supervisor restarts a source that faults with a reportable error. */
export interface RestartPolicy {
  /** Restarts allowed within `windowMs`. After that the source stays faulted. */
  max: number
  windowMs: number
  /** The wait before each restart. */
  delayMs: number
}

export const defaultRestarts: RestartPolicy = { max: 3, windowMs: 600_000, delayMs: 1_000 }

/** The events that change the ledger. Reports travel sealed in `data`, out of an inspector's sight. */
type LedgerEvent = { data?: Sealed } & (
  | { type: 'load' }
  | { type: 'reports'; count: number }
  | { type: 'tick' }
  | { type: 'dismiss'; reportIds: readonly string[] }
  | { type: 'reassess'; keyType: string }
  | { type: 'forget'; at: number }
  | { type: 'replace' }
)

export type SupervisorEvent =
  | LedgerEvent
  /** These two are sent only while an inspector is attached, for it to show. */
  | { type: 'group.merged' | 'group.split'; group: string; from: string[] }
  | { type: 'start' }
  | { type: 'stop' }
  | { type: 'drained' }
  | { type: 'schedule'; inMs: number }
  | { type: 'source.faulted'; source: string; reportable: boolean; recentRestarts: number }
  | { type: 'source.commanded'; source: string }
  | { type: 'source.restartDue'; source: string }

export interface SupervisorContext {
  restarts: RestartPolicy
  /** Until the next report expires or the next group may be forgotten. */
  sweepInMs: number
}

/** Timers do not notice a clock being set, so the time is looked at this often at least. */
const MAX_SWEEP_MS = 60_000

const sourceOf = (event: SupervisorEvent): string => ('source' in event ? event.source : '')

const changeLedger = { actions: ['updateLedger', 'emitChanges', 'planSweep'] } as const

/**
 * The life of the runtime, and the only way into the ledger: each event that changes it is answered
 * by one emitted `changes`. Sources and reports are too many for a context, so they stay outside,
 * behind the actions and the actor `drain`.
 */
export const supervisorMachine = setup({
  types: {
    context: {} as SupervisorContext,
    events: {} as SupervisorEvent,
    emitted: {} as { type: 'changes'; count: number; data: Sealed },
    input: {} as { restarts?: RestartPolicy } | undefined,
  },
  actors: {
    drain: fromCallback(() => {}),
  },
  guards: {
    mayRestart: ({ context, event }) =>
      event.type === 'source.faulted' &&
      event.reportable &&
      event.recentRestarts < context.restarts.max,
  },
  delays: {
    nextSweep: ({ context }) => Math.min(context.sweepInMs, MAX_SWEEP_MS),
    restartDelay: ({ context }) => context.restarts.delayMs,
  },
  actions: {
    startSources: () => {},
    stopSources: () => {},
    restartSource: () => {},
    sweep: () => {},
    updateLedger: () => {},
    emitChanges: () => {},
    planSweep: () => {},
    // A schedule is good for one sweep. Kept, a short one would have the timer spin.
    noteSchedule: assign({
      sweepInMs: ({ event }) => (event.type === 'schedule' ? event.inMs : MAX_SWEEP_MS),
    }),
    planRestart: enqueueActions(({ enqueue, event }) => {
      const source = sourceOf(event)
      // XState would keep a second timer of the same id, and lose the means to clear the first.
      enqueue.cancel(source)
      enqueue.raise({ type: 'source.restartDue', source }, { id: source, delay: 'restartDelay' })
    }),
    dropRestart: cancel(({ event }) => sourceOf(event)),
  },
}).createMachine({
  id: 'supervisor',
  context: ({ input }) => ({
    restarts: input?.restarts ?? defaultRestarts,
    sweepInMs: MAX_SWEEP_MS,
  }),
  initial: 'idle',
  on: {
    reports: changeLedger,
    tick: changeLedger,
    dismiss: changeLedger,
    reassess: changeLedger,
    forget: changeLedger,
    replace: changeLedger,
  },
  states: {
    idle: {
      on: { load: changeLedger, start: 'running', stop: 'stopping' },
    },
    running: {
      entry: 'startSources',
      exit: 'stopSources',
      on: {
        stop: 'stopping',
        'source.faulted': { guard: 'mayRestart', actions: 'planRestart' },
        'source.commanded': { actions: 'dropRestart' },
        'source.restartDue': { actions: 'restartSource' },
      },
      initial: 'watching',
      states: {
        watching: {
          description: 'Holds the one timer for expiry and retention.',
          on: { schedule: { target: 'watching', reenter: true, actions: 'noteSchedule' } },
          after: {
            nextSweep: {
              target: 'watching',
              reenter: true,
              actions: ['noteSchedule', 'sweep', 'emitChanges', 'planSweep'],
            },
          },
        },
      },
    },
    stopping: {
      description: 'Sources are stopped. Writes that have begun finish.',
      invoke: { id: 'drain', src: 'drain' },
      on: { drained: 'stopped' },
    },
    stopped: { type: 'final' },
  },
})
