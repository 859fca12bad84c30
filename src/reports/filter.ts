import { severityOf } from '../../machines/area.ts'
import { shownAreasOf } from '../../machines/in-force.ts'
import { geometryOf, touchesBox } from '../../machines/geometry.ts'
import type { Geometry, HeldReport } from '../../machines/report.ts'
import { magnitudeOf, timeOf } from '../../machines/summary.ts'

export { timeOf }

/** Conditions on a report. All that are given must hold. */
export interface Filter {
  /** Any of these. */
  hazard?: readonly string[] | undefined
  /** Any of these source ids. */
  source?: readonly string[] | undefined
  /** Any of these. Default: all, drills and tests too. */
  status?: readonly NonNullable<HeldReport['status']>[] | undefined
  minMagnitude?: number | undefined
  /** A warning's severity is its own: the quake behind it does not count. */
  minSeverity?: number | undefined
  /** From this time of the happening on, or of issue where there is none. */
  since?: string | undefined
  /** Before this time. */
  until?: string | undefined
  /** West, south, east, north. A west that is greater than east crosses the date line. */
  bbox?: readonly [number, number, number, number] | undefined
}

export function matches(filter: Filter, report: HeldReport): boolean {
  const { hazard, source, status, minMagnitude, minSeverity, since, until, bbox } = filter
  return (
    (!hazard || hazard.includes(report.hazard)) &&
    (!source || source.includes(report.source)) &&
    (!status || status.includes(report.status ?? 'actual')) &&
    atLeast(magnitudeOf(report), minMagnitude) &&
    (minSeverity === undefined || atLeast(severityOf(report), minSeverity)) &&
    (since === undefined || timeOf(report) >= Date.parse(since)) &&
    (until === undefined || timeOf(report) < Date.parse(until)) &&
    (!bbox || shapesOf(report).some((shape) => touchesBox(shape, bbox)))
  )
}

/** Where a report applies: the areas that it stands for now if they have shapes, and its epicentre. */
function shapesOf(report: HeldReport): (Geometry | undefined)[] {
  if (!report.areas?.some((area) => area.geometry)) return [geometryOf(report)]
  const shapes = shownAreasOf(report).map((area) => area.geometry ?? report.geometry)
  return [...shapes, geometryOf({ ...report, geometry: undefined })]
}

/** An unknown value meets no threshold. */
export function atLeast(value: number | undefined, threshold: number | undefined): boolean {
  return threshold === undefined || (value !== undefined && value >= threshold)
}
