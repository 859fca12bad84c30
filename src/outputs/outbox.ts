import { choosePolicy, startDeadline, type DeadlineChoice } from '../../actors/deadline.ts'
import { ClientError, itemError, messageOf, NetworkError } from '../../actors/errors.ts'
import type { ConnectionPool } from '../../actors/http/dispatcher.ts'
import type { Environment } from '../../actors/source-actor.ts'
import { MAX_NOTIFICATION_AGE_MS, type OutboxEvent } from '../../machines/outbox-machine.ts'
import type { Json } from '../../machines/report.ts'
import type { RecordSpace } from '../store/records.ts'
import { GoneError, RefusedError } from './answers.ts'
import type { Notification } from './notification.ts'
import { startOutboxActor, type OutboxActor } from './outbox-actor.ts'
import { hostOf, type Outputs } from './output.ts'
import { OutboxQueue, type OutboxEntry } from './queue.ts'
import type { Release, SendLimit } from './send-limit.ts'
import { send } from './send.ts'

/** What delivery needs to know of a rule. */
export interface OutboxRule extends Outputs {
  id: string
  deadline?: DeadlineChoice
}

export interface OutboxOptions {
  rule: OutboxRule
  records: RecordSpace
  /** With `inspect`, the actor stays while the outbox is idle, so that it can be watched. */
  environment: Environment
  limit: SendLimit
  pool: ConnectionPool
  onError: (error: unknown) => void
}

const MAX_WAITING = 10_000

/**
 * Delivers one rule's notifications at least once, as the outbox chart directs. It has an actor
 * only while it has work, and makes it only once the work is stored and there is a slot to send in.
 */
export class Outbox {
  readonly #options: OutboxOptions
  readonly #queue: OutboxQueue
  #actor: OutboxActor | undefined
  /** The slot for the first attempt, from when it is asked for until that attempt takes it. */
  #firstSlot: Promise<Release> | undefined
  /** The entry of the latest attempt, and why that failed. */
  #attempt: { entry: OutboxEntry; error?: unknown } | undefined
  /** Resolves once all that has been queued is stored. */
  #saved: Promise<unknown> = Promise.resolve()
  #savedPlace = 0
  #onEmptied: (() => void)[] = []
  #closed = false

  constructor(options: OutboxOptions, stored: readonly OutboxEntry[] = []) {
    this.#options = options
    this.#queue = new OutboxQueue(stored)
    if (stored.length === 0) return
    this.#save()
    this.#wake()
  }

  /** How many notifications have yet to be delivered. */
  get waiting(): number {
    return this.#queue.entries.size
  }

  get suspended(): boolean {
    return this.#actor?.getSnapshot().matches('suspended') ?? false
  }

  /** Resolves when nothing is waiting, or the outbox is suspended or closed. */
  async emptied(): Promise<void> {
    if (this.waiting === 0 || this.suspended || this.#closed) return
    await new Promise<void>((resolve) => this.#onEmptied.push(resolve))
  }

  /** Stores a notification and sends it, unless one with its id is already waiting. */
  add(notification: Notification): void {
    const { records, limit } = this.#options
    const key = this.#keyOf(notification)
    if (records.get(key) !== undefined) return
    records.set(key, this.#queue.push(notification) as unknown as Json)
    this.#save()
    if (this.waiting > MAX_WAITING) this.#makeRoom()
    if (notification.urgent && this.waiting > 1) limit.promote(this.#host, this.#queue)
    this.#wake()
  }

  /** Stops sending. What is waiting stays stored, and is returned. */
  close(): OutboxEntry[] {
    this.#closed = true
    this.#actor?.stop()
    for (const resolve of this.#onEmptied.splice(0)) resolve()
    return [...this.#queue.entries]
  }

  get #host(): string {
    return hostOf(this.#options.rule) ?? 'callback'
  }

  #wake(): void {
    if (this.#closed) return
    if (this.#actor) return this.#actor.send({ type: 'queued', urgent: this.#queue.hasUrgent })
    if (this.#firstSlot) return
    this.#firstSlot = this.#saved.then(() => this.#acquireSlot())
    this.#firstSlot
      .then((release) => (this.#closed ? release() : this.#startActor()))
      .catch((error: unknown) => {
        this.#firstSlot = undefined
        if (!this.#closed) this.#options.onError(error)
      })
  }

  #startActor(): void {
    const { rule, environment, onError } = this.#options
    const cause = (): unknown => this.#attempt?.error
    const actor = startOutboxActor(`outbox ${rule.id}`, environment, {
      attempt: (signal, sendBack) => void this.#tryNext(signal, sendBack),
      removeNotification: () => this.#attempt && this.#remove(this.#attempt.entry),
      reportFailure: () => onError(itemError(rule.id, cause())),
      reportGivingUp: () => {
        const title = this.#attempt?.entry.notification.title
        onError(new Error(`${rule.id}: gave up on "${title}": ${messageOf(cause())}`))
      },
      reportSuspension: () => this.#reportSuspension(cause()),
      random: environment.random,
    })
    actor.subscribe(({ value }) => {
      if (value !== 'idle' && value !== 'suspended') return
      if (this.waiting > 0 && value === 'idle') return
      for (const resolve of this.#onEmptied.splice(0)) resolve()
      if (value === 'suspended' || environment.inspect) return
      actor.stop()
      this.#actor = this.#attempt = undefined
    })
    this.#actor = actor
    this.#wake()
  }

  async #tryNext(signal: AbortSignal, sendBack: (event: OutboxEvent) => void): Promise<void> {
    const { rule, environment, pool } = this.#options
    const { clock, deadlines } = environment
    const slot = this.#firstSlot ?? this.#acquireSlot()
    this.#firstSlot = undefined
    const release = await slot
    const entry = this.#queue.next()
    if (!entry || signal.aborted) return release()

    const { notification } = entry
    const urgent = this.#queue.hasUrgent
    this.#attempt = { entry }
    try {
      if (entry.place > this.#savedPlace) await this.#saved
      signal.throwIfAborted()
      const deadline = startDeadline(clock, choosePolicy(deadlines, rule.deadline), signal)
      await send(rule, notification, deadline, clock.now(), pool)
      if (!signal.aborted) sendBack({ type: 'delivered', more: this.waiting > 1 })
    } catch (error) {
      if (signal.aborted) return
      this.#attempt = { entry, error }
      const failure = {
        reason: reasonOf(error),
        notificationId: notification.id,
        ageMs: this.#ageOf(entry),
        urgent,
        retryAfterMs: error instanceof NetworkError ? error.retryAfterMs : undefined,
      }
      sendBack({ type: 'failed', failure, more: this.waiting > 1 })
      // The chart could not act on an urgent notification that was queued during the attempt.
      if (!urgent && this.#queue.hasUrgent) this.#wake()
    } finally {
      release()
    }
  }

  #acquireSlot(): Promise<Release> {
    return this.#options.limit.acquire(this.#host, this.#queue)
  }

  #save(): void {
    const { lastPlace } = this.#queue
    this.#saved = this.#options.records.saved().then(() => (this.#savedPlace = lastPlace))
    // Only an attempt has to hear that the wait has failed, and there may be none.
    this.#saved.catch(() => {})
  }

  #makeRoom(): void {
    const { rule, onError } = this.#options
    const dropped = this.#queue.leastUrgent(this.#attempt?.entry)
    if (!dropped) return
    this.#remove(dropped)
    const { title } = dropped.notification
    onError(new Error(`${rule.id}: over ${MAX_WAITING} are waiting; dropped "${title}"`))
  }

  /** Also drops what is too old to send, except the newest, with which the next try is made. */
  #reportSuspension(cause: unknown): void {
    const { rule, onError } = this.#options
    for (const entry of [...this.#queue.entries].slice(0, -1)) {
      if (this.#ageOf(entry) > MAX_NOTIFICATION_AGE_MS) this.#remove(entry)
    }
    const advice =
      'the output no longer exists, so it is suspended for three days. Its notifications are ' +
      "kept: fix the rule's URL or token, then reload or restart"
    onError(new ClientError(`${rule.id}: ${messageOf(cause)}; ${advice}`))
  }

  #remove(entry: OutboxEntry): void {
    this.#queue.remove(entry)
    this.#options.records.set(this.#keyOf(entry.notification), undefined)
  }

  #ageOf({ notification }: OutboxEntry): number {
    return this.#options.environment.clock.now() - Date.parse(notification.at)
  }

  #keyOf({ id }: Notification): string {
    return `outbox ${this.#options.rule.id} ${id}`
  }
}

function reasonOf(error: unknown): 'gone' | 'refused' | 'temporary' {
  if (error instanceof GoneError) return 'gone'
  return error instanceof RefusedError ? 'refused' : 'temporary'
}
