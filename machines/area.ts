/** Reads a report area by area, with every default filled in. */
import type { Area, Geometry, HeldArea, HeldReport, Level, Report, ReportState } from './report.ts'

/** What one report says of one area. A report without `areas` has one of these. */
export interface Coverage {
  report: HeldReport
  /** Absent when the report has no areas. */
  area: HeldArea | undefined
  /** The same for the same area in every message. Empty when the report has no areas. */
  areaId: string
  matter: string
  level: Level | undefined
  severity: number | undefined
  state: ReportState
  geometry: Geometry | undefined
}

/** From least to most urgent. */
export const LEVELS: readonly Level[] = ['statement', 'watch', 'advisory', 'warning', 'emergency']

/** Below this severity a forecast is shown, but is no warning. */
export const WARNING_SEVERITY = 0.5

/** The findings on the quake behind a warning, which say nothing of the warning's own severity. */
const QUAKE_PROPERTY = /^(magnitude|depth|intensity\.)/

export function coverageOf(report: HeldReport): Coverage[] {
  const { areas, level, state } = report
  if (!areas?.length) {
    const [matter, severity, geometry] = [matterOf(report), severityOf(report), report.geometry]
    return [{ report, area: undefined, areaId: '', matter, level, severity, state, geometry }]
  }
  const shared = areas.some((area) => area.geometry) ? undefined : report.geometry
  return areas.map((area) => ({
    report,
    area,
    areaId: areaIdOf(area),
    matter: matterOf(report, area),
    level: area.level ?? level,
    severity: area.severity ?? report.properties?.[0]?.severity,
    state: area.state ?? (area.ended && state === 'ongoing' ? 'current' : state),
    geometry: area.geometry ?? shared,
  }))
}

export function areaIdOf({ id, codes, geometry, name }: Area): string {
  return id ?? codes?.[0] ?? (geometry ? hashOf(JSON.stringify(geometry)) : name)
}

export function matterOf(report: Report, area?: Area): string {
  return area?.matter ?? report.matter ?? report.hazard
}

/** Whether a danger is in force in the area. An unknown severity may be grave, so it counts. */
export function isWarning({ report, state, level, severity }: Coverage): boolean {
  return (
    state === 'ongoing' &&
    !isEarlyWarning(report) &&
    level !== 'statement' &&
    (severity ?? WARNING_SEVERITY) >= WARNING_SEVERITY
  )
}

/** An early estimate of a quake is pinned for a while, but is never lifted: the quake has happened. */
export function isEarlyWarning({ hazard, accuracy = 0 }: Report): boolean {
  return hazard === 'earthquake' && accuracy < 0
}

/**
 * A report's own severity. The quake behind a warning does not count, and neither do the areas
 * where the warning has ended.
 */
export function severityOf(report: Report | HeldReport): number | undefined {
  const { hazard, properties = [] } = report
  const areas: HeldArea[] | undefined = report.areas
  let highest: number | undefined
  if (hazard !== 'earthquake' && areas?.some(({ state }) => state === 'ongoing')) {
    for (const { state, severity = properties[0]?.severity } of areas) {
      if (state === 'ongoing') highest = higher(highest, severity)
    }
    return highest
  }
  for (const { type, severity } of properties) {
    if (hazard === 'earthquake' || !QUAKE_PROPERTY.test(type)) highest = higher(highest, severity)
  }
  return highest
}

export function higher(a: number | undefined, b: number | undefined): number | undefined {
  return a === undefined || (b !== undefined && b > a) ? b : a
}

/** FNV-1a, with the length added to make a clash less likely still. */
function hashOf(text: string): string {
  let hash = 0x811c9dc5
  for (let index = 0; index < text.length; index++) {
    hash = Math.imul(hash ^ text.charCodeAt(index), 0x01000193)
  }
  return `shape:${(hash >>> 0).toString(36)}.${text.length}`
}
