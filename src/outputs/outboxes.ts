import { ConnectionPool } from '../../actors/http/dispatcher.ts'
import type { Environment } from '../../actors/source-actor.ts'
import type { RecordSpace } from '../store/records.ts'
import { Outbox, type OutboxRule } from './outbox.ts'
import type { OutboxEntry } from './queue.ts'
import { preload } from './send.ts'
import { SendLimit } from './send-limit.ts'

export interface OutboxesOptions {
  records: RecordSpace
  environment: Environment
  /** Aborting it closes every outbox. */
  signal: AbortSignal
  onError: (error: unknown) => void
}

const MAX_INSPECTED = 20

/** The outboxes of all rules. A rule has none until it has something to send. */
export class Outboxes {
  readonly #options: OutboxesOptions
  readonly #uninspected: Environment
  readonly #limit = new SendLimit()
  readonly #pool = new ConnectionPool()
  readonly #open = new Map<string, Outbox>()
  /** By rule id, what is stored for the rules that have no open outbox. */
  readonly #stored = new Map<string, OutboxEntry[]>()
  readonly #inspected = new Set<string>()

  constructor(options: OutboxesOptions) {
    this.#options = options
    this.#uninspected = { ...options.environment, inspect: undefined }
    for (const [key, value] of options.records.entries()) {
      if (!key.startsWith('outbox ')) continue
      const ruleId = key.slice('outbox '.length, key.lastIndexOf(' '))
      const entries = this.#stored.get(ruleId) ?? []
      entries.push(value as unknown as OutboxEntry)
      this.#stored.set(ruleId, entries)
    }
    const closeAll = (): void => {
      for (const id of this.#open.keys()) this.close(id)
      this.#pool.close()
    }
    options.signal.addEventListener('abort', closeAll, { once: true })
  }

  /** How many notifications have yet to be delivered. */
  get waiting(): number {
    return [...this.#open.values()].reduce((sum, outbox) => sum + outbox.waiting, 0)
  }

  /** The ids of the rules whose output no longer exists. */
  get suspended(): string[] {
    return [...this.#open].flatMap(([id, outbox]) => (outbox.suspended ? [id] : []))
  }

  /** Resolves when every outbox is empty, suspended or closed. */
  async emptied(): Promise<void> {
    await Promise.all([...this.#open.values()].map((outbox) => outbox.emptied()))
  }

  /** A rule's outbox, which is opened if need be. */
  of(rule: OutboxRule): Outbox {
    const known = this.#open.get(rule.id)
    if (known) return known
    const { records, signal, onError } = this.#options
    if (this.#inspected.size < MAX_INSPECTED) this.#inspected.add(rule.id)
    const environment = this.#inspected.has(rule.id) ? this.#options.environment : this.#uninspected
    const options = { rule, records, environment, limit: this.#limit, pool: this.#pool, onError }
    const outbox = new Outbox(options, this.#stored.get(rule.id))
    this.#stored.delete(rule.id)
    this.#open.set(rule.id, outbox)
    if (signal.aborted) this.close(rule.id)
    return outbox
  }

  /** Sends what is stored for a rule, if anything is. Call it when the rule starts to apply. */
  resume(rule: OutboxRule): void {
    preload(rule)
    if (this.#stored.has(rule.id)) this.of(rule)
  }

  /** Stops sending for a rule. What is waiting stays stored, for a later rule with the same id. */
  close(ruleId: string): void {
    const entries = this.#open.get(ruleId)?.close() ?? []
    if (entries.length > 0) this.#stored.set(ruleId, entries)
    this.#open.delete(ruleId)
    this.#inspected.delete(ruleId)
  }
}
