/** The terms that the promises are stated in. */
import { coverageOf, isWarning, LEVELS, type Coverage } from '../../../machines/area.ts'
import type { Group } from '../../../machines/group.ts'
import {
  isCancellation,
  isInvalidated,
  type HeldReport,
  type Level,
} from '../../../machines/report.ts'
import type { GroupNotification } from '../../outputs/notification.ts'

type Graded = { level?: Level | undefined; severity?: number | undefined }

/** Whether `a` is at the grade of `b` or above. `orUnknown` is the answer where `a` gives none. */
export function reaches(a: Graded, b: Graded, orUnknown: boolean): boolean {
  const atLeast = (x: number | undefined, y: number | undefined): boolean =>
    y === undefined || (x === undefined ? orUnknown : x >= y)
  const rank = ({ level }: Graded): number | undefined => level && LEVELS.indexOf(level)
  return atLeast(stepIn(a.severity), stepIn(b.severity)) && atLeast(rank(a), rank(b))
}

/** A notification without areas names the whole of a warning, unless `whole` says otherwise. */
export function names(
  told: GroupNotification | undefined,
  { area }: Coverage,
  whole = true,
): boolean {
  return area ? told?.areas?.includes(area.name) === true : whole
}

export function isDanger({ kind }: GroupNotification): boolean {
  return kind === 'new' || kind === 'escalated'
}

export function isEnding({ report, area }: Coverage): boolean {
  return area?.ended ? area.ended === 'lifted' : report.lifted === true || isCancellation(report)
}

export function isNoAllClear(area: Coverage): boolean {
  return wasInForce(area) || area.area?.ended === 'replaced' || area.area?.ended === 'expired'
}

export function wasInForce(area: Coverage): boolean {
  const hasRunOut = area.state === 'expired' && !isEnding(area) && !area.area?.ended
  return isWarning(hasRunOut ? { ...area, state: 'ongoing' } : area)
}

export function endOf({ report, area }: Coverage): number {
  return Date.parse(area?.until ?? report.invalidatedAt ?? '') || Infinity
}

export function issueOf(report: HeldReport): string {
  const areas = coverageOf(report).map(({ areaId }) => areaId)
  return JSON.stringify([report.authority, report.areas ? areas.sort() : report.id])
}

export function isLiveQuake(report: HeldReport): boolean {
  const { hazard, status = 'actual' } = report
  const isLive = !isInvalidated(report) && !isCancellation(report) && !report.lifted
  return (
    hazard === 'earthquake' && status === 'actual' && isLive && !coverageOf(report).some(isWarning)
  )
}

export function intensityStep({ properties = [] }: HeldReport): number | undefined {
  return stepIn(properties.find(({ type }) => type.startsWith('intensity'))?.severity)
}

export function severityStep({ properties = [] }: HeldReport): number {
  return greatest(properties, ({ type, severity }) =>
    /^(intensity|magnitude)/.test(type) ? undefined : stepIn(severity),
  )
}

export function warnedAreas(report: HeldReport): number {
  return coverageOf(report).filter(({ level }) => level === 'warning' || level === 'emergency')
    .length
}

export function stepIn(severity: number | undefined): number | undefined {
  return severity === undefined ? undefined : Math.floor(severity * 4 + 1e-9)
}

export function greatest<Item>(items: Item[], measure: (item: Item) => number | undefined): number {
  return Math.max(...items.map((item) => measure(item) ?? -Infinity))
}

export function reportsIn({ units }: Group): HeldReport[] {
  return units.flatMap(({ reports }) => reports)
}

export function idsIn(group: Group): Set<string> {
  return new Set(reportsIn(group).map(({ id }) => id))
}

export function labelOf({ report, area }: Coverage): string {
  return `"${area?.title ?? report.title}"${area ? ` for ${area.name}` : ''}`
}
