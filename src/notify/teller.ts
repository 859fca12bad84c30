import { isDeepStrictEqual } from 'node:util'
import { digest } from '../../actors/digest.ts'
import type { SourceStatus } from '../../actors/source-actor.ts'
import type { Group, UnitOutline } from '../../machines/group.ts'
import type { Ledger } from '../../machines/ledger/ledger.ts'
import type { HeldReport } from '../../machines/report.ts'
import type { Provenance } from '../runtime/store.ts'
import type { Wording } from '../wording/card.ts'
import { judge, mergeTold, type Told } from './judge.ts'
import { wordGroupNews, wordSourceNews } from './notification.ts'
import { Outbox, type OutboxOptions } from './outbox.ts'
import { allows, watchesGroups } from './rule.ts'

export interface TellerOptions extends OutboxOptions {
  ledger: Ledger<Provenance>
  wording: Wording
}

/** Applies one rule, and keeps its record of what was told. */
export class Teller {
  readonly outbox: Outbox
  readonly #options: TellerOptions
  /** What was received before the rule existed is history to it. */
  readonly #since: number
  readonly #deafSince = new Map<string, number>()

  constructor(options: TellerOptions) {
    const { rule, records, environment, ledger } = options
    this.#options = options
    this.#since = Number(records.get(`since ${rule.id}`) ?? environment.clock.now())
    records.set(`since ${rule.id}`, this.#since)
    this.outbox = new Outbox(options)

    const prefix = this.#key('')
    for (const [key] of Array.from(records.entries())) {
      if (key.startsWith(prefix) && !ledger.founderOf(key.slice(prefix.length)))
        records.set(key, undefined)
    }
  }

  /** @param group With only the reports that are not covered. */
  consider(group: Group): void {
    const { rule, records, environment, ledger, wording } = this.#options
    if (!watchesGroups(rule)) return
    const now = environment.clock.now()
    const keys = this.#keysOf(group.units)
    const before = mergeTold(keys.flatMap((key) => (records.get(key) as Told | undefined) ?? []))
    const isHistory = ({ id }: HeldReport): boolean => {
      const filing = ledger.filing(id)
      return !filing || filing.attachment.history || filing.receivedAt < this.#since
    }
    const { news, told } = judge({ rule, group, told: before, now, isHistory })

    // The outbox is written first. Should the rest be lost, the same news gets the same id again.
    for (const [index, { kind, report }] of news.entries()) {
      const { id, aliases, ongoing, summary, units } = group
      const occasion = [
        id,
        ledger.founderOf(id)?.report.issuedAt,
        (before?.count ?? 0) + index,
        kind,
      ]
      this.outbox.add({
        ...this.#stamp(occasion, now),
        kind,
        ...wordGroupNews(kind, report, wording),
        group: {
          id,
          aliases,
          ongoing,
          summary,
          units: units.map((unit) => ({ id: unit.id, aliases: unit.aliases })),
        },
        report: { ...report, geometry: undefined },
      })
    }
    const plain = told && (JSON.parse(JSON.stringify(told)) as Told)
    for (const key of keys) if (!isDeepStrictEqual(records.get(key), plain)) records.set(key, plain)
  }

  forget(units: UnitOutline[]): void {
    const { records } = this.#options
    for (const key of this.#keysOf(units)) if (records.get(key)) records.set(key, undefined)
  }

  /** Called every so often. A source that was stopped on purpose is not deaf. */
  listenTo(sources: SourceStatus[]): void {
    const { rule, records, environment, wording } = this.#options
    const { deafForMs, source: wanted } = rule.when
    if (deafForMs === undefined) return
    const now = environment.clock.now()
    for (const source of sources.filter(({ id }) => allows(wanted, id))) {
      const key = `deaf ${rule.id} ${source.id}`
      const toldAt = records.get(key)
      const since =
        source.healthy || source.state === 'stopped'
          ? undefined
          : (this.#deafSince.get(source.id) ?? now)
      if (since === undefined) this.#deafSince.delete(source.id)
      else this.#deafSince.set(source.id, since)

      const kind = toldAt === undefined ? 'deaf' : 'recovered'
      if (kind === 'deaf' ? now - (since ?? Infinity) < deafForMs : !source.healthy) continue
      this.outbox.add({
        ...this.#stamp([source.id, toldAt ?? now, kind], now),
        kind,
        ...wordSourceNews(kind, source, wording),
        source,
      })
      records.set(key, kind === 'deaf' ? now : undefined)
    }
  }

  #stamp(occasion: unknown[], now: number): { id: string; at: string } {
    return {
      id: `msg_${digest(JSON.stringify([this.#options.rule.id, ...occasion]))}`,
      at: new Date(now).toISOString(),
    }
  }

  #keysOf(units: UnitOutline[]): string[] {
    return units.flatMap(({ id, aliases }) => [id, ...aliases]).map((id) => this.#key(id))
  }

  #key(unitId: string): string {
    return `told ${this.#options.rule.id} ${unitId}`
  }
}
