/** The intensity to expect at a distance from a hypocentre. docs/places.md gives the errors. */
import type { Scale } from '../place.ts'
import type { Hypocenter } from '../report.ts'
import { classFloor, valueOn, type Measure } from './scales.ts'

/** Nothing is estimated further from the epicentre than this. */
const MAX_DISTANCE_KM = 2_000

/** Agencies fix the depth at this when they cannot determine it. */
export const DEFAULT_DEPTH_KM = 10

/** JMA's method does not hold for deeper quakes. */
export const JMA_MAX_DEPTH_KM = 150

/** JMA's magnitude less the moment magnitude (Utsu 1982). */
const MJ_OFFSET = 0.171

/** From rock to ordinary ground, whose Vs30 is 400 m/s (Matsuoka and Midorikawa 1994). */
const LOG_SITE_FACTOR = 0.66 * Math.log10(600 / 400)

/** The formulas for MMI and Taiwan were fitted within this distance, and fade too slowly beyond. */
const FITTED_KM = 300
const FADING_PER_KM = 0.001

/** Takes the magnitude, the depth and the distance from the hypocentre. */
type Formula = (magnitude: number, depthKm: number, km: number) => number

const FORMULAS: Record<Scale, Formula> = { jma, cwa, mmi }

/** The intensity at a distance from the epicentre. Undefined without a magnitude, or too far away. */
export function estimateIntensity(
  { catalog, magnitude, depthKm = DEFAULT_DEPTH_KM }: Hypocenter,
  distanceKm: number,
  scale: Scale,
): number | undefined {
  if (magnitude === undefined || distanceKm > MAX_DISTANCE_KM) return undefined
  const depth = Math.max(depthKm, 0)
  const mw = catalog === 'jma' ? magnitude - MJ_OFFSET : magnitude
  const value = FORMULAS[scale](mw, depth, Math.hypot(distanceKm, depth))
  // JMA rounds to two decimals before it takes the class.
  return scale === 'mmi' ? round(Math.min(value, 10), 3) : round(Math.min(value, 7), 2)
}

/**
 * A distance from the epicentre beyond which no estimate, on any scale, reaches the class of
 * `least`. It says nothing of what an agency observes or forecasts.
 */
export function shakingRadiusKm(hypocenter: Hypocenter, least: Measure): number {
  const floor = classFloor(least)
  const isReachedAt = (km: number): boolean =>
    (['jma', 'cwa', 'mmi'] as const).some((scale) => {
      const value = estimateIntensity(hypocenter, km, scale)
      return value !== undefined && valueOn(floor.scale, { scale, value }) >= floor.value
    })
  if (!isReachedAt(0)) return 0
  let [inside, outside] = [0, MAX_DISTANCE_KM + 1]
  while (outside - inside > 1) {
    const middle = (inside + outside) / 2
    if (isReachedAt(middle)) inside = middle
    else outside = middle
  }
  return outside
}

/**
 * JMA's method for early warnings: peak velocity after Si and Midorikawa (1999), at the distance
 * from a fault of Utsu's length. Velocity becomes intensity after Fujimoto and Midorikawa (2005),
 * since JMA's own conversion overstates weak shaking.
 */
function jma(mw: number, depthKm: number, km: number): number {
  const size = 10 ** (0.5 * mw)
  const fromFault = Math.max(km - (size * 10 ** -1.85) / 2, 3)
  const logVelocity =
    0.58 * mw +
    0.0038 * Math.min(depthKm, JMA_MAX_DEPTH_KM) -
    1.29 -
    Math.log10(fromFault + 0.0028 * size) -
    0.002 * fromFault +
    LOG_SITE_FACTOR
  const weak = 2.165 + 2.262 * logVelocity
  return weak < 4 ? weak : Math.max(4, 2.002 + 2.603 * logVelocity - 0.213 * logVelocity ** 2)
}

/** Taiwan's scale goes by peak acceleration up to class 4, and by peak velocity above it. */
function cwa(magnitude: number, depthKm: number, km: number): number {
  const gal = 1.657 * Math.exp(1.533 * magnitude) * Math.max(km, 3) ** -1.607
  const weak = 2 * Math.log10(gal) + 0.7 - fading(km)
  return weak < 4.49 ? weak : Math.max(4.49, jma(magnitude, depthKm, km))
}

/** Allen, Wald and Worden (2012), in the form for hypocentral distance. */
function mmi(mw: number, _depthKm: number, km: number): number {
  // It was fitted from M5 on. Unchecked, it would give VI above a very shallow M3.
  const distance = Math.max(km, Math.min(10, 20 * (5 - mw)))
  const nearSource = -0.209 + 2.042 * Math.exp(mw - 5)
  const value =
    2.085 +
    1.428 * mw -
    1.402 * Math.log(Math.hypot(distance, nearSource)) +
    0.078 * Math.log(Math.max(distance, 50) / 50) -
    fading(km)
  // Whatever is felt at all counts as 2, as in the USGS's felt reports.
  return value >= 1.5 ? Math.max(value, 2) : value
}

function fading(km: number): number {
  return Math.max(km - FITTED_KM, 0) * FADING_PER_KM
}

function round(value: number, decimals: number): number {
  return Math.round(value * 10 ** decimals) / 10 ** decimals
}
