/** Questions about a report's shape. Edges run the short way round, so the date line is no border. */
import { distanceKm, type Point } from './geo.ts'
import type { Geometry, Position, Report } from './report.ts'

/** A report's own geometry, or else its epicentre. */
export function geometryOf({ geometry, hypocenter }: Report): Geometry | undefined {
  return (
    geometry ?? (hypocenter && { type: 'Point', coordinates: [hypocenter.lon, hypocenter.lat] })
  )
}

/** Whether a point lies in one of a geometry's polygons, and not in a hole. */
export function contains(geometry: Geometry | undefined, point: Point): boolean {
  return polygonsOf(geometry).some(
    ([outer = [], ...holes]) =>
      encloses(outer, point) && !holes.some((hole) => encloses(hole, point)),
  )
}

/** Whether a geometry has a polygon. Points and lines contain nobody. */
export function hasSurface(geometry: Geometry | undefined): boolean {
  return polygonsOf(geometry).length > 0
}

/** Whether a geometry has neither lines nor polygons. */
export function isPointLike(geometry: Geometry): boolean {
  if (geometry.type === 'GeometryCollection') return geometry.geometries.every(isPointLike)
  return geometry.type === 'Point' || geometry.type === 'MultiPoint'
}

/** Whether a point is inside a geometry, or within `km` of one of its points or edges. */
export function isNear(geometry: Geometry | undefined, point: Point, km: number): boolean {
  return (
    contains(geometry, point) ||
    pathsOf(geometry).some((path) =>
      path.some(
        (from, index) => distanceKm(point, nearestOn(from, path[index + 1] ?? from, point)) <= km,
      ),
    )
  )
}

/** Whether the bounds of any part of a geometry overlap a box: west, south, east, north. */
export function touchesBox(
  geometry: Geometry | undefined,
  box: readonly [number, number, number, number],
): boolean {
  const [west, south, , north] = box
  const width = box[2] >= west ? box[2] - west : box[2] - west + 360
  return pathsOf(geometry).some((path) => {
    const points = closedAtPole(unwrapped(path))
    const [left, right] = extent(points.map(({ lon }) => lon))
    const [bottom, top] = extent(points.map(({ lat }) => lat))
    const overlaps = eastwards(west, left) <= width || eastwards(left, west) <= right - left
    return overlaps && bottom <= north && top >= south
  })
}

function polygonsOf(geometry: Geometry | undefined): Position[][][] {
  if (geometry?.type === 'GeometryCollection') return geometry.geometries.flatMap(polygonsOf)
  if (geometry?.type === 'MultiPolygon') return geometry.coordinates
  return geometry?.type === 'Polygon' ? [geometry.coordinates] : []
}

/** Every point, line and ring, each as a run of positions. */
export function pathsOf(geometry: Geometry | undefined): Position[][] {
  if (!geometry) return []
  switch (geometry.type) {
    case 'Point':
      return [[geometry.coordinates]]
    case 'MultiPoint':
      return geometry.coordinates.map((position) => [position])
    case 'LineString':
      return [geometry.coordinates]
    case 'GeometryCollection':
      return geometry.geometries.flatMap(pathsOf)
    case 'MultiPolygon':
      return geometry.coordinates.flat()
    default:
      return geometry.coordinates
  }
}

/** Counts how often a ray to the east crosses the ring. */
function encloses(ring: Position[], point: Point): boolean {
  const points = closedAtPole(unwrapped(ring))
  const [left] = extent(points.map(({ lon }) => lon))
  const lon = left + eastwards(left, point.lon)
  let inside = false
  for (const [index, a] of points.entries()) {
    const b = points.at(index - 1) ?? a
    if (a.lat > point.lat === b.lat > point.lat) continue
    if (lon < a.lon + ((point.lat - a.lat) / (b.lat - a.lat)) * (b.lon - a.lon)) inside = !inside
  }
  return inside
}

/** The point of an edge that is nearest to `point`, on a flat map drawn around it. */
function nearestOn(
  [lon = 0, lat = 0]: Position,
  [toLon = 0, toLat = 0]: Position,
  point: Point,
): Point {
  const squeeze = Math.cos((point.lat * Math.PI) / 180) ** 2
  const [dLon, dLat] = [turn(lon, toLon), toLat - lat]
  const along =
    (turn(lon, point.lon) * dLon * squeeze + (point.lat - lat) * dLat) /
    (dLon ** 2 * squeeze + dLat ** 2)
  const share = Math.max(0, Math.min(1, along || 0))
  return { lat: lat + share * dLat, lon: lon + share * dLon }
}

/** A path whose longitudes run on past 180 instead of jumping. */
export function unwrapped(path: Position[]): Point[] {
  // A band round the Earth, or all of it, is written as a box from -180 to 180.
  const isBand = path.every(([lon = 0]) => Math.abs(lon) === 180)
  let last: number | undefined
  return path.map(([lon = 0, lat = 0]) => {
    last = last === undefined || isBand ? lon : lon - 360 * Math.round((lon - last) / 360)
    return { lat, lon: last }
  })
}

/** A ring that goes once round the Earth holds the nearer pole. */
export function closedAtPole(points: Point[]): Point[] {
  const [first, last] = [points[0], points.at(-1)]
  if (!first || !last || Math.abs(Math.abs(last.lon - first.lon) - 360) > 1e-9) return points
  const lat = points.reduce((sum, point) => sum + point.lat, 0) < 0 ? -90 : 90
  return points.concat({ lat, lon: last.lon }, { lat, lon: first.lon })
}

/** The least and the greatest. */
export function extent(values: number[]): [number, number] {
  return [
    values.reduce((a, b) => Math.min(a, b), Infinity),
    values.reduce((a, b) => Math.max(a, b), -Infinity),
  ]
}

/** Degrees east from one longitude to another, from 0 to 360. */
function eastwards(from: number, to: number): number {
  const degrees = (to - from) % 360
  return degrees < 0 ? degrees + 360 : degrees
}

/** The short way from one longitude to another, from -180 to 180. */
function turn(from: number, to: number): number {
  return eastwards(from, to + 180) - 180
}
