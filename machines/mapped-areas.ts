/** Which areas of a group belong on a map, and in what shape. The GeoJSON routes and the dashboard share it. */
import { coverageOf, type Coverage } from './area.ts'
import { isPointLike } from './geometry.ts'
import { schemeOf } from './place.ts'
import { isCancellation, type Geometry, type HeldReport } from './report.ts'
import { compareIssue } from './revision-order.ts'

/** Looks up the outline of an area by its code. */
export type OutlineLookup = (code: string) => Geometry | undefined

/** Whether what a report says of an area is still so. */
export function holds({ report, area, state }: Coverage): boolean {
  if (state === 'ongoing') return true
  return state === 'current' && !area?.ended && !report.lifted && !isCancellation(report)
}

/**
 * The areas of a group's reports that still hold. A region has one intensity, the newest, and
 * forecasts of shaking give way once any has been observed.
 */
export function mappedAreasOf(reports: readonly HeldReport[]): Coverage[] {
  const holding = reports
    .filter(({ state }) => state !== 'covered')
    .sort(compareIssue)
    .flatMap(coverageOf)
    .filter(holds)
  const shaken = holding.filter(({ area }) => area?.intensity)
  const observed = shaken.filter(({ area }) => area?.intensity?.basis === 'observed')
  const newest = new Map((observed.length > 0 ? observed : shaken).map((c) => [c.areaId, c]))
  return [...newest.values(), ...holding.filter(({ area }) => !area?.intensity)]
}

/** The codes whose outlines `shapesOf` may ask for. */
export function outlineCodesOf({ area, geometry }: Coverage): string[] {
  return !geometry || isPointLike(geometry) ? (area?.codes ?? []) : []
}

/**
 * An area's own polygon or line, else its outlines in the finest scheme that has them all, else
 * whatever is known of it.
 */
export function shapesOf(coverage: Coverage, outlineOf: OutlineLookup): Geometry[] {
  const codes = outlineCodesOf(coverage)
  let partial: Geometry[] | undefined
  for (const scheme of new Set(codes.map(schemeOf))) {
    const wanted = codes.filter((code) => schemeOf(code) === scheme)
    const found = wanted.flatMap((code) => outlineOf(code) ?? [])
    if (found.length === wanted.length) return found
    if (found.length > 0) partial ??= found
  }
  return partial ?? (coverage.geometry ? [coverage.geometry] : [])
}
