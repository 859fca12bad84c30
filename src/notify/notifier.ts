import { isDeepStrictEqual } from 'node:util'
import { choosePolicy } from '../../actors/deadline.ts'
import { ClientError, messageOf } from '../../actors/errors.ts'
import type { LedgerChange } from '../../machines/group.ts'
import type { RecordSpace } from '../store/records.ts'
import { DEFAULT_RECENT_MS, type Subscriber } from './assessor.ts'
import { Dispatcher, type DispatcherOptions } from './dispatcher.ts'
import { checkRules, type NotifyRule, type Rule } from './rule.ts'

/**
 * Holds the rules, and shows them the groups that have changed. A group waits while one of its
 * sources is part of the way through a message, so that a warning is not told when its lifting is
 * further down the same list, and the segments of one event are told as one.
 */
export class Notifier {
  readonly #options: DispatcherOptions
  /** By name, or by the id that an unnamed rule has among those that it came with. */
  readonly #rules = new Map<string, Rule>()
  /** The keys of the rules that the runtime itself has added. */
  readonly #internal = new Set<string>()
  /** Present while this node is the one that notifies. */
  #dispatcher: Dispatcher | undefined
  /** By key, the id that a rule runs under, where that differs. */
  readonly #ids = new Map<string, string>()
  readonly #due = new Set<string>()
  /** The rules that have yet to be shown what is held. */
  #joining = new Set<Subscriber>()
  /** For each source that is reading, the groups that wait for it. */
  readonly #reading = new Map<string, Set<string>>()

  constructor(rules: readonly NotifyRule[], options: DispatcherOptions) {
    this.#options = options
    for (const rule of this.#check(rules)) this.#rules.set(rule.id, rule)
    options.places?.onChange((names) => this.#join(this.#dispatcher?.relocate(names) ?? []))
  }

  get rules(): Rule[] {
    return [...this.#rules.values()]
  }

  get hasRules(): boolean {
    return this.#rules.size > 0
  }

  /** How many notifications have yet to be delivered. */
  get waiting(): number {
    return this.#dispatcher?.outboxes.waiting ?? 0
  }

  /** The ids of the rules whose output no longer exists. */
  get suspended(): string[] {
    return this.#dispatcher?.outboxes.suspended ?? []
  }

  /** Resolves when all that is due has been delivered or given up. */
  async emptied(): Promise<void> {
    this.#considerDue()
    await this.#dispatcher?.outboxes.emptied()
  }

  /** Applies the rules until the signal aborts. It begins with what is held, in case any was missed. */
  run(records: RecordSpace, signal: AbortSignal): void {
    if (signal.aborted) return
    const dispatcher = new Dispatcher(this.#options, records, signal)
    this.#dispatcher = dispatcher
    const stop = (): void => {
      if (this.#dispatcher === dispatcher) this.#dispatcher = undefined
    }
    signal.addEventListener('abort', stop, { once: true })
    this.#joining.clear()
    this.#ids.clear()
    this.#start(this.rules)
    if (this.hasRules) dispatcher.reportOrphans()
    this.#considerDue()
  }

  /** Adds a rule, or replaces the one of that name, which keeps its record of what was told. */
  addRule(given: NotifyRule & { name: string }, { internal = false } = {}): void {
    const [rule] = this.#check([given]) as [Rule]
    if (rule.name === undefined) throw new ClientError('a rule that is added needs a name')
    this.#rules.set(rule.id, rule)
    if (internal) this.#internal.add(rule.id)
    const id = this.#ids.get(rule.id) ?? rule.id
    if (this.#dispatcher) this.#join([this.#dispatcher.add({ ...rule, id })])
  }

  removeRule(name: string): void {
    if (!this.#rules.delete(name)) throw new ClientError(`no rule is named "${name}"`)
    this.#internal.delete(name)
    this.#dispatcher?.remove(this.#ids.get(name) ?? name)
    this.#ids.delete(name)
  }

  /** Replaces all the user's rules, as a restart with other rules would. A bad rule changes nothing. */
  setRules(given: readonly NotifyRule[]): void {
    const before = this.rules.filter(({ id }) => !this.#internal.has(id))
    const rules = this.#check(given)
    if (isDeepStrictEqual(before, rules)) return
    const running = before.map(({ id }) => this.#ids.get(id) ?? id)
    for (const { id } of before) {
      this.#rules.delete(id)
      this.#ids.delete(id)
    }
    for (const rule of rules) this.#rules.set(rule.id, rule)
    const kept = new Set(this.#start(rules))
    for (const id of running) if (!kept.has(id)) this.#dispatcher?.remove(id)
  }

  /** Refuses to let a place go while a rule names it, since that rule would fall silent. */
  checkUnused(place: string): void {
    const user = this.rules.find(({ id, when }) => when.at === place && !this.#internal.has(id))
    if (user)
      throw new ClientError(`the rule ${user.id} is on the place "${place}"; remove it first`)
  }

  note(changes: readonly LedgerChange[]): void {
    const dispatcher = this.#dispatcher
    if (!dispatcher) return
    for (const [index, change] of changes.entries()) {
      if (change.type !== 'group') continue
      if (change.kind === 'removed') dispatcher.forget(change.group)
      else if (this.hasRules) {
        const cause = changes[index - 1]
        const isFounder =
          change.kind === 'created' && cause?.type === 'report' && cause.groupId === change.group.id
        if (!isFounder || !dispatcher.isOldQuake(cause.report)) this.#due.add(change.group.id)
      }
    }
    this.#considerDue()
  }

  setReading(source: string, reading: boolean): void {
    if (reading === this.#reading.has(source)) return
    if (reading) return void this.#reading.set(source, new Set())
    for (const id of this.#reading.get(source) ?? []) this.#due.add(id)
    this.#reading.delete(source)
    this.#considerDue()
  }

  #check(given: readonly NotifyRule[]): Rule[] {
    const { environment, places } = this.#options
    const rules = checkRules(given)
    for (const { id, deadline, when } of rules) {
      choosePolicy(environment.deadlines, deadline)
      try {
        if (when.at !== undefined) places?.locate(when.at)
      } catch (error) {
        throw new ClientError(`bad notify rules: ${id}: ${messageOf(error)}`)
      }
    }
    return rules
  }

  /** Returns the ids that the rules run under. */
  #start(rules: Rule[]): string[] {
    const dispatcher = this.#dispatcher
    if (!dispatcher) return []
    const identified = dispatcher.identify(rules)
    for (const [index, { id }] of identified.entries()) {
      const { id: key } = rules[index] as Rule
      if (id !== key) this.#ids.set(key, id)
    }
    this.#join(identified.map((rule) => dispatcher.add(rule)))
    return identified.map(({ id }) => id)
  }

  /** Rules that are added in one go are shown what is held in one go. */
  #join(subscribers: Subscriber[]): void {
    if (this.#joining.size === 0) queueMicrotask(() => this.#considerDue())
    for (const subscriber of subscribers) this.#joining.add(subscriber)
  }

  #considerDue(): void {
    if (this.#due.size === 0 && this.#joining.size === 0) return
    const [joining, due] = [this.#joining, [...this.#due]]
    this.#joining = new Set()
    this.#due.clear()
    try {
      if (joining.size > 0) {
        // What has just come is news to a rule that has just come, too.
        const held = this.#held(joining)
        for (const id of due) held.delete(id)
        this.#dispatcher?.consider(this.#ready(held), joining)
      }
      for (const subscriber of joining) subscriber.isNew = false
      this.#dispatcher?.consider(this.#ready(due))
    } catch (error) {
      this.#options.onError(error)
    }
  }

  /** The groups that may be news to some rules, or owe them an ending. */
  #held(subscribers: ReadonlySet<Subscriber>): Set<string> {
    let recentMs = 0
    for (const { rule } of subscribers)
      recentMs = Math.max(recentMs, rule.recentMs ?? DEFAULT_RECENT_MS)
    const { ledger, environment } = this.#options
    return new Set([
      ...ledger.activeIds(environment.clock.now() - recentMs),
      ...(this.#dispatcher?.recordedGroups() ?? []),
    ])
  }

  /** Sets aside the groups that must wait for a source, and returns the rest. */
  #ready(groupIds: Iterable<string>): string[] {
    if (this.#reading.size === 0) return [...groupIds]
    return [...groupIds].filter((id) => {
      const reports = this.#options.ledger.standing(id)?.units.flatMap((unit) => unit.reports)
      const busy = reports?.find(({ source }) => this.#reading.has(source))
      if (busy) this.#reading.get(busy.source)?.add(id)
      return !busy
    })
  }
}
