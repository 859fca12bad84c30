/** The flat world that the map is drawn on: Miller's projection, which has room for the poles. */
import { geoProjection } from 'd3-geo'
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

const miller = (lat: number): number => 1.25 * Math.log(Math.tan(Math.PI / 4 + 0.4 * lat))

export function project([lon = 0, lat = 0]: Position): Point {
  return [lon / 360, -miller(lat * RADIANS) / (2 * Math.PI)]
}

/** The same for d3-geo, which cuts the land along the date line. */
export const projection = geoProjection((lon, lat) => [lon, miller(lat)])
  .scale(1 / (2 * Math.PI))
  .translate([0, 0])
  .precision(0)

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
  return points.reduce<Bounds>(
    ([left, top, right, bottom], [x, y]) => [
      Math.min(left, x),
      Math.min(top, y),
      Math.max(right, x),
      Math.max(bottom, y),
    ],
    [Infinity, Infinity, -Infinity, -Infinity],
  )
}
