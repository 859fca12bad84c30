import { coverageOf, isEarlyWarning, isWarning, type Coverage } from '../area.ts'
import type { Group } from '../group.ts'
import { isCancellation, isInvalidated, type HeldReport } from '../report.ts'
import { isAheadOfShaking } from '../shaking/index.ts'
import { isLevelAbove } from './grade.ts'

/** What a report says of an area, with the id of the report's unit. */
export interface UnitCoverage extends Coverage {
  unit: string
}

/** A group as rules read it. It is worked out once, for all of them. */
export interface Situation {
  /** With only the reports that are not covered. */
  group: Group
  /** The areas that are not covered. */
  coverages: UnitCoverage[]
  /** Those of them where a warning is in force. */
  warnings: UnitCoverage[]
  /** Those that are under a public early warning of a quake. */
  earlyWarnings: UnitCoverage[]
  /** The reports that hold and are neither warnings nor endings, each with its areas. */
  occurrences: { report: HeldReport; unit: string; coverages: UnitCoverage[] }[]
  reports: HeldReport[]
  /** Those, and the covered ones that have intensities. */
  quakeReports: () => HeldReport[]
}

/** @param whole Gives the group with its covered reports, which only rules on places ask for. */
export function situationOf(group: Group, whole: () => Group | undefined): Situation {
  let quakeReports: HeldReport[] | undefined
  const isCoveredList = ({ state, areas }: HeldReport): boolean =>
    state === 'covered' && areas?.[0]?.intensity !== undefined
  const coveredLists = (): HeldReport[] =>
    whole()?.units.flatMap(({ reports }) => reports.filter(isCoveredList)) ?? []
  const situation: Situation = {
    group,
    coverages: [],
    warnings: [],
    earlyWarnings: [],
    occurrences: [],
    reports: [],
    quakeReports: () => (quakeReports ??= [...situation.reports, ...coveredLists()]),
  }
  for (const { id: unit, reports } of group.units) {
    for (const report of reports) {
      const coverages = coverageOf(report)
        .filter(({ state }) => state !== 'covered')
        .map((coverage) => ({ unit, ...coverage }))
      situation.reports.push(report)
      for (const coverage of coverages) {
        situation.coverages.push(coverage)
        if (isWarning(coverage)) situation.warnings.push(coverage)
        else if (isPublicWarning(coverage)) situation.earlyWarnings.push(coverage)
      }
      if (isOccurrence(report)) situation.occurrences.push({ report, unit, coverages })
    }
  }
  return situation
}

/** Whether a report is an early warning proper, and no first observation or automatic solution. */
export function forecastsShaking(report: HeldReport): boolean {
  return isAheadOfShaking(report) && report.level !== undefined && report.level !== 'statement'
}

/** Whether an early warning has gone out to the public here, and is no mere forecast. */
export function isPublicWarning({ report, state, level }: Coverage): boolean {
  return isEarlyWarning(report) && state === 'ongoing' && isLevelAbove(level, 'advisory')
}

/** What is left of a warning once its graver areas are over is no occurrence. */
function isOccurrence(report: HeldReport): boolean {
  if (isInvalidated(report) || isCancellation(report) || report.lifted) return false
  return !coverageOf(report).some((coverage) => coverage.area?.ended || wasWarning(coverage))
}

/** Whether an area is under a warning, or was until it ran out or was covered. */
export function wasWarning(coverage: Coverage): boolean {
  const { report, area, state } = coverage
  if (state === 'ongoing' || state === 'current') return isWarning(coverage)
  const lasts = report.openEnded === true || (area?.until ?? report.invalidatedAt) !== undefined
  const isEnding = area?.ended !== undefined || report.lifted === true || isCancellation(report)
  return lasts && !isEnding && isWarning({ ...coverage, state: 'ongoing' })
}

/** When a warning runs out in an area. */
export function untilOf({ report, area }: Coverage): number | undefined {
  const until = area?.until ?? report.invalidatedAt
  return until === undefined ? undefined : Date.parse(until)
}
