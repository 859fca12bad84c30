/** Which groups and reports the reader gets to see, and in what order. */
import { locationOf, titleOf } from '../../../machines/in-force.ts'
import { mappedAreasOf } from '../../../machines/mapped-areas.ts'
import { isCancellation, isInvalidated, type HeldReport } from '../../../machines/report.ts'
import { compareAccuracy } from '../../../machines/summary.ts'
import { matches } from '../../reports/filter.ts'
import type { ShownGroup } from './model.ts'

export const FILTER_NAMES = ['q', 'hazard', 'source', 'magnitude', 'severity', 'hours'] as const

/** As they stand in the page's address. */
export type Filters = Partial<Record<(typeof FILTER_NAMES)[number], string>>

export const ORDERS = ['newest', 'magnitude', 'severity', 'nearest'] as const

export type Order = (typeof ORDERS)[number]

const searchTexts = new WeakMap<ShownGroup, string>()

/** The groups that are not ongoing and pass the filters, which mean what they do in the API. */
export function recentOf(
  entries: readonly ShownGroup[],
  filters: Filters,
  now: number,
): ShownGroup[] {
  const { q, hazard, source, magnitude, severity, hours } = filters
  const filter = {
    hazard: hazard ? [hazard] : undefined,
    source: source ? [source] : undefined,
    minMagnitude: numberOf(magnitude),
    minSeverity: numberOf(severity),
  }
  const since = now - (numberOf(hours) ?? Infinity) * 3_600_000
  const mentions = searchFor(q)
  return entries.filter(
    (entry) =>
      !entry.ongoing &&
      entry.timeMs >= since &&
      mentions(entry) &&
      standingOf(entry).some((report) => matches(filter, report)),
  )
}

/**
 * The ongoing groups that a search finds. No other filter hides them. What concerns the viewer's
 * place leads, then the real, then the severe.
 */
export function ongoingOf(
  entries: readonly ShownGroup[],
  q?: string,
  concerning: ReadonlySet<string> = new Set(),
): ShownGroup[] {
  const mentions = searchFor(q)
  const rank = ({ id, summary }: ShownGroup): number =>
    Number(concerning.has(id)) * 100 +
    Number(summary.status === 'actual') * 10 +
    Math.min(9, summary.severity ?? 0)
  return entries.filter((each) => each.ongoing && mentions(each)).sort((a, b) => rank(b) - rank(a))
}

/** Groups without the value go last, and equals keep their order. */
export function sortedBy(
  order: Order,
  entries: readonly ShownGroup[],
  distanceOf: (entry: ShownGroup) => number | undefined,
): ShownGroup[] {
  const valueOf = {
    newest: (entry: ShownGroup) => entry.timeMs,
    magnitude: (entry: ShownGroup) => entry.summary.magnitude,
    severity: (entry: ShownGroup) => entry.summary.severity,
    nearest: (entry: ShownGroup) => -(distanceOf(entry) ?? Infinity),
  }[order]
  return entries
    .map((entry) => ({ entry, value: valueOf(entry) ?? -Infinity }))
    .sort((a, b) => b.value - a.value || 0)
    .map(({ entry }) => entry)
}

export function leadOf({ reports, summary }: ShownGroup): HeldReport | undefined {
  return reports.find(({ id }) => id === summary.reportId) ?? reports[0]
}

/** What stands for a group in the list: its lead, each other ongoing warning, and its quake. */
export function headlinesOf(entry: ShownGroup): HeldReport[] {
  const lead = leadOf(entry)
  // A warning that comes in segments, or from several relays, has many reports under one title.
  const byTitle = new Map(lead && [[titleOf(lead), lead]])
  for (const report of entry.reports) {
    if (report.state === 'ongoing' && !byTitle.has(titleOf(report)))
      byTitle.set(titleOf(report), report)
  }
  const shown = [...byTitle.values()]
  const quake = shown.some(isQuake) ? undefined : quakeOf(entry)
  return quake ? [...shown, quake] : shown
}

/** The most accurate report on a group's quake that still holds. */
export function quakeOf({ reports }: ShownGroup): HeldReport | undefined {
  const quakes = reports.filter((report) => isQuake(report) && !isOver(report))
  return quakes.sort((a, b) => compareAccuracy(b, a))[0]
}

/** Whether a report tells of something that is no longer so, or never was. */
export function isOver(report: HeldReport): boolean {
  return (
    isInvalidated(report) ||
    isCancellation(report) ||
    (report.lifted === true && report.state !== 'ongoing')
  )
}

function isQuake({ hazard, hypocenter }: HeldReport): boolean {
  return hazard === 'earthquake' && hypocenter !== undefined
}

function standingOf({ reports }: ShownGroup): HeldReport[] {
  const standing = reports.filter(({ state }) => state !== 'covered')
  return standing.length > 0 ? standing : reports
}

function searchFor(q = ''): (entry: ShownGroup) => boolean {
  const terms = folded(q).split(/\s+/).filter(Boolean)
  if (terms.length === 0) return () => true
  return (entry) => {
    const text = searchTexts.get(entry) ?? searchTextOf(entry)
    searchTexts.set(entry, text)
    return terms.every((term) => text.includes(term))
  }
}

/** An area where a warning has ended does not find the warning that goes on elsewhere. */
function searchTextOf(entry: ShownGroup): string {
  const reports = standingOf(entry).filter((report) => !entry.ongoing || !isOver(report))
  const texts = reports.flatMap((report) => [report.title, locationOf(report), report.authority])
  const areas = mappedAreasOf(reports).flatMap(({ area }) => [area?.name, area?.title, area?.codes])
  return folded([...texts, ...areas].join(' '))
}

/** Without case, width or Latin accents, so that "pahala" finds Pāhala. */
function folded(text: string): string {
  return text
    .normalize('NFKD')
    .replace(/[\u0300-\u036f]/g, '')
    .toLowerCase()
}

function numberOf(text: string | undefined): number | undefined {
  return text && Number.isFinite(Number(text)) ? Number(text) : undefined
}
