/** How one quake shook one place: as observed, else as forecast, else as we estimate. */
import { isEarlyWarning } from '../area.ts'
import { distanceKm } from '../geo.ts'
import type { LocatedPlace, Shaking } from '../place.ts'
import { isCancellation, type HeldReport, type Hypocenter, type Intensity } from '../report.ts'
import { compareAccuracy } from '../summary.ts'
import { ceilingFor, figureFor, hasObservations, measureOf, type Figure } from './agency-figures.ts'
import { estimateIntensity, JMA_MAX_DEPTH_KM } from './estimate.ts'
import { className, isFelt, valueOn } from './scales.ts'
import { travelSeconds, type Phase } from './travel-time.ts'

type Located = HeldReport & { hypocenter: Hypocenter }

/** Strong shaking has passed, and has been measured, this long after a wave of this speed. */
const SLOW_WAVE_KM_PER_S = 3.5
const MEASURING_S = 90

/**
 * The shaking at a place, on the place's scale, from the reports of one group. Undefined
 * where it would not be felt, or where nothing can be said. Arrival times of our own cost far more
 * than the rest, so they are computed only with `arrivals`.
 */
export function shakingAt(
  reports: readonly HeldReport[],
  place: LocatedPlace,
  { arrivals = false } = {},
): Shaking | undefined {
  const standing = reports.filter((report) => report.state !== 'covered' && !isCancellation(report))
  const located = standing.filter((report): report is Located => report.hypocenter !== undefined)
  const usable = located.filter((report) => place.ownForecasts || !isAheadOfShaking(report))
  const origin = best(usable.filter(canEstimateFrom)) ?? best(usable)

  const shaking = strengthAt(withLastList(standing, reports), origin, place)
  if (!shaking || !isFelt(shaking)) return undefined
  const epicentre = (origin ?? best(located))?.hypocenter
  if (epicentre) shaking.distanceKm = Math.round(distanceKm(epicentre, place) * 10) / 10
  return arrivals && origin && hasExactTime(origin)
    ? { ...arrivalsAt(origin.hypocenter, place), ...shaking }
    : shaking
}

/**
 * Whether a report is an early warning proper, which is pinned while the waves travel. A network's
 * first automatic solution is just as rough, but forecasts nothing.
 */
export function isAheadOfShaking(report: HeldReport): boolean {
  return isEarlyWarning(report) && report.invalidatedAt !== undefined
}

/** JMA's ordinary reports cut the origin time to the minute, so no wave can be timed from them. */
export function hasExactTime(report: HeldReport): boolean {
  if (!report.hypocenter) return false
  const { catalog, time } = report.hypocenter
  return catalog !== 'jma' || isAheadOfShaking(report) || Date.parse(time) % 60_000 !== 0
}

/**
 * A relay's full report may give the strongest intensity without the regions, and yet cover the
 * report that had them. That list is then still the agency's last word on each region.
 */
function withLastList(standing: HeldReport[], reports: readonly HeldReport[]): HeldReport[] {
  if (standing.length === reports.length || standing.some(hasObservations)) return standing
  const last = best(reports.filter((report) => !isCancellation(report) && hasObservations(report)))
  const isSuccessor = (report: HeldReport): boolean =>
    report.authority === last?.authority &&
    !isEarlyWarning(report) &&
    !!report.properties?.some(({ type, value }) => type.startsWith('intensity.') && value !== null)
  return last && standing.some(isSuccessor) ? [...standing, last] : standing
}

function strengthAt(
  standing: readonly HeldReport[],
  origin: Located | undefined,
  place: LocatedPlace,
): Shaking | undefined {
  const observed = bestFigure(standing, place, 'observed')
  if (observed) return fromFigure(observed, place)
  const ceiling = ceilingAt(standing, origin, place)
  if (!isFelt({ scale: place.scale, value: ceiling })) return undefined
  const forecast = bestFigure(standing, place, 'forecast')
  if (forecast) return fromFigure(forecast, place)
  if (!origin || !canEstimateFrom(origin)) return undefined
  const { hypocenter, id } = origin
  const value = estimateIntensity(hypocenter, distanceKm(hypocenter, place), place.scale)
  return value === undefined ? undefined : estimated(place, Math.min(value, ceiling), id)
}

function bestFigure(
  standing: readonly HeldReport[],
  place: LocatedPlace,
  basis: Intensity['basis'],
): Figure | undefined {
  let found: Figure | undefined
  for (const report of standing) {
    if (!found || compareAccuracy(report, found.report) > 0) {
      found = figureFor(report, place, basis) ?? found
    }
  }
  return found
}

/** A figure that we had to convert to the place's scale is no longer the agency's. */
function fromFigure({ area, report }: Figure, place: LocatedPlace): Shaking {
  const { basis, scale, value, text, arrivesAt } = area.intensity
  const converted = Math.round(valueOn(place.scale, measureOf(area.intensity)) * 100) / 100
  const shaking: Shaking =
    scale === place.scale
      ? { basis, scale, value, text, reportId: report.id }
      : estimated(place, converted, report.id)
  return { ...shaking, area: area.name, ...(arrivesAt && { sAt: arrivesAt }) }
}

function estimated({ scale }: LocatedPlace, value: number, reportId: string): Shaking {
  return { basis: 'estimated', scale, value, text: className({ scale, value }), reportId }
}

/**
 * The most that the place can have had, given the agency's lists that leave its region out. A first
 * list of the strongest regions can be issued before the waves get here, and then says nothing.
 */
function ceilingAt(
  standing: readonly HeldReport[],
  origin: Located | undefined,
  place: LocatedPlace,
): number {
  let lowest = Infinity
  for (const report of standing) {
    const ceiling = ceilingFor(report, place)
    if (!ceiling) continue
    const value = Math.round(valueOn(place.scale, ceiling) * 10 - 1) / 10
    const listsAllFelt = !isFelt({ scale: place.scale, value })
    if (listsAllFelt || (origin && isAfterShaking(report, origin.hypocenter, place))) {
      lowest = Math.min(lowest, value)
    }
  }
  return lowest
}

function isAfterShaking(report: HeldReport, hypocenter: Hypocenter, place: LocatedPlace): boolean {
  const seconds = (Date.parse(report.issuedAt) - Date.parse(hypocenter.time)) / 1000
  return seconds >= distanceKm(hypocenter, place) / SLOW_WAVE_KM_PER_S + MEASURING_S
}

/** JMA forecasts nothing for a deep quake, and neither do we. */
function canEstimateFrom(report: Located): boolean {
  const { magnitude, depthKm = 0 } = report.hypocenter
  return magnitude !== undefined && !(isAheadOfShaking(report) && depthKm > JMA_MAX_DEPTH_KM)
}

function arrivalsAt(hypocenter: Hypocenter, place: LocatedPlace): Pick<Shaking, 'pAt' | 'sAt'> {
  const arrival = (phase: Phase): string | undefined => {
    const seconds = travelSeconds(phase, hypocenter.depthKm, distanceKm(hypocenter, place))
    if (seconds === undefined) return undefined
    return new Date(Date.parse(hypocenter.time) + Math.round(seconds * 10) * 100).toISOString()
  }
  return { pAt: arrival('P'), sAt: arrival('S') }
}

function best<T extends HeldReport>(reports: readonly T[]): T | undefined {
  let first = reports[0]
  for (const report of reports) if (first && compareAccuracy(report, first) > 0) first = report
  return first
}
