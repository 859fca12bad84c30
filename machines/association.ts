import { distanceKm } from './geo.ts'
import type { Hypocenter } from './report.ts'

/** A hypocentre with its time as a number. */
export interface Origin extends Hypocenter {
  timeMs: number
}

/** Decides which hypocentres of different catalogs may be one quake. */
export interface AssociationRule {
  /** Origins further apart in time than this are never compared. */
  windowMs: number
  /** How unlike two origins are, or `undefined` if they cannot be one quake. Must be pure. */
  cost: (a: Origin, b: Origin) => number | undefined
}

const MINUTE_MS = 60_000
const FULL_WINDOW = { ms: 90_000, km: 900, magnitude: 4 }
const SMALLEST_SCALE = 0.05

/**
 * Two origins may be one quake when they lie within 90 s and 900 km of each other, taken together
 * as an ellipse. Small quakes are many and are seen only by near stations, which place them well,
 * so below M4 the windows shrink with the cube of the magnitude.
 */
export const defaultAssociation: AssociationRule = {
  windowMs: FULL_WINDOW.ms + MINUTE_MS,
  cost(a, b) {
    if (isPlaceholder(a) || isPlaceholder(b)) return undefined
    const magnitude = Math.max(a.magnitude ?? b.magnitude ?? 3, b.magnitude ?? -Infinity)
    const scale = Math.max(SMALLEST_SCALE, Math.min(1, magnitude / FULL_WINDOW.magnitude) ** 3)
    const cost = Math.hypot(gapMs(a, b) / FULL_WINDOW.ms, distanceKm(a, b) / FULL_WINDOW.km)
    return cost <= scale ? cost : undefined
  },
}

/** Feeds put quakes that they have not located at 0, 0. */
function isPlaceholder(origin: Origin): boolean {
  return origin.lat === 0 && origin.lon === 0
}

/** A time on the whole minute was most likely cut short, and stands for all of that minute. */
function gapMs(a: Origin, b: Origin): number {
  const [early, late] = a.timeMs <= b.timeMs ? [a.timeMs, b.timeMs] : [b.timeMs, a.timeMs]
  return Math.max(0, late - early - (early % MINUTE_MS === 0 ? MINUTE_MS : 0))
}
