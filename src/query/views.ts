import { ClientError } from '../../actors/errors.ts'
import type { Group, Reasons, Summary } from '../../machines/group.ts'
import type { Rank } from '../../machines/ledger/group-list.ts'
import type { LedgerReader } from '../../machines/ledger/ledger.ts'
import type { HeldReport, Report } from '../../machines/report.ts'
import { summarize } from '../../machines/summary.ts'
import { matches, type Filter } from '../reports/filter.ts'
import type { ReportGenerator } from '../reports/generator.ts'
import { haveSameKeys, isLasting } from '../reports/upgrade/likeness.ts'
import { StoredEvent } from '../store/stored-event.ts'
import type { Change } from './change.ts'
import type { Provenance, StoredReport } from '../store/store.ts'

/** Which groups to list. A group is listed when one of its reports that are not covered matches. */
export interface GroupQuery extends Filter {
  ongoing?: boolean
  /** Default: all. */
  limit?: number
  /** The `next` of the page before. */
  cursor?: string | undefined
  /** Default: the runtime's own. */
  locale?: string
}

/** A group, with what there is to know about each report, by report id. */
export interface GroupDetail extends Group {
  reasons: Record<string, Reasons>
  /** What the feeds published. */
  events: Record<string, unknown>
}

/** Reads the ledger, in any locale. */
export class Views {
  readonly #ledger: LedgerReader<Provenance>
  readonly #generators: ReadonlyMap<string, ReportGenerator>

  constructor(ledger: LedgerReader<Provenance>, generators: ReadonlyMap<string, ReportGenerator>) {
    this.#ledger = ledger
    this.#generators = generators
  }

  page(query: GroupQuery): { groups: Group[]; next?: string } {
    const after = query.cursor === undefined ? undefined : readCursor(query.cursor)
    const groups: Group[] = []
    let last: Rank | undefined
    for (const listed of this.#ledger.list({ ongoing: query.ongoing, after })) {
      const { id, standing } = listed
      if (standing.length > 0 && !standing.some((report) => matches(query, report))) continue
      if (last && groups.length === query.limit) return { groups, next: cursorOf(last) }
      groups.push(this.#group(id, query.locale) as Group)
      last = listed
    }
    return { groups }
  }

  /** The ongoing groups and those that happened at or after a time. */
  recent(sinceMs: number): Group[] {
    return this.#ledger.recentIds(sinceMs).map((id) => this.#ledger.group(id) as Group)
  }

  counts(): { groups: number; ongoing: number } {
    return this.#ledger.counts()
  }

  /** Whether any source has messages for a locale. */
  speaks(locale: string): boolean {
    return [...this.#generators.values()].some((generator) => generator.speaks(locale))
  }

  detail(id: string, locale: string | undefined): GroupDetail | undefined {
    const group = this.#group(id, locale)
    if (!group) return undefined
    const events = reportsOf(group).map((report) => [
      report.id,
      StoredEvent.unwrap(this.#ledger.get(report.id)?.attachment.event),
    ])
    return { ...group, reasons: this.#ledger.reasons(id), events: Object.fromEntries(events) }
  }

  /** A change in another locale. A summary is worked out anew, and so may be ahead of its change. */
  change(change: Change, locale: string | undefined): Change {
    if (locale === undefined || change.type === 'source') return change
    if (change.type === 'report') return { ...change, report: this.report(change.report, locale) }
    const now = this.#ledger.standing(change.group.id)
    if (now?.id !== change.group.id) return change
    return { ...change, group: { ...change.group, summary: this.#translated(now, locale).summary } }
  }

  /** A stored report with its present state and group, which the store learns only at the end. */
  stored(stored: StoredReport, locale: string | undefined): HeldReport & { groupId: string } {
    const held = this.#ledger.get(stored.report.id)
    const isHeld = held?.attachment.seq === stored.seq
    const report = this.report(isHeld ? held.report : stored.report, locale, stored)
    return {
      ...report,
      groupId: (isHeld && this.#ledger.placeOf(report.id)?.groupId) || stored.groupId,
    }
  }

  /** Makes a report again from its event. Without the event or its source, it stays as it is. */
  report(
    report: HeldReport,
    locale: string | undefined,
    from: Provenance | undefined = this.#ledger.get(report.id)?.attachment,
  ): HeldReport {
    if (from?.event === undefined) return report
    try {
      const made = this.#generators
        .get(report.source)
        ?.reports(StoredEvent.unwrap(from.event), locale)[from.index]
      return made && isSameReport(report, made) ? reworded(report, made) : report
    } catch {
      // It was readable once, so the words that it has will do.
      return report
    }
  }

  #group(id: string, locale: string | undefined): Group | undefined {
    const group = this.#ledger.group(id)
    return group && locale !== undefined ? this.#translated(group, locale) : group
  }

  #translated(group: Group, locale: string): Group {
    const units = group.units.map((unit) => ({
      ...unit,
      reports: unit.reports.map((report) => this.report(report, locale)),
    }))
    return { ...group, units, summary: summaryOf({ ...group, units }) }
  }
}

export function reportsOf(group: Group): HeldReport[] {
  return group.units.flatMap((unit) => unit.reports)
}

/** A report in history, or an outdated one, may not be what the present generator makes of its event. */
function isSameReport(report: HeldReport, made: Report): boolean {
  return (
    report.hazard === made.hazard &&
    haveSameKeys(report, made) &&
    isLasting(report) === isLasting(made)
  )
}

/** A held report in the words of `made`. Its id, keys, times and states stay. */
function reworded(report: HeldReport, made: Report): HeldReport {
  const { title, authority, location, predicate, headline, description, instruction } = made
  const words = { title, authority, location, predicate, headline, description, instruction }
  const areas =
    made.areas?.length === report.areas?.length
      ? made.areas?.map((area, index) => ({ ...area, state: report.areas?.[index]?.state }))
      : report.areas
  return {
    ...report,
    ...words,
    url: made.url,
    properties: made.properties,
    areas,
    locale: made.locale,
  }
}

function summaryOf(group: Group): Summary {
  const standing = reportsOf(group).filter((report) => report.state !== 'covered')
  return standing.length > 0 ? summarize(standing) : group.summary
}

function cursorOf({ ongoing, timeMs, id }: Rank): string {
  return `${Number(ongoing)}_${timeMs}_${id}`
}

function readCursor(cursor: string): Rank {
  const [, ongoing, time, id] = /^([01])_(-?\d+)_(.+)$/.exec(cursor) ?? []
  if (id === undefined) throw new ClientError('the cursor is not one that a page gave')
  return { ongoing: ongoing === '1', timeMs: Number(time), id }
}
