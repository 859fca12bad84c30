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
  /** Set if its UGC zone was found in outlines. Says whether those have a zone's code. */
  isOutlined?: ((code: string) => boolean) | undefined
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
  const isOwn = (code: string): boolean => place.areas.includes(code)
  const [first = ''] = codes
  if (!isOwn(first) && mayBeRenumbered(first, place)) {
    const counties = codes.filter((code) => code.startsWith('SAME:'))
    return counties.length === 0 || counties.some(isOwn) ? 'perhaps' : 'no'
  }
  if (place.unresolved.length === 0 && !codes.some(isOwn)) return 'no'
  // Two zones can share a county, so a coarser code counts only where the finer cannot be told.
  const known = new Set(place.areas.map(seriesOf))
  const finest = codes.map(seriesOf).find((series) => known.has(series))
  if (finest) return codes.some((code) => seriesOf(code) === finest && isOwn(code)) ? 'yes' : 'no'
  return codes.some((code) => mayBeOwn(code, place)) ? 'perhaps' : 'no'
}

export function schemeOf(code: string): string {
  return code.slice(0, code.indexOf(':'))
}

/** Codes of one series tile the land. UGC has two, as in `CAC075` for a county and `CAZ006` for a zone. */
function seriesOf(code: string): string {
  return code.startsWith('UGC:') ? `UGC:${code[6]}` : schemeOf(code)
}

/** The NWS often renumbers its zones, so one that the outlines lack may be the place's own. */
function mayBeRenumbered(code: string, { areas, isOutlined }: LocatedPlace): boolean {
  if (!isOutlined || seriesOf(code) !== 'UGC:Z' || isOutlined(code)) return false
  return areas.some((each) => stateOf(each) === stateOf(code))
}

/** A UGC code begins with its state, as in `UGC:CA`. */
export function stateOf(code: string): string {
  return code.slice(0, 6)
}

/** The place's county gives its state away. */
function mayBeOwn(code: string, { areas, unresolved }: LocatedPlace): boolean {
  if (!unresolved.includes(schemeOf(code))) return false
  const county = code.startsWith('UGC:') && areas.find((each) => each.startsWith('UGC:'))
  return !county || stateOf(county) === stateOf(code)
}
