/** The flat world that the map is drawn on: Miller's projection, which has room for the poles. */
import type { Point as Location } from '../../../machines/geo.ts'
import type { Geometry, Position } from '../../../machines/report.ts'

/** The plane is one unit wide, centred on longitude and latitude 0, and repeats sideways. */
export type Point = [x: number, y: number]
export type Bounds = [left: number, top: number, right: number, bottom: number]

/** A geometry on the plane. */
export interface Shape {
  points: Point[]
  lines: Point[][]
  /** Each with its holes. */
  polygons: Point[][][]
}

const RADIANS = Math.PI / 180

/** Takes a latitude in radians. */
export function miller(lat: number): number {
  return 1.25 * Math.log(Math.tan(Math.PI / 4 + 0.4 * lat))
}

export function project([lon = 0, lat = 0]: Position): Point {
  return [lon / 360, -miller(lat * RADIANS) / (2 * Math.PI)]
}

export function unproject([x, y]: Point): Location {
  const lat = (Math.atan(Math.exp((-y * 2 * Math.PI) / 1.25)) - Math.PI / 4) / 0.4 / RADIANS
  return { lat: Math.max(-90, Math.min(90, lat)), lon: nearest(x, 0) * 360 }
}

/** Feeds wind their rings either way, so they are drawn flat: on a sphere one way is inside out. */
export function shapeOf(geometries: readonly Geometry[]): Shape {
  const shape: Shape = { points: [], lines: [], polygons: [] }
  let lastX: number | undefined
  // Every step goes the short way round, so that nothing is torn at the date line.
  const place = (position: Position): Point => {
    const [x, y] = project(position)
    lastX = nearest(x, lastX ?? x)
    return [lastX, y]
  }
  const run = (positions: Position[]): Point[] => positions.map(place)
  const add = (geometry: Geometry): void => {
    switch (geometry.type) {
      case 'Point':
        return void shape.points.push(place(geometry.coordinates))
      case 'MultiPoint':
        return geometry.coordinates.forEach((each) => shape.points.push(place(each)))
      case 'LineString':
        return void shape.lines.push(run(geometry.coordinates))
      case 'MultiLineString':
        return geometry.coordinates.forEach((each) => shape.lines.push(run(each)))
      case 'Polygon':
        return void shape.polygons.push(geometry.coordinates.map(run))
      case 'MultiPolygon':
        return geometry.coordinates.forEach((each) => shape.polygons.push(each.map(run)))
      case 'GeometryCollection':
        return geometry.geometries.forEach(add)
    }
  }
  geometries.forEach(add)
  return shape
}

/** Of all the repeats of `x`, the one that is nearest to `to`. */
export function nearest(x: number, to: number): number {
  return x - Math.round(x - to)
}

export function boundsOf(points: readonly Point[]): Bounds {
  const bounds: Bounds = [Infinity, Infinity, -Infinity, -Infinity]
  for (const [x, y] of points) {
    bounds[0] = Math.min(bounds[0], x)
    bounds[1] = Math.min(bounds[1], y)
    bounds[2] = Math.max(bounds[2], x)
    bounds[3] = Math.max(bounds[3], y)
  }
  return bounds
}

/** The bounds of several, each taken at its repeat that is nearest to the first. */
export function unionOf(all: readonly Bounds[]): Bounds {
  return boundsOf(
    all.flatMap((bounds): Point[] => {
      const [left, top, right, bottom] = repeatNear(bounds, all[0] as Bounds)
      return [
        [left, top],
        [right, bottom],
      ]
    }),
  )
}

/** The repeat of some bounds that is nearest to others. */
export function repeatNear(bounds: Bounds, other: Bounds): Bounds {
  const shift = Math.round(centreOf(other)[0] - centreOf(bounds)[0])
  return [bounds[0] + shift, bounds[1], bounds[2] + shift, bounds[3]]
}

export function centreOf([left, top, right, bottom]: Bounds): Point {
  return [(left + right) / 2, (top + bottom) / 2]
}

export function overlaps(a: Bounds, b: Bounds): boolean {
  return a[0] <= b[2] && b[0] <= a[2] && a[1] <= b[3] && b[1] <= a[3]
}

/** Leaves out the points that are too near the one before to be told from it. The ends stay. */
export function thinned(points: readonly Point[], tolerance: number): Point[] {
  let last: Point | undefined
  return points.filter((point, index) => {
    const isNear = last && Math.abs(point[0] - last[0]) + Math.abs(point[1] - last[1]) < tolerance
    if (isNear && index < points.length - 1) return false
    last = point
    return true
  })
}
