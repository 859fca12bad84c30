import { sleep } from '../../actors/clock.ts'
import { choosePolicy, startDeadline } from '../../actors/deadline.ts'
import { itemError, messageOf, NetworkError } from '../../actors/errors.ts'
import type { Environment } from '../../actors/source-actor.ts'
import { backoffDelay } from '../../machines/backoff.ts'
import type { Json } from '../../machines/report.ts'
import type { RecordSpace } from '../runtime/records.ts'
import type { Notification } from './notification.ts'
import type { Rule } from './rule.ts'
import { Refusal, send } from './send.ts'

export interface OutboxOptions {
  rule: Rule
  records: RecordSpace
  environment: Environment
  signal: AbortSignal
  onError: (error: unknown) => void
}

interface Letter {
  place: number
  notification: Notification
}

const BACKOFF = { initialMs: 1_000, maxMs: 300_000 }
const MAX_AGE_MS = 3 * 86_400_000
const MAX_REFUSALS = 3
const MAX_WAITING = 10_000

/** Delivers one rule's notifications at least once, and in order, so a lifting never overtakes its warning. */
export class Outbox {
  readonly #options: OutboxOptions
  readonly #prefix: string
  readonly #queue: Letter[]
  #working: Promise<void> | undefined

  constructor(options: OutboxOptions) {
    this.#options = options
    this.#prefix = `outbox ${options.rule.id} `
    this.#queue = [...options.records.entries()]
      .filter(([key]) => key.startsWith(this.#prefix))
      .map(([, letter]) => letter as unknown as Letter)
      .sort((a, b) => a.place - b.place)
    this.#wake()
  }

  get waiting(): number {
    return this.#queue.length
  }

  /** Resolves when nothing is waiting, or the signal has aborted. */
  async emptied(): Promise<void> {
    while (this.#working) await this.#working
  }

  add(notification: Notification): void {
    const { records, rule, onError } = this.#options
    const key = this.#prefix + notification.id
    if (records.get(key) !== undefined) return
    const letter = { place: (this.#queue.at(-1)?.place ?? 0) + 1, notification }
    records.set(key, letter as unknown as Json)
    // The first is being tried, so it is the second that makes room.
    for (const dropped of this.#queue.splice(1, this.#queue.push(letter) - MAX_WAITING)) {
      records.set(this.#prefix + dropped.notification.id, undefined)
      onError(
        new Error(
          `${rule.id}: over ${MAX_WAITING} are waiting; dropped "${dropped.notification.title}"`,
        ),
      )
    }
    this.#wake()
  }

  #wake(): void {
    if (this.#queue.length > 0) this.#working ??= this.#work()
  }

  async #work(): Promise<void> {
    const { records, signal, onError } = this.#options
    try {
      // Letters come in bursts, and one wait for the store covers all that are there by then.
      for (let saved = 0; this.#queue[0]; saved--) {
        const { notification } = this.#queue[0]
        if (saved === 0) {
          await Promise.resolve()
          saved = this.#queue.length
          await records.saved()
        }
        await this.#deliver(notification)
        records.set(this.#prefix + notification.id, undefined)
        this.#queue.shift()
      }
    } catch (error) {
      if (!signal.aborted) onError(error)
    }
    this.#working = undefined
  }

  /** Tries until the notification has arrived or is given up. Rejects only when the signal aborts. */
  async #deliver(notification: Notification): Promise<void> {
    const { rule, environment, signal, onError } = this.#options
    const { clock, random, deadlines } = environment
    for (let failures = 1, refusals = 0; ; failures++) {
      signal.throwIfAborted()
      try {
        const deadline = startDeadline(clock, choosePolicy(deadlines, rule.deadline), signal)
        return await send(rule, notification, deadline, clock.now())
      } catch (error) {
        signal.throwIfAborted()
        if (error instanceof Refusal) refusals += 1
        if (refusals >= MAX_REFUSALS || clock.now() - Date.parse(notification.at) > MAX_AGE_MS) {
          return onError(
            new Error(`${rule.id}: gave up on "${notification.title}": ${messageOf(error)}`),
          )
        }
        onError(itemError(rule.id, error))
        const retryAfterMs = error instanceof NetworkError ? error.retryAfterMs : 0
        await sleep(clock, backoffDelay(BACKOFF, failures, random(), retryAfterMs), signal)
      }
    }
  }
}
