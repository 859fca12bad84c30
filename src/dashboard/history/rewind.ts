/** How things stood at an earlier time, worked out from how the reports ended up. */
import { areaIdOf, matterOf } from '../../../machines/area.ts'
import { isCancellation, type HeldArea, type HeldReport } from '../../../machines/report.ts'
import type { ReportState, UnitKey } from '../../../machines/report.ts'
import { compareIssue } from '../../../machines/revision-order.ts'
import { expire, withAreas } from '../live/expiry.ts'
import { newestFirst, withReports, type ShownGroup } from '../live/model.ts'

export type StoredReport = HeldReport & { groupId: string }

/** The groups in memory, with what only the store still has. */
export function withStored(
  live: readonly ShownGroup[],
  stored: readonly StoredReport[],
): ShownGroup[] {
  const entries = new Map(live.map((entry) => [entry.id, entry]))
  const held = new Set(live.flatMap(({ reports }) => reports.map(({ id }) => id)))
  const added = new Map<string, HeldReport[]>()
  for (const { groupId, ...report } of stored) {
    if (!held.has(report.id)) added.set(groupId, [...(added.get(groupId) ?? []), report])
  }
  for (const [id, reports] of added) {
    const { aliases = [], reports: known = [] } = entries.get(id) ?? {}
    entries.set(id, withReports({ id, aliases }, [...known, ...reports]))
  }
  return [...entries.values()]
}

/** Leaves out what was issued later, and brings back what was covered or ran out later. */
export function rewind(entries: readonly ShownGroup[], at: number): ShownGroup[] {
  return entries
    .flatMap((entry) => {
      const issued = entry.reports.filter(({ issuedAt }) => Date.parse(issuedAt) <= at)
      if (issued.length === 0) return []
      const isSettled =
        issued.length === entry.reports.length &&
        issued.every((report) => report.state === 'covered' || !everLasted(report))
      if (isSettled) return entry
      const reports = issued.map((report) => expire(revive(report, entry.reports, at), at))
      return withReports(entry, reports)
    })
    .sort(newestFirst)
}

/**
 * The server says whether a report was covered in the end, but not since when. An area is taken to
 * be covered by the next revision that names it, and a report once each of its keys has come again.
 */
function revive(report: HeldReport, group: readonly HeldReport[], at: number): HeldReport {
  const { unitKeys = [] } = report
  const later = group.filter((other) => compareIssue(other, report) > 0).sort(compareIssue)
  const revisions = later.filter((other) => unitKeys.some((key) => hasKey(other, key)))
  const isIssued = (other: HeldReport | undefined): boolean =>
    !other || Date.parse(other.issuedAt) <= at
  // A report can also be covered from another unit, as an early warning is by an observation.
  const outsider = later.find(({ hazard }) => hazard === report.hazard)
  const isReplaced = unitKeys.every((key) =>
    isIssued(revisions.find((other) => hasKey(other, key)) ?? outsider),
  )
  // A key type with rules of its own may let a revision replace only the areas that it names.
  const hasOwnRules = unitKeys.some(({ data }) => data !== undefined)

  const isCovered = (area?: HeldArea): boolean => {
    if ((area ?? report).state !== 'covered') return false
    const coverer = area && revisions.find((other) => names(other, report, area))
    return coverer ? isIssued(coverer) || (isReplaced && !hasOwnRules) : isReplaced
  }
  const stateOf = (area?: HeldArea): ReportState => {
    if (isCovered(area)) return 'covered'
    if (report.dismissed) return 'expired'
    const isEnding = isCancellation(report) || (area && (area.ended || report.lifted))
    return !isEnding && lasts(report, area) ? 'ongoing' : 'current'
  }
  if (!report.areas?.length) return { ...report, state: stateOf() }
  return withAreas(
    report,
    report.areas.map((area) => ({ ...area, state: stateOf(area) })),
  )
}

function everLasted(report: HeldReport): boolean {
  return lasts(report) || (report.areas ?? []).some((area) => lasts(report, area))
}

function lasts({ invalidatedAt, openEnded }: HeldReport, area?: HeldArea): boolean {
  return openEnded === true || (area?.until ?? invalidatedAt) !== undefined
}

function hasKey({ unitKeys = [] }: HeldReport, { type, id, aliases = [] }: UnitKey): boolean {
  return unitKeys.some(
    (key) =>
      key.type === type &&
      [key.id, ...(key.aliases ?? [])].some((name) => name === id || aliases.includes(name)),
  )
}

function names(other: HeldReport, report: HeldReport, area: HeldArea): boolean {
  const [id, matter] = [areaIdOf(area), matterOf(report, area)]
  return (other.areas ?? []).some((a) => matterOf(other, a) === matter && areaIdOf(a) === id)
}
