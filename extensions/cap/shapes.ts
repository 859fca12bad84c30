import type { Geometry } from '../sdk/index.ts'

type Position = [lon: number, lat: number]

const EARTH_RADIUS_KM = 6_371
const CIRCLE_CORNERS = 48
const RADIAN = Math.PI / 180

/** Reads `lat,lon lat,lon ...`, and closes the ring. One of under three corners encloses nothing. */
export function readPolygon(text: string): Geometry | undefined {
  // GDACS leaves the brackets of WKT in, so that `lat),lon` is the last pair of a ring.
  const pieces = text
    .replace(/\)+/g, ')')
    .replace(/\) ?, ?([^\s)]+)/g, ',$1)')
    .split(')')
  const polygons: Position[][][] = []
  for (const piece of pieces) {
    const ring = positionsOf(numbersOf(piece))
    if (!ring) {
      throw new Error(`the polygon "${text.slice(0, 40)}" is not pairs of latitude,longitude`)
    }
    const [first] = ring
    if (!first || new Set(ring.map(String)).size < 3) continue
    if (String(first) !== String(ring.at(-1))) ring.push(first)
    const last = polygons.at(-1)
    if (last?.[0] && liesWithin(ring, last[0])) last.push(ring)
    else polygons.push([ring])
  }
  return combine(polygons.map((coordinates) => ({ type: 'Polygon', coordinates })))
}

/** Whether a ring is a hole in another. Rings do not cross, so one corner tells. */
function liesWithin(ring: Position[], outer: Position[]): boolean {
  const [x, y] = ring[0] as Position
  const crossings = outer.slice(1).filter(([x1, y1], index) => {
    const [x0, y0] = outer[index] as Position
    return y0 > y !== y1 > y && x < x0 + ((y - y0) * (x1 - x0)) / (y1 - y0)
  })
  return crossings.length % 2 === 1
}

/** Reads `lat,lon radius`. GeoJSON has no circles, so it becomes a polygon, or a point at 0 km. */
export function readCircle(text: string): Geometry {
  const numbers = numbersOf(text)
  const centre = positionsOf(numbers.slice(0, 2))?.[0]
  const radiusKm = numbers[2] ?? 0
  if (!centre || !Number.isFinite(radiusKm) || radiusKm < 0) {
    throw new Error(`the circle "${text.slice(0, 40)}" is not latitude,longitude and a radius`)
  }
  if (radiusKm === 0) return { type: 'Point', coordinates: centre }
  const ring = Array.from({ length: CIRCLE_CORNERS + 1 }, (_, corner) =>
    travel(centre, (-2 * Math.PI * (corner % CIRCLE_CORNERS)) / CIRCLE_CORNERS, radiusKm),
  )
  return { type: 'Polygon', coordinates: [ring] }
}

/** All the shapes as one geometry, of the simplest type that holds them. */
export function combine(shapes: Geometry[]): Geometry | undefined {
  if (shapes.length <= 1) return shapes[0]
  const polygons = shapes.flatMap(polygonsOf)
  const points = shapes.flatMap((shape) => (shape.type === 'Point' ? [shape.coordinates] : []))
  if (points.length === 0) return { type: 'MultiPolygon', coordinates: polygons }
  if (polygons.length === 0) return { type: 'MultiPoint', coordinates: points }
  return { type: 'GeometryCollection', geometries: shapes }
}

/** West, south, east and north. */
export type Box = [number, number, number, number]

export function boxOf(shapes: Geometry[]): Box | undefined {
  const corners = shapes.flatMap((shape) =>
    shape.type === 'Point' ? [shape.coordinates] : polygonsOf(shape).flat(2),
  ) as Position[]
  if (corners.length === 0) return undefined
  return corners.reduce<Box>(
    ([west, south, east, north], [lon, lat]) => [
      Math.min(west, lon),
      Math.min(south, lat),
      Math.max(east, lon),
      Math.max(north, lat),
    ],
    [180, 90, -180, -90],
  )
}

function polygonsOf(shape: Geometry): number[][][][] {
  if (shape.type === 'MultiPolygon') return shape.coordinates
  return shape.type === 'Polygon' ? [shape.coordinates] : []
}

/** A point, or the centre of a ring that was drawn evenly round one. Any other shape has none. */
export function centreOf(shape: Geometry | undefined): Position | undefined {
  if (shape?.type === 'Point') return shape.coordinates as Position
  if (shape?.type !== 'Polygon') return undefined
  const corners = (shape.coordinates[0] as Position[]).slice(1).map(toVector)
  const mean = [0, 1, 2].map(
    (axis) => corners.reduce((sum, corner) => sum + (corner[axis] ?? 0), 0) / corners.length,
  )
  const radii = corners.map((corner) =>
    Math.hypot(...corner.map((value, axis) => value - (mean[axis] ?? 0))),
  )
  const [radius = 0] = radii
  if (corners.length < 12 || radii.some((each) => Math.abs(each - radius) > radius / 10))
    return undefined
  const [x = 0, y = 0, z = 0] = mean
  return [degrees(Math.atan2(y, x), 3), degrees(Math.atan2(z, Math.hypot(x, y)), 3)]
}

/** Real feeds have stray commas and spaces, so the two count alike. */
function numbersOf(text: string): number[] {
  return (text.match(/[^\s,(]+/g) ?? []).map(Number)
}

function positionsOf(numbers: number[]): Position[] | undefined {
  const positions: Position[] = []
  for (let index = 0; index < numbers.length; index += 2) {
    const [lat = NaN, lon = NaN] = numbers.slice(index, index + 2)
    if (!(Math.abs(lat) <= 90 && Math.abs(lon) <= 360)) return undefined
    positions.push([Math.abs(lon) > 180 ? lon - 360 * Math.sign(lon) : lon, lat])
  }
  return positions
}

/** Where a great circle leads from a position, on a bearing in radians. */
function travel([lon, lat]: Position, bearing: number, km: number): Position {
  const { sin, cos } = Math
  const [from, arc] = [lat * RADIAN, km / EARTH_RADIUS_KM]
  const sine = Math.max(-1, Math.min(1, sin(from) * cos(arc) + cos(from) * sin(arc) * cos(bearing)))
  const east =
    lon * RADIAN + Math.atan2(sin(bearing) * sin(arc) * cos(from), cos(arc) - sin(from) * sine)
  return [degrees(Math.atan2(sin(east), cos(east)), 5), degrees(Math.asin(sine), 5)]
}

function toVector([lon, lat]: Position): number[] {
  const flat = Math.cos(lat * RADIAN)
  return [flat * Math.cos(lon * RADIAN), flat * Math.sin(lon * RADIAN), Math.sin(lat * RADIAN)]
}

function degrees(radians: number, decimals: number): number {
  return Number((radians / RADIAN).toFixed(decimals)) || 0
}
