import { isWarning, severityOf } from './area.ts'
import type { Summary } from './group.ts'
import { byGravity, isPartlyOver, locationOf, namesOf, shownAreasOf, titleOf } from './in-force.ts'
import { isCancellation, type HeldReport, type Property } from './report.ts'
import { compareIssue } from './revision-order.ts'
import { parseTime } from './time.ts'

/** Positive when `a` has the better values: the more accurate, then the newer. */
export function compareAccuracy(a: HeldReport, b: HeldReport): number {
  return (a.accuracy ?? 0) - (b.accuracy ?? 0) || compareIssue(a, b)
}

/** Sums up a group from those of its reports that are not covered. There must be one at least. */
export function summarize(standing: readonly HeldReport[]): Summary {
  const ranked = rank(standing)
  const lead = best(ranked, urgency)
  const properties = bestProperties(lead, ranked)
  const located = ranked.find((report) => report.hypocenter)
  const summary: Summary = {
    reportId: lead.id,
    title: titleOf(lead),
    authority: lead.authority,
    hazard: lead.hazard,
    status: lead.status ?? 'actual',
    updatedAt: newest(standing).issuedAt,
    properties,
  }

  const time = located?.time ?? lead.time
  const magnitude = ranked.map(magnitudeOf).find((value) => value !== undefined)
  const severity = ownSeverity(lead, ranked, properties)
  const location = locationIn(lead, ranked)
  const gravest = lead.hazard !== 'earthquake' && lead.areas ? shownAreasOf(lead)[0] : undefined
  const { matter = lead.matter, level = lead.level } = gravest?.area ?? {}
  if (matter !== undefined) summary.matter = matter
  if (level !== undefined) summary.level = level
  if (lead.headline !== undefined && !isPartlyOver(lead)) summary.headline = lead.headline
  if (location !== undefined) summary.location = location
  if (lead.predicate !== undefined) summary.predicate = lead.predicate
  if (time !== undefined) summary.time = time
  if (lead.timeZone !== undefined) summary.timeZone = lead.timeZone
  if (isCancellation(lead)) summary.cancelled = true
  if (located) summary.hypocenter = located.hypocenter
  if (magnitude !== undefined) summary.magnitude = magnitude
  if (severity !== undefined) summary.severity = severity
  return summary
}

/** The reports that a summary draws on. Whatever they are joined by, the rest add nothing to it. */
export function decisive(standing: readonly HeldReport[]): HeldReport[] {
  const ranked = rank(standing)
  const picked = [
    best(ranked, urgency),
    best(ranked, specificity),
    best(ranked, liveSpecificity),
    ...ranked.filter(hasAreasInForce),
    best(ranked, (report) => Number(report.hypocenter !== undefined)),
    best(ranked, (report) => Number(magnitudeOf(report) !== undefined)),
    newest(standing),
  ]
  const isKnown = new Map<string, boolean>()
  for (const report of ranked) {
    for (const { type, value } of report.properties ?? []) {
      if (isKnown.get(type) || (isKnown.has(type) && value === null)) continue
      isKnown.set(type, value !== null)
      picked.push(report)
    }
  }
  return picked
}

/** A report's magnitude. An early warning can have one without a hypocentre. */
export function magnitudeOf(report: HeldReport): number | undefined {
  const value =
    report.hypocenter?.magnitude ??
    report.properties?.find((property) => property.type === 'magnitude')?.value
  return typeof value === 'number' ? value : undefined
}

/** When a report's happening was, or else when it was issued. */
export function timeOf(report: HeldReport): number {
  return parseTime(report.time ?? report.hypocenter?.time ?? report.issuedAt)
}

function highestSeverity(properties: readonly Property[] = []): number | undefined {
  let highest: number | undefined
  for (const { severity } of properties) {
    if (severity !== undefined && severity > (highest ?? -1)) highest = severity
  }
  return highest
}

/** The reports that hold, or else the expired ones, or else the cancellations. The best first. */
function rank(standing: readonly HeldReport[]): readonly HeldReport[] {
  if (standing.length === 1) return standing
  const live = standing.filter((report) => !isCancellation(report))
  const holding = live.filter((report) => report.state !== 'expired')
  const chosen = holding.length > 0 ? holding : live.length > 0 ? live : standing
  return chosen.toSorted((a, b) => compareAccuracy(b, a))
}

function newest(reports: readonly HeldReport[]): HeldReport {
  return reports.reduce((a, b) => (compareIssue(a, b) > 0 ? a : b))
}

function locationIn(lead: HeldReport, ranked: readonly HeldReport[]): string | undefined {
  if (lead.state !== 'ongoing') return locationOf(best(ranked, specificity))
  if (!hasAreasInForce(lead)) {
    const placed = best(ranked, liveSpecificity)
    return liveSpecificity(placed) > -Infinity ? locationOf(placed) : undefined
  }
  // Several reports of a group can each be in force for some zones.
  const own = shownAreasOf(lead)
  const known = new Set(own.map(({ areaId }) => areaId))
  const others = ranked
    .filter((report) => report !== lead && hasAreasInForce(report))
    .flatMap(shownAreasOf)
    .filter((area) => isWarning(area) && area.matter === own[0]?.matter && !known.has(area.areaId))
  if (others.length === 0) return locationOf(lead)
  return namesOf([...own, ...others].sort(byGravity), lead.locale)
}

function hasAreasInForce({ state, hazard, areas }: HeldReport): boolean {
  return state === 'ongoing' && hazard !== 'earthquake' && Boolean(areas?.length)
}

function specificity(report: HeldReport): number {
  return locationOf(report) ? (report.locationSpecificity ?? 0) : -Infinity
}

/** The place where a warning has ended must not stand beside the title of a live one. */
function liveSpecificity(report: HeldReport): number {
  const isEnding =
    report.state !== 'ongoing' && (report.lifted || report.areas?.some((area) => area.ended))
  return isEnding ? -Infinity : specificity(report)
}

/** A warning's severity is its own, so what quake reports add to its properties is left out. */
function ownSeverity(
  lead: HeldReport,
  ranked: readonly HeldReport[],
  properties: Property[],
): number | undefined {
  if (lead.hazard === 'earthquake') return highestSeverity(properties)
  if (lead.state === 'ongoing') return severityOf(lead)
  const isOfQuake = (property: Property): boolean =>
    ranked.some((report) => report.hazard === 'earthquake' && report.properties?.includes(property))
  return severityOf({ ...lead, properties: properties.filter((each) => !isOfQuake(each)) })
}

/** Ongoing reports lead, the most severe first. */
function urgency(report: HeldReport): number {
  return report.state === 'ongoing' ? 1 + (severityOf(report) ?? 0) : 0
}

/** The first of the reports that score highest. */
function best(reports: readonly HeldReport[], score: (report: HeldReport) => number): HeldReport {
  let first = reports[0] as HeldReport
  for (const report of reports) if (report !== first && score(report) > score(first)) first = report
  return first
}

/** Each type of property comes from one report: the best that knows its value. */
function bestProperties(lead: HeldReport, ranked: readonly HeldReport[]): Property[] {
  if (ranked.length === 1) return lead.properties ?? []
  const key = lead.properties?.[0]
  const givers = new Map<string, { report: HeldReport; isKnown: boolean }>()
  const offer = (report: HeldReport, { type, value }: Property): void => {
    const giver = givers.get(type)
    const isKnown = value !== null
    if (!giver || (isKnown && !giver.isKnown)) givers.set(type, { report, isKnown })
  }
  if (key) offer(lead, key)
  for (const report of ranked) report.properties?.forEach((property) => offer(report, property))

  const properties: Property[] = []
  let hasKey = false
  for (const report of ranked) {
    for (const property of report.properties ?? []) {
      if (givers.get(property.type)?.report !== report) continue
      if (property.type === key?.type && !hasKey) properties.unshift(property)
      else properties.push(property)
      hasKey ||= property.type === key?.type
    }
  }
  return properties
}
