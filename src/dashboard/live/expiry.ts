/** Lets warnings run out on the page, area by area, even when the server cannot say so. */
import {
  isInvalidated,
  type HeldArea,
  type HeldReport,
  type ReportState,
} from '../../../machines/report.ts'

const LIVELIEST_FIRST: ReportState[] = ['ongoing', 'current', 'expired', 'covered']

/** The times at which a report that holds, or one of its areas, runs out. */
export function endsOf(report: HeldReport): number[] {
  if (isInvalidated(report)) return []
  if (!report.areas?.length) return [endOf(report)]
  return report.areas
    .filter(({ state }) => state === 'ongoing' || state === 'current')
    .map((area) => endOf(report, area))
}

/** It is the same object if nothing has run out. */
export function expire(report: HeldReport, now: number): HeldReport {
  if (endsOf(report).every((end) => now <= end)) return report
  if (!report.areas?.length) return { ...report, state: 'expired' }
  return withAreas(
    report,
    report.areas.map((area) =>
      area.state !== 'covered' && now > endOf(report, area) ? { ...area, state: 'expired' } : area,
    ),
  )
}

/** A report is in the liveliest state of its areas. */
export function withAreas(report: HeldReport, areas: HeldArea[]): HeldReport {
  const state = LIVELIEST_FIRST.find((each) => areas.some((area) => area.state === each))
  return { ...report, areas, state: state ?? report.state }
}

function endOf({ invalidatedAt }: HeldReport, area?: HeldArea): number {
  const end = area?.until ?? invalidatedAt
  return end === undefined ? Infinity : Date.parse(end)
}
