import type { Clock } from '../../actors/clock.ts'
import type { SourceStatus } from '../../actors/source-actor.ts'
import { allows } from '../../machines/notice/interest.ts'
import type { RecordSpace } from '../store/records.ts'
import type { Rule } from './rule.ts'

export interface DeafnessOptions {
  clock: Clock
  records: RecordSpace
  sources: () => SourceStatus[]
  /** `since` is when the rule told of the deafness, which makes the occasion unique. */
  notify: (rule: Rule, kind: 'deaf' | 'recovered', source: SourceStatus, since: number) => void
}

const MAX_PERIOD_MS = 5_000

/**
 * Tells the rules with `deafForMs` of sources that are not heard. It looks at intervals rather than
 * at each change, so that a source which keeps dropping out counts as deaf. All rules share one timer.
 */
export class DeafnessWatch {
  readonly #options: DeafnessOptions
  readonly #rules = new Map<string, Rule>()
  /** By source id, when it was first seen not to be healthy. */
  #unheardSince = new Map<string, number>()
  #timer: unknown

  constructor(options: DeafnessOptions) {
    this.#options = options
  }

  add(rule: Rule): void {
    if (rule.when.deafForMs === undefined) return
    this.#rules.set(rule.id, rule)
    if (this.#timer === undefined) this.#look()
  }

  delete(id: string): void {
    if (!this.#rules.delete(id) || this.#rules.size > 0) return
    this.#options.clock.clearTimeout(this.#timer)
    this.#timer = undefined
    this.#unheardSince.clear()
  }

  #look(): void {
    const { clock, sources } = this.#options
    const now = clock.now()
    const statuses = sources()
    const before = this.#unheardSince
    this.#unheardSince = new Map(
      statuses.filter(isUnheard).map(({ id }) => [id, before.get(id) ?? now]),
    )
    let periodMs = MAX_PERIOD_MS
    for (const rule of this.#rules.values()) {
      for (const source of statuses) this.#check(rule, source, now)
      periodMs = Math.min(periodMs, (rule.when.deafForMs ?? Infinity) / 4)
    }
    this.#timer = clock.setTimeout(() => this.#look(), periodMs)
  }

  #check(rule: Rule, source: SourceStatus, now: number): void {
    const { records, notify } = this.#options
    const { deafForMs = Infinity } = rule.when
    if (!allows(rule.when.source, source.id)) return
    const key = `deaf ${rule.id} ${source.id}`
    const toldAt = records.get(key) as number | undefined
    if (toldAt === undefined && now - (this.#unheardSince.get(source.id) ?? now) >= deafForMs) {
      notify(rule, 'deaf', source, now)
      records.set(key, now)
    } else if (toldAt !== undefined && source.healthy) {
      notify(rule, 'recovered', source, toldAt)
      records.set(key, undefined)
    }
  }
}

/** A source that was stopped on purpose is not deaf. */
function isUnheard({ healthy, state }: SourceStatus): boolean {
  return !healthy && state !== 'stopped'
}
