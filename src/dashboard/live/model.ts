import type { Group, GroupChange, GroupOutline, ReportChange } from '../../../machines/group.ts'
import type { HeldReport } from '../../../machines/report.ts'
import { compareIssue, compareText } from '../../../machines/revision-order.ts'
import { summarize } from '../../../machines/summary.ts'
import { endsOf, expire } from './expiry.ts'

/** A group as the page shows it. It is never changed, so the same object means the same content. */
export interface ShownGroup extends Omit<GroupOutline, 'units'> {
  /** Ongoing first, then newest first. */
  reports: HeldReport[]
  /** When it happened, or else when it was last reported on. */
  timeMs: number
}

/** The page's copy of the server's groups: a snapshot, and the changes since. */
export class Model {
  readonly #reports = new Map<string, HeldReport>()
  /** Report ids by the unit that each first came in, which may since have become an alias. */
  readonly #filed = new Map<string, string[]>()
  readonly #entries = new Map<string, ShownGroup>()
  #listed: { entries: ShownGroup[]; from: number; until: number } | undefined

  constructor(groups: readonly Group[] = []) {
    for (const group of groups) {
      for (const id of unitIdsOf(group)) this.#filed.set(id, [])
      for (const { id, reports } of group.units) for (const each of reports) this.#file(each, id)
      this.#enter(group)
    }
  }

  /** Returns false when the change shows that reports are missing, and a snapshot is needed. */
  apply(change: ReportChange | GroupChange): boolean {
    if (change.type === 'report') {
      this.#file(change.report, change.unitId)
      return true
    }
    const { kind, group, forgotten = [] } = change
    this.#listed = undefined
    // A group that gave some of its units away has a change of its own. One that is gone has none.
    for (const id of group.aliases) this.#entries.delete(id)
    if (kind === 'removed') {
      this.#forget(group)
      return true
    }
    if (forgotten.length > 0) this.#drop(forgotten, group)
    this.#enter(group)
    // A group can slip between two pages of a snapshot, and then has units that were never seen.
    // A unit is named after its first report.
    return unitIdsOf(group).every((id) => this.#filed.has(id) || this.#reports.has(id.slice(1)))
  }

  /** Newest first. What has run out by `now` is expired, even if the server could not say so. */
  list(now: number): ShownGroup[] {
    if (this.#listed && now >= this.#listed.from && now <= this.#listed.until) {
      return this.#listed.entries
    }
    const held = [...this.#entries.values()]
    const listed = { from: -Infinity, until: Infinity }
    for (const end of held.flatMap(({ reports }) => reports.flatMap(endsOf))) {
      if (now > end) listed.from = Math.max(listed.from, end + 1)
      else listed.until = Math.min(listed.until, end)
    }
    const entries = held.map((entry) => asOf(entry, now)).sort(newestFirst)
    this.#listed = { ...listed, entries }
    return entries
  }

  #file(report: HeldReport, unitId: string): void {
    if (!this.#reports.has(report.id)) {
      this.#filed.set(unitId, [...(this.#filed.get(unitId) ?? []), report.id])
    }
    this.#reports.set(report.id, report)
  }

  #enter(group: GroupOutline): void {
    const reports = unitIdsOf(group)
      .flatMap((id) => this.#filed.get(id) ?? [])
      .flatMap((id) => this.#reports.get(id) ?? [])
    this.#entries.set(group.id, entryOf(group, reports))
  }

  #drop(reportIds: readonly string[], group: GroupOutline): void {
    for (const id of reportIds) this.#reports.delete(id)
    for (const unitId of unitIdsOf(group)) {
      const kept = this.#filed.get(unitId)?.filter((id) => this.#reports.has(id))
      if (kept) this.#filed.set(unitId, kept)
    }
  }

  #forget(group: GroupOutline): void {
    this.#entries.delete(group.id)
    for (const unitId of unitIdsOf(group)) {
      for (const id of this.#filed.get(unitId) ?? []) this.#reports.delete(id)
      this.#filed.delete(unitId)
    }
  }
}

function unitIdsOf({ units }: GroupOutline): string[] {
  return units.flatMap(({ id, aliases }) => [id, ...aliases])
}

function entryOf(
  { id, aliases, ongoing, summary }: Omit<GroupOutline, 'units'>,
  reports: HeldReport[],
): ShownGroup {
  reports.sort(
    (a, b) => Number(b.state === 'ongoing') - Number(a.state === 'ongoing') || compareIssue(b, a),
  )
  const timeMs = Date.parse(summary.time ?? summary.updatedAt)
  return { id, aliases, ongoing, summary, reports, timeMs }
}

/** An entry with other reports, and the summary that they come to. There must be one at least. */
export function withReports(
  entry: Pick<ShownGroup, 'id' | 'aliases'>,
  reports: HeldReport[],
): ShownGroup {
  const standing = reports.filter(({ state }) => state !== 'covered')
  const summary = summarize(standing.length > 0 ? standing : reports)
  const ongoing = reports.some(({ state }) => state === 'ongoing')
  return entryOf({ ...entry, ongoing, summary }, reports)
}

export function newestFirst(a: ShownGroup, b: ShownGroup): number {
  return b.timeMs - a.timeMs || compareText(a.id, b.id)
}

function asOf(entry: ShownGroup, now: number): ShownGroup {
  const reports = entry.reports.map((report) => expire(report, now))
  const isSame = reports.every((report, index) => report === entry.reports[index])
  return isSame ? entry : withReports(entry, reports)
}
