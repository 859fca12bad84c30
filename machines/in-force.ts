/** How a report reads now, when some of its areas have ended or have been covered by later reports. */
import { coverageOf, isWarning, LEVELS, WARNING_SEVERITY, type Coverage } from './area.ts'
import type { HeldReport } from './report.ts'

type Grade = Pick<Coverage, 'severity' | 'level'>

/** A location names so many areas, and counts the rest. */
const MAX_NAMES = 12

/**
 * The areas that a report stands for now, the gravest first: those under a warning, else the
 * ongoing ones, else those that are not covered, else all.
 */
export function shownAreasOf(report: HeldReport): Coverage[] {
  const all = coverageOf(report)
  for (const isShown of [isWarning, isOngoing, isUncovered]) {
    const shown = all.filter(isShown)
    if (shown.length > 0) return shown.sort(byGravity)
  }
  return all.sort(byGravity)
}

/** Where a report applies now. That of a live warning never names an area where it has ended. */
export function locationOf(report: HeldReport): string | undefined {
  const { location, areas, hazard } = report
  // A quake is located by its epicentre, wherever it was felt.
  if (!areas?.length || hazard === 'earthquake') return location
  const shown = shownAreasOf(report)
  if (location === undefined) return namesOf(shown, report.locale)
  const kept = new Set(shown.map(({ area }) => area))
  const dropped = areas.filter((area) => !kept.has(area))
  // A volcano keeps its name while the towns under its warning change.
  const holds = dropped.every(({ name }) => hazard === 'volcano' && !location.includes(name))
  return holds ? location : namesOf(shown, report.locale)
}

/** A report's title, or that of its gravest area once others are covered or have run out. */
export function titleOf(report: HeldReport): string {
  return (isPartlyOver(report) && shownAreasOf(report)[0]?.area?.title) || report.title
}

/** Whether a live report has lost areas since it was issued, so that its own words may be stale. */
export function isPartlyOver({ state, areas = [] }: HeldReport): boolean {
  return state === 'ongoing' && areas.some((a) => a.state === 'covered' || a.state === 'expired')
}

/** Lists areas by name, each once. */
export function namesOf(areas: Coverage[], locale = 'en'): string | undefined {
  const names = [...new Set(areas.map(({ area }) => area?.name))].filter(Boolean)
  const hasCommas = names.some((name) => name?.includes(','))
  const separator = /^(ja|zh)\b/.test(locale) ? '、' : hasCommas ? '; ' : ', '
  const rest = names.length > MAX_NAMES ? ` +${names.length - MAX_NAMES}` : ''
  return names.slice(0, MAX_NAMES).join(separator) + rest || undefined
}

/** Sorts the most severe first, and among equals the most urgently worded. */
export function byGravity(a: Grade, b: Grade): number {
  return (
    (b.severity ?? WARNING_SEVERITY) - (a.severity ?? WARNING_SEVERITY) ||
    LEVELS.indexOf(b.level ?? 'statement') - LEVELS.indexOf(a.level ?? 'statement')
  )
}

function isOngoing({ state }: Coverage): boolean {
  return state === 'ongoing'
}

function isUncovered({ state }: Coverage): boolean {
  return state !== 'covered'
}
