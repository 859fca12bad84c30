import { choosePolicy } from '../../actors/deadline.ts'
import type { Environment } from '../../actors/source-actor.ts'
import type { LedgerChange } from '../../machines/group.ts'
import type { Ledger } from '../../machines/ledger/ledger.ts'
import type { RecordSpace } from '../runtime/records.ts'
import type { Freshness } from '../runtime/runtime.ts'
import type { Provenance } from '../runtime/store.ts'
import { reportsOf } from '../runtime/views.ts'
import { Wording } from '../wording/card.ts'
import { checkRules, type NotifyRule, type Rule } from './rule.ts'
import { Teller } from './teller.ts'

export interface NotifierOptions {
  environment: Environment
  locale: string
  ledger: Ledger<Provenance>
  freshness: () => Freshness
  /** Brings the ledger up to date. */
  flush: () => void
  onError: (error: unknown) => void
}

const MAX_LISTEN_PERIOD_MS = 5_000

/**
 * Shows changed groups to the rules. A group waits while one of its sources is part of the way
 * through a message, so a warning is not told when its lifting is further down the same list.
 */
export class Notifier {
  readonly #rules: Rule[]
  readonly #options: NotifierOptions
  #tellers: Teller[] = []
  readonly #due = new Set<string>()
  /** For each source that is reading, the groups that wait for it. */
  readonly #reading = new Map<string, string[]>()
  #planned = false

  constructor(rules: readonly NotifyRule[], options: NotifierOptions) {
    this.#rules = checkRules(rules)
    this.#options = options
    for (const { deadline } of this.#rules) choosePolicy(options.environment.deadlines, deadline)
  }

  /** How many notifications have yet to be delivered. */
  get waiting(): number {
    return this.#tellers.reduce((sum, { outbox }) => sum + outbox.waiting, 0)
  }

  /** Resolves when all that is due has been delivered or given up. */
  async emptied(): Promise<void> {
    this.#considerDue()
    await Promise.all(this.#tellers.map(({ outbox }) => outbox.emptied()))
  }

  /** Applies the rules until the signal aborts. It begins with every group, in case any was missed. */
  run(records: RecordSpace, signal: AbortSignal): void {
    if (this.#rules.length === 0 || signal.aborted) return
    const { environment, ledger, locale, onError } = this.#options
    const wording = new Wording(locale)
    this.#tellers = this.#rules.map(
      (rule) => new Teller({ rule, records, environment, signal, ledger, wording, onError }),
    )
    signal.addEventListener('abort', () => (this.#tellers = []), { once: true })
    this.#listenForDeafness(signal)
    for (const id of ledger.groupIds()) this.#due.add(id)
    this.#considerDue()
  }

  note(changes: readonly LedgerChange[]): void {
    if (this.#tellers.length === 0) return
    for (const change of changes) {
      if (change.type !== 'group') continue
      if (change.kind !== 'removed') this.#due.add(change.group.id)
      else for (const teller of this.#tellers) teller.forget(change.group.units)
    }
    if (this.#planned) return
    this.#planned = true
    queueMicrotask(() => {
      this.#planned = false
      this.#considerDue()
    })
  }

  setReading(source: string, reading: boolean): void {
    if (this.#rules.length === 0 || reading === this.#reading.has(source)) return
    if (reading) return void this.#reading.set(source, [])
    for (const id of this.#reading.get(source) ?? []) this.#due.add(id)
    this.#reading.delete(source)
    this.#considerDue()
  }

  #considerDue(): void {
    if (this.#due.size === 0) return
    this.#options.flush()
    for (const id of this.#due) {
      this.#due.delete(id)
      const group = this.#options.ledger.standing(id)
      const busy = group && reportsOf(group).find(({ source }) => this.#reading.has(source))
      try {
        if (busy) this.#reading.get(busy.source)?.push(id)
        else if (group) for (const teller of this.#tellers) teller.consider(group)
      } catch (error) {
        this.#options.onError(error)
      }
    }
  }

  /** Looks at intervals rather than at each change, so that a flapping source counts as deaf. */
  #listenForDeafness(signal: AbortSignal): void {
    const { clock } = this.#options.environment
    const shortest = Math.min(...this.#rules.map(({ when }) => when.deafForMs ?? Infinity))
    if (shortest === Infinity) return
    let timer: unknown
    const listen = (): void => {
      const { sources } = this.#options.freshness()
      for (const teller of this.#tellers) teller.listenTo(sources)
      timer = clock.setTimeout(listen, Math.min(shortest / 4, MAX_LISTEN_PERIOD_MS))
    }
    listen()
    signal.addEventListener('abort', () => clock.clearTimeout(timer), { once: true })
  }
}
