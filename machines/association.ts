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

/** Chosen on extracts of the ISC Bulletin. docs/grouping.md has the method and the figures. */
const FULL_WINDOW = { ms: 90_000, km: 900, magnitude: 4 }
const SMALLEST_SCALE = 0.05
const UNKNOWN_MAGNITUDE = 3
const COST_PER_MAGNITUDE = 0.05

/**
 * Two origins may be one quake when they lie within 90 s and 900 km of each other, taken together
 * as an ellipse. Small quakes are many and are seen only by near stations, which place them well,
 * so below M4 the windows shrink with the cube of the magnitude. Agencies' magnitudes differ too
 * much to rule a pair out, so they only make the more alike pair the cheaper.
 */
export const defaultAssociation: AssociationRule = {
  windowMs: FULL_WINDOW.ms + MINUTE_MS,
  cost(a, b) {
    if (isPlaceholder(a) || isPlaceholder(b)) return undefined
    const one = a.magnitude ?? b.magnitude ?? UNKNOWN_MAGNITUDE
    const other = b.magnitude ?? one
    const size = Math.min(1, Math.max(one, other) / FULL_WINDOW.magnitude)
    const scale = Math.max(SMALLEST_SCALE, size * size * size)
    const inTime = gapMs(a, b) / FULL_WINDOW.ms
    if (inTime > scale) return undefined
    const inSpace = distanceKm(a, b) / FULL_WINDOW.km
    const apart = Math.sqrt(inTime * inTime + inSpace * inSpace)
    return apart <= scale ? apart + COST_PER_MAGNITUDE * Math.abs(one - other) : undefined
  },
}

/** Feeds put quakes that they have not located at 0, 0. */
function isPlaceholder(origin: Origin): boolean {
  return origin.lat === 0 && origin.lon === 0
}

/** A time on the whole minute was most likely cut short, and stands for all of that minute. */
function gapMs(a: Origin, b: Origin): number {
  const isCutShort = Number.isInteger(Math.min(a.timeMs, b.timeMs) / MINUTE_MS)
  return Math.max(0, Math.abs(a.timeMs - b.timeMs) - (isCutShort ? MINUTE_MS : 0))
}
