/** Whether what a report says of an area concerns a place. */
import type { Coverage } from './area.ts'
import type { Point } from './geo.ts'
import { contains, hasSurface } from './geometry.ts'

export type Scale = 'jma' | 'cwa' | 'mmi'

/** A place with its areas looked up. */
export interface LocatedPlace extends Point {
  /** The codes of the areas that it lies in. */
  areas: readonly string[]
  /** The schemes of issuers whose territory it lies in, but in which its area is not known. */
  unresolved: readonly string[]
  scale: Scale
  /** Whether to compute an intensity and a countdown from early warnings. */
  ownForecasts: boolean
  timeZone?: string | undefined
}

/** The shaking of one quake at one place. */
export interface Shaking {
  basis: 'observed' | 'forecast' | 'estimated'
  scale: Scale
  /** A class stands at its middle (5- is 4.75), and a range at its upper end. */
  value: number
  /** The class, such as `5-` or `VI`. */
  text: string
  /** To the epicentre. */
  distanceKm?: number | undefined
  /** When the P and S waves arrive. */
  pAt?: string | undefined
  sAt?: string | undefined
  /** The report that it comes from. */
  reportId: string
  /** The name of the region that the agency gave it for. */
  area?: string | undefined
}

/** From this severity on, a warning that may or may not concern a place is told there. */
export const DOUBTFUL_SEVERITY = 0.75

/**
 * A polygon is finer than the codes beside it, so it decides. `perhaps` means that the area is
 * given in a scheme in which the place's own area is not known.
 */
export function concerns(
  { area, geometry }: Coverage,
  place: LocatedPlace,
): 'yes' | 'no' | 'perhaps' {
  if (hasSurface(geometry)) return contains(geometry, place) ? 'yes' : 'no'
  const codes = area?.codes ?? []
  const isKnown = (code: string): boolean => !place.unresolved.includes(schemeOf(code))
  // Two zones can share a county, so a coarser code counts only where the finer cannot be told.
  const finest = codes.find((code) => isKnown(code) && place.areas.some(inSchemeOf(code)))
  if (finest) {
    const own = codes.filter(inSchemeOf(finest))
    return own.some((code) => place.areas.includes(code)) ? 'yes' : 'no'
  }
  if (codes.some((code) => place.areas.includes(code))) return 'yes'
  return codes.every(isKnown) ? 'no' : 'perhaps'
}

export function schemeOf(code: string): string {
  return code.slice(0, code.indexOf(':'))
}

function inSchemeOf(code: string): (other: string) => boolean {
  const prefix = `${schemeOf(code)}:`
  return (other) => other.startsWith(prefix)
}
