import { geometryOf, touchesBox } from '../../machines/geometry.ts'
import type { HeldReport } from '../../machines/report.ts'
import { highestSeverity, magnitudeOf } from '../../machines/summary.ts'

/** Conditions on a report. All that are given must hold. */
export interface Filter {
  /** Any of these. */
  hazard?: readonly string[] | undefined
  /** Any of these source ids. */
  source?: readonly string[] | undefined
  /** Any of these. Default: all, drills and tests too. */
  status?: readonly NonNullable<HeldReport['status']>[] | undefined
  minMagnitude?: number | undefined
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
    atLeast(highestSeverity(report.properties), minSeverity) &&
    (since === undefined || timeOf(report) >= Date.parse(since)) &&
    (until === undefined || timeOf(report) < Date.parse(until)) &&
    (!bbox || touchesBox(geometryOf(report), bbox))
  )
}

/** An unknown value meets no threshold. */
export function atLeast(value: number | undefined, threshold: number | undefined): boolean {
  return threshold === undefined || (value !== undefined && value >= threshold)
}

export function timeOf(report: HeldReport): number {
  return Date.parse(report.time ?? report.hypocenter?.time ?? report.issuedAt)
}
