/** What stands on the map for a group. */
import { coverageOf, severityOf, higher, type Coverage } from '../../../machines/area.ts'
import { byGravity } from '../../../machines/in-force.ts'
import { mappedAreasOf, shapesOf, type OutlineLookup } from '../../../machines/mapped-areas.ts'
import type { Geometry } from '../../../machines/report.ts'
import type { ShownGroup } from '../live/model.ts'
import { isOver, leadOf } from '../live/selection.ts'
import { stepOf, toneOf, type Tone } from '../view/tone.ts'
import {
  boundsOf,
  centreOf,
  project,
  shapeOf,
  unionOf,
  type Bounds,
  type Point,
  type Shape,
} from './plane.ts'

/** A geometry on the plane. */
interface Placed extends Shape {
  geometry: Geometry
  bounds: Bounds
  /** The middle of its largest part. That of all its parts could be far out at sea. */
  centre: Point
}

export interface MapArea extends Placed {
  /** All that a group says of this shape, the gravest first. Several counties can share a polygon. */
  coverages: [Coverage, ...Coverage[]]
}

export interface Mark {
  entry: ShownGroup
  /** The epicentre, or else the middle of its gravest area. */
  at: Point
  radius: number
  tone: Tone
  /** The gravest first, and among equals the largest. */
  areas: MapArea[]
  /** Round the epicentre and the areas that matter most. */
  bounds: Bounds
}

const NO_OUTLINES: OutlineLookup = () => undefined

const marks = new WeakMap<OutlineLookup, WeakMap<ShownGroup, Mark | undefined>>()
const placed = new WeakMap<Geometry, Placed | undefined>()

/**
 * Nothing, for a group that none of its reports places. Without `outlineOf`, areas that come only
 * as codes are left out.
 */
export function markOf(entry: ShownGroup, outlineOf = NO_OUTLINES): Mark | undefined {
  const known = marks.get(outlineOf) ?? new WeakMap<ShownGroup, Mark | undefined>()
  marks.set(outlineOf, known)
  if (!known.has(entry)) known.set(entry, makeMark(entry, outlineOf))
  return known.get(entry)
}

export function isReal({ entry }: Mark): boolean {
  return entry.summary.status === 'actual'
}

function makeMark(entry: ShownGroup, outlineOf: OutlineLookup): Mark | undefined {
  const { hypocenter, magnitude } = entry.summary
  const lead = leadOf(entry)
  const areas = areasOf(mappedAreasOf(entry.reports), outlineOf).filter(
    // A report's own point is its idea of the epicentre, and only the best one is shown.
    ({ geometry, coverages: [{ area }] }) =>
      !hypocenter || geometry.type !== 'Point' || area?.geometry,
  )
  const at = hypocenter
    ? project([hypocenter.lon, hypocenter.lat])
    : (areas[0] ?? areasOf(entry.reports.flatMap(coverageOf), outlineOf)[0])?.centre
  if (!at || !lead) return undefined

  const holding = entry.reports.filter((report) => !isOver(report))
  const severity = holding.map(severityOf).reduce(higher, undefined)
  // A great quake is felt across a country, but is best seen round the places that it hit hard.
  const floor = Math.min(1, areas[0]?.coverages[0].severity ?? 0)
  const framed = areas.filter(({ coverages }) => (coverages[0].severity ?? floor) >= floor)
  return {
    entry,
    at,
    radius: magnitude === undefined ? 4 : 1.6 + 0.2 * Math.min(10, Math.max(0, magnitude)) ** 2,
    tone: entry.ongoing || holding.length === 0 ? toneOf(lead) : stepOf(severity),
    areas,
    bounds: unionOf([[...at, ...at], ...framed.map(({ bounds }) => bounds)]),
  }
}

function areasOf(coverages: Coverage[], outlineOf: OutlineLookup): MapArea[] {
  const areas = new Map<Geometry, MapArea>()
  for (const coverage of coverages.toReversed().sort(byGravity)) {
    for (const geometry of shapesOf(coverage, outlineOf)) {
      const known = areas.get(geometry)
      const shape = place(geometry)
      if (known) known.coverages.push(coverage)
      else if (shape) areas.set(geometry, { ...shape, coverages: [coverage] })
    }
  }
  return [...areas.values()].sort(
    (a, b) => byGravity(a.coverages[0], b.coverages[0]) || spanOf(b.bounds) - spanOf(a.bounds),
  )
}

function place(geometry: Geometry): Placed | undefined {
  if (placed.has(geometry)) return placed.get(geometry)
  const shape = shapeOf([geometry])
  const parts = [...shape.polygons.flat(), ...shape.lines, ...shape.points.map((point) => [point])]
    .filter((part) => part.length > 0)
    .map(boundsOf)
    .sort((a, b) => spanOf(b) - spanOf(a))
  const points = [...shape.points, ...shape.lines.flat(), ...shape.polygons.flat(2)]
  const result = parts[0] && {
    ...shape,
    geometry,
    bounds: boundsOf(points),
    centre: centreOf(parts[0]),
  }
  placed.set(geometry, result)
  return result
}

export function spanOf([left, top, right, bottom]: Bounds): number {
  return Math.hypot(right - left, bottom - top)
}
