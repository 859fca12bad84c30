import { assign, createActor, fromCallback, type Actor } from 'xstate'
import type { Environment } from '../../actors/source-actor.ts'
import { outboxBackoff, outboxMachine, type OutboxEvent } from '../../machines/outbox-machine.ts'

/** What the outbox chart does to the world. */
export interface OutboxEffects {
  /** Tries the next notification, and sends the chart the outcome unless the signal aborts. */
  attempt(signal: AbortSignal, send: (event: OutboxEvent) => void): void
  removeNotification(): void
  reportFailure(): void
  reportGivingUp(): void
  reportSuspension(): void
  random(): number
}

export type OutboxActor = Actor<typeof outboxMachine>

/** By XState system, of which each outbox has its own, so that all can share one machine. */
const effects = new WeakMap<object, OutboxEffects>()
const effectsOf = (system: object): OutboxEffects => effects.get(system) as OutboxEffects

/** Every attempt ends in an abort, and a new reason for each would need a stack trace. */
const ENDED = new DOMException('the attempt has ended', 'AbortError')

const machine = outboxMachine.provide({
  actors: {
    attempt: fromCallback(({ system, sendBack }) => {
      const controller = new AbortController()
      effectsOf(system).attempt(controller.signal, sendBack)
      return () => controller.abort(ENDED)
    }),
  },
  actions: {
    removeNotification: ({ system }) => effectsOf(system).removeNotification(),
    reportFailure: ({ system }) => effectsOf(system).reportFailure(),
    reportGivingUp: ({ system }) => effectsOf(system).reportGivingUp(),
    reportSuspension: ({ system }) => effectsOf(system).reportSuspension(),
    drawBackoff: assign({
      backoffMs: ({ context, system }) => outboxBackoff(context, effectsOf(system).random()),
    }),
  },
})

/** Starts the outbox chart as a root actor. */
export function startOutboxActor(
  id: string,
  { clock, inspect }: Pick<Environment, 'clock' | 'inspect'>,
  bound: OutboxEffects,
): OutboxActor {
  const actor = createActor(machine, { id, clock, inspect })
  effects.set(actor.system, bound)
  return actor.start()
}
