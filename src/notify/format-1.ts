/** Takes over the records of store and stream format 1, which kept one judgement for a whole group. */
import { isWarning } from '../../machines/area.ts'
import { stepOf } from '../../machines/notice/grade.ts'
import { selects } from '../../machines/notice/interest.ts'
import type { Assessment } from '../../machines/notice/news.ts'
import { assumeKnown } from '../../machines/notice/occurrence.ts'
import { recordOn, type GroupRecord } from '../../machines/notice/record.ts'
import { wasWarning } from '../../machines/notice/situation.ts'
import { assumeTold } from '../../machines/notice/warnings.ts'
import type { RecordSpace } from '../store/records.ts'
import { idsOf } from './notice-records.ts'

/** Stored under `told RULE UNIT`, with a copy for each unit of the group. */
type OldRecord = {
  /** Notifications so far. At 0 the group was history. */
  count: number
  magnitude?: number
  /** The highest severity told, in steps of 0.25. It is -1 after a retraction. */
  severityStep?: number
  /** That of the gravest warning in force. */
  warningStep?: number
  /** The units whose reports were sent. */
  units: string[]
  warnings: { hazard: string; unit: string; inForce: boolean }[]
  /** Set by `mirror`. A node of the older version keeps it, while `count` goes on. */
  mirrored?: number
}

const PREFIX = 'told '

export class Format1Records {
  readonly #records: RecordSpace
  /** By unit id, the rules that have an old record on it. */
  readonly #rules = new Map<string, Set<string>>()

  constructor(records: RecordSpace) {
    this.#records = records
    for (const [key] of records.entries()) {
      const [, rule = '', unit = ''] = key.startsWith(PREFIX) ? key.split(' ') : []
      if (unit) this.#list(unit, rule)
    }
  }

  units(): string[] {
    return [...this.#rules.keys()]
  }

  followersOf(units: readonly string[]): string[] {
    return this.#rules.size === 0 ? [] : units.flatMap((id) => [...(this.#rules.get(id) ?? [])])
  }

  /** Turns a rule's old records on a group into new ones, unless they only mirror those. */
  takeOver(rule: string, assessment: Assessment): void {
    if (this.#rules.size === 0) return
    const olds = idsOf(assessment.situation.group.units).flatMap((unit) => {
      if (!this.#rules.get(unit)?.has(rule)) return []
      return (this.#records.get(keyOf(rule, unit)) as OldRecord | undefined) ?? []
    })
    if (olds.every(({ count, mirrored }) => count === mirrored)) return
    for (const record of assessment.records.values()) {
      Object.assign(record, { warnings: [], occurrence: undefined })
    }
    for (const old of new Set(olds.map((each) => JSON.stringify(each)))) {
      convert(JSON.parse(old) as OldRecord, assessment)
    }
    this.forget(idsOf(assessment.situation.group.units), rule)
  }

  /** Writes what a node of the older version needs, should it become the one that notifies. */
  mirror(rule: string, records: GroupRecord): void {
    if (records.size === 0) return
    const old = asOld(records)
    for (const unit of records.keys()) {
      if (JSON.stringify(this.#records.get(keyOf(rule, unit))) === JSON.stringify(old)) continue
      this.#records.set(keyOf(rule, unit), old)
      this.#list(unit, rule)
    }
  }

  forget(units: readonly string[], onlyRule?: string): void {
    for (const unit of units) {
      const rules = this.#rules.get(unit)
      for (const rule of onlyRule === undefined ? (rules ?? []) : [onlyRule]) {
        if (rules?.delete(rule)) this.#records.set(keyOf(rule, unit), undefined)
      }
      if (rules?.size === 0) this.#rules.delete(unit)
    }
  }

  #list(unit: string, rule: string): void {
    this.#rules.set(unit, (this.#rules.get(unit) ?? new Set()).add(rule))
  }
}

function convert(old: OldRecord, assessment: Assessment): void {
  const { interest, situation, records } = assessment
  const { units } = situation.group
  const unitOf = (id: string): string[] =>
    units.filter((unit) => unit.id === id || unit.aliases.includes(id)).map((unit) => unit.id)
  const [told = units[0]?.id ?? ''] = old.units.flatMap(unitOf)
  const record = recordOn(records, told)
  record.sent = Math.max(record.sent, old.count)
  if (old.severityStep === -1) return

  const isKnownQuake = old.magnitude !== undefined || old.warnings.length === 0
  if (
    old.count === 0 ||
    (isKnownQuake && situation.occurrences.length > 0) ||
    isAllQuake(assessment)
  ) {
    assumeKnown(assessment, told, old.count > 0 ? 'warned' : 'noted', { magnitude: old.magnitude })
  }
  for (const { hazard, unit: id } of old.count > 0 ? old.warnings : []) {
    const own = situation.coverages.filter(
      ({ unit, report }) => unitOf(id).includes(unit) && report.hazard === hazard,
    )
    const warned = own.filter((each) => wasWarning(each) && selects(interest, each, situation))
    // A grade above the one that was told has come since, and is still news.
    const step = old.warningStep ?? Infinity
    const capped = warned.map((each) =>
      isWarning(each) && stepOf(each.severity ?? 0) > step ? { ...each, severity: step / 4 } : each,
    )
    // Where its ending has come since, the warning as a whole is what was told.
    const [last] = hazard === 'earthquake' ? [] : own
    const whole = last ? [{ ...last, area: undefined, areaId: '' }] : []
    assumeTold(assessment, capped.length > 0 ? capped : whole)
  }
}

function isAllQuake({ situation }: Assessment): boolean {
  return situation.reports.every(({ hazard }) => hazard === 'earthquake')
}

function asOld(records: GroupRecord): OldRecord {
  const all = [...records]
  const count = all.reduce((sum, [, { sent }]) => sum + sent, 0)
  const warnings = all.flatMap(([unit, record]) =>
    record.warnings
      .filter(({ areas }) => areas.length > 0)
      .map(({ hazard, state }) => ({ hazard, unit, inForce: state === 'warned' })),
  )
  const units = all.flatMap(([unit, { sent }]) => (sent > 0 ? unit : []))
  const isRetracted = all.every(([, { occurrence }]) => occurrence?.state === 'retracted')
  // Left without sizes, the older version takes the present ones as told.
  return isRetracted
    ? { count, mirrored: count, severityStep: -1, units: [], warnings: [] }
    : { count, mirrored: count, units, warnings }
}

function keyOf(rule: string, unit: string): string {
  return `${PREFIX}${rule} ${unit}`
}
