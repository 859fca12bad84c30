/** Compares reports that two versions of an extension may have made of the same message. */
import { areaIdOf, severityOf } from '../../../machines/area.ts'
import { isCancellation, type Report, type UnitKey } from '../../../machines/report.ts'

/** How much two reports have in common. It only ranks them, so its scale means nothing. */
export function likeness(a: Report, b: Report): number {
  const [ours, theirs] = [a.unitKeys ?? [], b.unitKeys ?? []]
  const shared = (test: typeof isSameKey): number =>
    ours.filter((key) => theirs.some((other) => test(key, other))).length / (ours.length || 1)
  const fields = ['hazard', 'title', 'location', 'time', 'description', 'url'] as const
  return (
    100 * shared(isSameKey) +
    20 * shared(isAlikeKey) +
    10 * Number(haveSameOrigin(a, b) || shareAnArea(a, b)) +
    fields.filter((field) => a[field] !== undefined && a[field] === b[field]).length
  )
}

export function isSameKey(a: UnitKey, b: UnitKey): boolean {
  return a.type === b.type && a.id === b.id
}

/** Whether two ids may be spellings of one, as `42` and `Gauge:42` may. The types may differ. */
export function isAlikeKey(a: UnitKey, b: UnitKey): boolean {
  const [ours, theirs] = [wordsOf(a.id), wordsOf(b.id)]
  return isAmong(ours, theirs) || isAmong(theirs, ours)
}

/** Whether one report's unit keys are the other's, perhaps spelled otherwise, perhaps with more. */
export function haveAlikeKeys({ unitKeys: a = [] }: Report, { unitKeys: b = [] }: Report): boolean {
  const areAmong = (some: UnitKey[], others: UnitKey[]): boolean =>
    some.length > 0 && some.every((key) => others.some((other) => isAlikeKey(key, other)))
  return areAmong(a, b) || areAmong(b, a)
}

export function haveSameKeys({ unitKeys: a = [] }: Report, { unitKeys: b = [] }: Report): boolean {
  return a.length === b.length && a.every((key, index) => isSameKey(key, b[index] as UnitKey))
}

export function haveSameOrigin({ hypocenter: a }: Report, { hypocenter: b }: Report): boolean {
  return (
    !!a && !!b && Date.parse(a.time) === Date.parse(b.time) && a.lat === b.lat && a.lon === b.lon
  )
}

export function shareAnArea({ areas: a = [] }: Report, { areas: b = [] }: Report): boolean {
  const names = new Set(a.flatMap((area) => [areaIdOf(area), area.name]))
  return b.some((area) => names.has(areaIdOf(area)) || names.has(area.name))
}

/** Whether a report finds all that an earlier one found, and is as grave and as lasting. */
export function hasSameFindings(earlier: Report, report: Report): boolean {
  const valuesOf = ({ properties = [] }: Report): string[] =>
    properties.map(({ type, value }) => JSON.stringify([type, value]))
  const values = new Set(valuesOf(report))
  return (
    valuesOf(earlier).every((value) => values.has(value)) &&
    severityOf({ ...earlier, areas: undefined }) === severityOf(report) &&
    (earlier.level ?? report.level) === report.level &&
    (earlier.areas?.length ?? report.areas?.length) === report.areas?.length &&
    earlier.invalidatedAt === report.invalidatedAt &&
    isLasting(earlier) === isLasting(report)
  )
}

/** Whether a report says that a warning is over, or never was. */
export function isEnding(report: Report): boolean {
  const { lifted, areas = [] } = report
  return (
    lifted === true ||
    isCancellation(report) ||
    (areas.length > 0 && areas.every((area) => area.ended))
  )
}

/** Whether a report is ongoing until something covers it or it runs out. */
export function isLasting(report: Report): boolean {
  const { openEnded, invalidatedAt, areas } = report
  const hasEnd = invalidatedAt !== undefined || areas?.some(({ until }) => until) === true
  return (openEnded === true || hasEnd) && !isEnding(report)
}

function wordsOf(id: string): string[] {
  return id.toLowerCase().match(/[\p{L}\p{N}]+/gu) ?? [id]
}

function isAmong(words: string[], others: string[]): boolean {
  return words.every((word) => others.includes(word))
}
