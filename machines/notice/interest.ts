/** What a rule selects: which reports, which of their areas, and from what grade on. */
import { WARNING_SEVERITY, type Coverage } from '../area.ts'
import { contains, geometryOf, isNear, isPointLike } from '../geometry.ts'
import { shapesOf } from '../mapped-areas.ts'
import { concerns, DOUBTFUL_SEVERITY, type LocatedPlace } from '../place.ts'
import type { Geometry, HeldReport, Level } from '../report.ts'
import { atLeast, isLevelAbove } from './grade.ts'
import type { Situation } from './situation.ts'

type Status = 'actual' | 'drill' | 'test'

/**
 * What a rule asks for. All that are given must hold, except that either of `at` and `area` will
 * do, and either of `near` and `inside`.
 */
export interface Conditions {
  hazard?: string | string[]
  /** What a warning warns of, such as `tornado`. */
  matter?: string | string[]
  /** Source ids. */
  source?: string | string[]
  minMagnitude?: number
  minSeverity?: number
  /** A warning that has no level counts as a `warning`. */
  minLevel?: Level
  /** The name of a place: the warnings for it, and the shaking there. */
  at?: string
  /** Area codes, such as `jma.coast:312`: the warnings for them, and the shaking reported there. */
  area?: string | string[]
  /** With `at` or `area`, the least shaking to tell. Default JMA 3 or MMI 4. Warnings still pass. */
  minIntensity?: { jma?: string | number; cwa?: string | number; mmi?: string | number }
  /** The epicentre or the alert's area is within `km` of a point. */
  near?: { lat: number; lon: number; km: number }
  /** A point is inside the alert's area. */
  inside?: { lat: number; lon: number }
  /** Default `actual`, so drills and tests are withheld. */
  status?: Status | Status[]
  /** Also tell when a source has not been healthy for this long. With no more than `source`, only that. */
  deafForMs?: number
}

/** A rule's conditions, with what they refer to. */
export interface Interest {
  when: Conditions
  /** The place that `at` names. */
  place: LocatedPlace | undefined
  magnitudeStep: number
  /** The shape of an area that comes only as a code. */
  outlineOf: (code: string) => Geometry | undefined
}

/** Whether a condition that names one value or several lets a value through. */
export function allows(condition: string | string[] | undefined, value: string): boolean {
  return (
    condition === undefined ||
    condition === value ||
    (Array.isArray(condition) && condition.includes(value))
  )
}

/** Whether the rule goes by what holds at a place, rather than by the whole of a report. */
export function isLocal({ at, area }: Conditions): boolean {
  return at !== undefined || area !== undefined
}

export function selectsReport(when: Conditions, report: HeldReport): boolean {
  return (
    allows(when.status ?? 'actual', report.status ?? 'actual') &&
    allows(when.hazard, report.hazard) &&
    allows(when.source, report.source)
  )
}

/** Whether an area is of the rule's kind and place, whatever its grade. */
export function selects(interest: Interest, coverage: Coverage, situation: Situation): boolean {
  const { when } = interest
  return (
    selectsReport(when, coverage.report) &&
    allows(when.matter, coverage.matter) &&
    reachOf(interest, coverage, situation) !== 'no'
  )
}

/** Whether a selected area is grave enough to be told. */
export function isGraveEnough(
  interest: Interest,
  coverage: Coverage,
  situation: Situation,
): boolean {
  const { minSeverity, minLevel, minMagnitude } = interest.when
  const { severity, level = 'warning' } = coverage
  return (
    atLeast(severity, minSeverity) &&
    !isLevelAbove(minLevel, level) &&
    atLeast(situation.group.summary.magnitude, minMagnitude) &&
    (!isDoubtful(interest, coverage) || atLeast(severity ?? WARNING_SEVERITY, DOUBTFUL_SEVERITY))
  )
}

/** Whether the area may or may not be the place's, because the place's own area is not known. */
export function isDoubtful({ when, place }: Interest, coverage: Coverage): boolean {
  if (!place) return false
  return !hasCode(coverage, when.area) && concerns(coverage, place) === 'perhaps'
}

export function hasCode({ area }: Coverage, codes: Conditions['area']): boolean {
  return codes !== undefined && (area?.codes ?? []).some((code) => allows(codes, code))
}

function reachOf(
  interest: Interest,
  coverage: Coverage,
  situation: Situation,
): ReturnType<typeof concerns> {
  const { when, place } = interest
  if (isLocal(when)) {
    return hasCode(coverage, when.area) ? 'yes' : place ? concerns(coverage, place) : 'no'
  }
  const { near, inside } = when
  if (!near && !inside) return 'yes'
  const shape = shapeOf(coverage, situation, interest.outlineOf)
  return (near && isNear(shape, near, near.km)) || (inside && contains(shape, inside))
    ? 'yes'
    : 'no'
}

/** What `near` and `inside` measure to. A warning that has no shape is taken to be at its quake. */
export function shapeOf(
  coverage: Coverage,
  { group }: Situation,
  outlineOf: Interest['outlineOf'],
): Geometry | undefined {
  const { report, geometry } = coverage
  // The points of a tsunami bulletin are its epicentre or where it gives an arrival time for.
  const isBeside = report.hazard === 'tsunami' && geometry !== undefined && isPointLike(geometry)
  if (geometry && !isBeside) return geometry
  const outlines =
    report.hazard === 'earthquake' ? [] : shapesOf({ ...coverage, geometry: undefined }, outlineOf)
  if (outlines.length > 1) return { type: 'GeometryCollection', geometries: outlines }
  if (outlines[0]) return outlines[0]
  const { hypocenter = group.summary.hypocenter } = report
  return geometryOf({ ...report, geometry: undefined, hypocenter })
}
