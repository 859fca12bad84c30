import { ClientError } from '../../actors/errors.ts'
import type { Environment, SourceStatus } from '../../actors/source-actor.ts'
import type { GroupOutline } from '../../machines/group.ts'
import type { LedgerReader } from '../../machines/ledger/ledger.ts'
import type { Interest } from '../../machines/notice/interest.ts'
import { situationOf, type Situation } from '../../machines/notice/situation.ts'
import { isCancellation, type HeldReport } from '../../machines/report.ts'
import { Outboxes } from '../outputs/outboxes.ts'
import type { Places } from '../places/index.ts'
import { timeOf } from '../reports/filter.ts'
import type { RecordSpace } from '../store/records.ts'
import type { Provenance } from '../store/store.ts'
import { Assessor, DEFAULT_RECENT_MS, type Subscriber } from './assessor.ts'
import { Composer } from './compose.ts'
import { DeafnessWatch } from './deafness.ts'
import { Digests } from './digests.ts'
import { RuleIndex } from './rule-index.ts'
import { RuleRegistry } from './rule-registry.ts'
import { wants, watchesGroups, type Rule } from './rule.ts'

export interface DispatcherOptions {
  environment: Environment
  locale: string
  /** The zone of times in notifications, unless the rule's place has one. Default: the issuer's. */
  timeZone?: string | undefined
  ledger: LedgerReader<Provenance>
  places?: Pick<Places, 'get' | 'locate' | 'outline' | 'onChange'>
  inCluster?: boolean
  freshness: () => { sources: SourceStatus[] }
  onError: (error: unknown) => void
}

/**
 * Applies the rules for as long as this node is the one that notifies. It finds the rules that a
 * group concerns, has them assessed, and passes what they tell on to their outboxes.
 */
export class Dispatcher {
  readonly outboxes: Outboxes
  readonly #options: DispatcherOptions
  readonly #records: RecordSpace
  readonly #registry: RuleRegistry
  readonly #assessor: Assessor
  readonly #digests: Digests
  readonly #deafness: DeafnessWatch
  readonly #index: RuleIndex<Subscriber>
  readonly #subscribers = new Map<string, Subscriber>()
  readonly #outlineOf: Interest['outlineOf']
  /** The furthest that any rule has looked back. */
  #recentMs = 0

  constructor(options: DispatcherOptions, records: RecordSpace, signal: AbortSignal) {
    const { environment, ledger, places, onError, inCluster = false } = options
    const { clock } = environment
    const composer = new Composer(options.locale, options.timeZone)
    this.#options = options
    this.#records = records
    this.#outlineOf = (code) => places?.outline(code)?.geometry
    this.#index = new RuleIndex(this.#outlineOf)
    this.#registry = new RuleRegistry(records)
    this.outboxes = new Outboxes({ records, environment, signal, onError })
    this.#digests = new Digests({
      clock,
      records,
      zoneOf: ({ id }) => this.#subscribers.get(id)?.interest.place?.timeZone ?? options.timeZone,
      send: (rule, notification) => this.outboxes.of(rule).add(notification),
      sumUp: (rule, held) => composer.digest(rule, held, clock.now()),
    })
    this.#assessor = new Assessor({
      environment,
      ledger,
      records,
      composer,
      inCluster,
      notify: (rule, notification) => this.#digests.offer(rule, notification),
    })
    this.#deafness = new DeafnessWatch({
      clock,
      records,
      sources: () => options.freshness().sources,
      notify: (rule, kind, source, since) => {
        const notification = composer.sourceNews(rule, kind, source, { since, now: clock.now() })
        if (wants(rule, kind)) this.outboxes.of(rule).add(notification)
      },
    })
    signal.addEventListener('abort', () => this.#stop(), { once: true })
  }

  /** Gives rules the ids under which they have run before. */
  identify(rules: readonly Rule[]): Rule[] {
    return this.#registry.identify(rules)
  }

  /** Begins to apply a rule, in place of any with its id. It has yet to be shown what is held. */
  add(rule: Rule): Subscriber {
    const { at } = rule.when
    const isNew = this.#subscribers.get(rule.id)?.isNew ?? !this.#registry.knows(rule.id)
    this.#retire(rule.id)
    const interest: Interest = {
      when: rule.when,
      place: at === undefined ? undefined : this.#options.places?.get(at),
      magnitudeStep: rule.magnitudeStep ?? 0.5,
      outlineOf: this.#outlineOf,
    }
    const subscriber = { rule, interest, isNew }
    this.#subscribers.set(rule.id, subscriber)
    this.#recentMs = Math.max(this.#recentMs, rule.recentMs ?? DEFAULT_RECENT_MS)
    this.#registry.register(rule, this.#options.environment.clock.now())
    if (watchesGroups(rule)) this.#index.add(subscriber)
    this.outboxes.resume(rule)
    this.#digests.resume(rule)
    this.#deafness.add(rule)
    return subscriber
  }

  /** What the rule has told stays on record for as long as its groups are held. */
  remove(id: string): void {
    this.#retire(id)
    this.#registry.unregister(id)
  }

  /** Looks places up again. Returns the rules on them, which have yet to be shown what is held. */
  relocate(names: readonly string[]): Subscriber[] {
    const changed = new Set<string | undefined>(names)
    const moved = [...this.#subscribers.values()].filter(({ rule }) => changed.has(rule.when.at))
    for (const subscriber of moved) {
      this.#index.delete(subscriber)
      const place = this.#options.places?.get(subscriber.rule.when.at ?? '')
      subscriber.interest = { ...subscriber.interest, place }
      this.#index.add(subscriber)
    }
    return moved
  }

  /** Says which queues belong to no rule, since nothing would ever send them. */
  reportOrphans(): void {
    const counts = new Map<string, number>()
    for (const [key] of this.#records.entries()) {
      const [kind, id = ''] = key.split(' ')
      if (kind === 'outbox' && !this.#subscribers.has(id)) counts.set(id, (counts.get(id) ?? 0) + 1)
    }
    for (const [id, count] of counts) {
      const advice = `to have them sent, give a rule the name "${id}"`
      const error = `${count} notifications wait for the rule ${id}, which is gone; ${advice}`
      this.#options.onError(new ClientError(error))
    }
  }

  /** The ids of the groups that any rule has told something of. */
  recordedGroups(): string[] {
    const { ledger } = this.#options
    return this.#assessor
      .recordedUnits()
      .flatMap((unit) => ledger.placeOf(unit.slice(1))?.groupId ?? [])
  }

  /**
   * Whether a report is a plain quake that is too old for every rule. A catalogue brings thousands
   * of these at once, and assessing their new groups would hold up an early warning.
   */
  isOldQuake(report: HeldReport): boolean {
    const { hazard, state, areas, lifted } = report
    if (hazard !== 'earthquake' || state !== 'current' || areas) return false
    if (lifted || isCancellation(report)) return false
    return this.#options.environment.clock.now() - timeOf(report) > this.#recentMs
  }

  /** Assesses groups, for all the rules that they concern or only for some. */
  consider(groupIds: Iterable<string>, only?: ReadonlySet<Subscriber>): void {
    const { warnings, waiting } = this.#assessor
    // All are listed first, since a warning in one group can hold back the lifting in another.
    const situations = this.#situationsOf(groupIds)
    const matters = new Set(situations.flatMap((each) => warnings.update(each)))
    for (const situation of situations) this.#assess(situation, only)

    const released = [...matters].flatMap((matter) => [...(waiting.get(matter) ?? [])])
    for (const matter of matters) waiting.delete(matter)
    for (const situation of this.#situationsOf(released)) this.#assess(situation)
  }

  forget(group: GroupOutline): void {
    this.#assessor.warnings.remove(group.id)
    this.#assessor.forget(group.units)
  }

  #assess(situation: Situation, only?: ReadonlySet<Subscriber>): void {
    const concerned = only?.size === 1 ? new Set(only) : this.#index.find(situation)
    for (const id of only?.size === 1 ? [] : this.#assessor.followersOf(situation)) {
      const subscriber = this.#subscribers.get(id)
      if (subscriber) concerned.add(subscriber)
    }
    for (const subscriber of concerned) {
      if ((only && !only.has(subscriber)) || !watchesGroups(subscriber.rule)) continue
      try {
        this.#assessor.assess(subscriber, situation)
      } catch (error) {
        this.#options.onError(error)
      }
    }
  }

  #situationsOf(groupIds: Iterable<string>): Situation[] {
    const { ledger } = this.#options
    const found = new Map<string, Situation>()
    for (const id of groupIds) {
      const group = found.has(id) ? undefined : ledger.standing(id)
      if (group)
        found.set(
          group.id,
          situationOf(group, () => ledger.group(id)),
        )
    }
    return [...found.values()]
  }

  #retire(id: string): void {
    const subscriber = this.#subscribers.get(id)
    if (!subscriber) return
    this.#subscribers.delete(id)
    this.#index.delete(subscriber)
    this.#digests.pause(id)
    this.#deafness.delete(id)
    this.outboxes.close(id)
  }

  #stop(): void {
    for (const id of this.#subscribers.keys()) {
      this.#digests.pause(id)
      this.#deafness.delete(id)
    }
    this.#assessor.stop()
  }
}
