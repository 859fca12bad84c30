/** Which groups and reports the reader gets to see, and in what order. */
import { isCancellation, isInvalidated, type HeldReport } from '../../../machines/report.ts'
import { compareAccuracy, highestSeverity } from '../../../machines/summary.ts'
import { matches } from '../../reports/filter.ts'
import type { Entry } from './model.ts'

export const FILTER_NAMES = ['q', 'hazard', 'source', 'magnitude', 'severity', 'hours'] as const

/** As they stand in the page's address. */
export type Filters = Partial<Record<(typeof FILTER_NAMES)[number], string>>

/** The groups that are not ongoing and pass the filters, which mean what they do in the API. */
export function recentOf(entries: readonly Entry[], filters: Filters, now: number): Entry[] {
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

/** No filter hides what is ongoing. What was searched for leads, then the real, then the severe. */
export function ongoingOf(entries: readonly Entry[], q: string | undefined): Entry[] {
  const mentions = searchFor(q)
  const rank = (entry: Entry): number =>
    Number(mentions(entry)) * 100 +
    Number(entry.summary.status === 'actual') * 10 +
    Math.min(9, highestSeverity(leadOf(entry)?.properties) ?? 0)
  return entries.filter((entry) => entry.ongoing).sort((a, b) => rank(b) - rank(a))
}

export function leadOf({ reports, summary }: Entry): HeldReport | undefined {
  return reports.find(({ id }) => id === summary.reportId) ?? reports[0]
}

/** What stands for a group in the list: its lead, all else that is ongoing, and its quake. */
export function headlinesOf(entry: Entry): HeldReport[] {
  const lead = leadOf(entry)
  const ongoing = entry.reports.filter((report) => report.state === 'ongoing' && report !== lead)
  const shown = lead ? [lead, ...ongoing] : []
  if (shown.some(isQuake)) return shown
  const quakes = entry.reports.filter((report) => isQuake(report) && !isOver(report))
  return shown.concat(quakes.sort((a, b) => compareAccuracy(b, a)).slice(0, 1))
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

function standingOf({ reports }: Entry): HeldReport[] {
  const standing = reports.filter(({ state }) => state !== 'covered')
  return standing.length > 0 ? standing : reports
}

function searchFor(q = ''): (entry: Entry) => boolean {
  const terms = folded(q).split(/\s+/).filter(Boolean)
  if (terms.length === 0) return () => true
  return (entry) => {
    const texts = standingOf(entry).flatMap((r) => [r.title, r.location, r.authority])
    const text = folded(texts.join(' '))
    return terms.every((term) => text.includes(term))
  }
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
