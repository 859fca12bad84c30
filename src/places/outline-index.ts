/** Finds the areas of one scheme at a point. It is built once and asked for thousands of places. */
import type { Point } from '../../machines/geo.ts'
import type { Geometry, Position } from '../../machines/report.ts'
import type { Outline } from './read-outlines.ts'

/** A place has the nearest coast within this distance, and any other that is about as near. */
const COAST_KM = 30
const ABOUT_AS_NEAR_KM = 3

const KM_PER_DEGREE = 111.195
const EDGES_PER_PIECE = 64

/** A polygon with its holes, or a line. */
interface Shape {
  code: string
  isLine: boolean
  /** Longitudes and latitudes in turn. Longitudes run on past 180 instead of jumping. */
  paths: Float64Array[]
  west: number
  east: number
  south: number
  north: number
}

export class OutlineIndex {
  /** Whether the areas are lines. A place that is far from all of them is then simply inland. */
  readonly isCoastal: boolean
  readonly #outlines = new Map<string, Outline>()
  /** The shapes whose bounds touch each band of one degree of latitude. */
  readonly #bands = new Map<number, Shape[]>()

  constructor(outlines: readonly Outline[]) {
    let hasPolygons = false
    for (const outline of outlines) {
      this.#outlines.set(outline.code, joined(this.#outlines.get(outline.code), outline))
      for (const shape of shapesOf(outline.code, outline.geometry)) {
        hasPolygons ||= !shape.isLine
        for (let band = Math.floor(shape.south); band <= shape.north; band++) {
          if (!this.#bands.get(band)?.push(shape)) this.#bands.set(band, [shape])
        }
      }
    }
    this.isCoastal = !hasPolygons
  }

  get(code: string): Outline | undefined {
    return this.#outlines.get(code)
  }

  all(): Iterable<Outline> {
    return this.#outlines.values()
  }

  /** The regions that contain a point, or else the nearest within `reachKm`; and its coasts. */
  codesAt(point: Point, reachKm: number): string[] {
    const regions = this.#around(point, 0)
      .filter((shape) => !shape.isLine && encloses(shape, point))
      .map(({ code }) => code)
    if (regions.length === 0) regions.push(...this.#nearest(point, reachKm, false).slice(0, 1))
    return [...new Set([...regions, ...this.#nearest(point, COAST_KM, true)])]
  }

  /** The nearest first, followed by those that are about as near. */
  #nearest(point: Point, km: number, isLine: boolean): string[] {
    const found = this.#around(point, km + ABOUT_AS_NEAR_KM)
      .filter((shape) => shape.isLine === isLine)
      .map((shape) => ({ code: shape.code, km: distanceTo(shape, point) }))
      .sort((a, b) => a.km - b.km)
    const least = found[0]?.km ?? Infinity
    if (least > km) return []
    return found.filter((each) => each.km <= least + ABOUT_AS_NEAR_KM).map(({ code }) => code)
  }

  /** The shapes whose bounds come within a distance. */
  #around(point: Point, km: number): Shape[] {
    const latitudes = km / KM_PER_DEGREE
    const longitudes = latitudes / squeezeAt(point)
    const [south, north] = [point.lat - latitudes, point.lat + latitudes]
    const found = new Set<Shape>()
    for (let band = Math.floor(south); band <= north; band++) {
      for (const shape of this.#bands.get(band) ?? []) {
        if (shape.north < south || shape.south > north) continue
        const lon = longitudeBeside(shape, point)
        if (lon >= shape.west - longitudes && lon <= shape.east + longitudes) found.add(shape)
      }
    }
    return [...found]
  }
}

/** A file may list an area in several pieces. */
function joined(known: Outline | undefined, piece: Outline): Outline {
  if (!known) return piece
  const geometries = [known.geometry, piece.geometry].flatMap((geometry) =>
    geometry.type === 'GeometryCollection' ? geometry.geometries : [geometry],
  )
  return { ...piece, ...known, geometry: { type: 'GeometryCollection', geometries } }
}

function shapesOf(code: string, geometry: Geometry): Shape[] {
  switch (geometry.type) {
    case 'GeometryCollection':
      return geometry.geometries.flatMap((part) => shapesOf(code, part))
    case 'MultiPolygon':
      return geometry.coordinates.map((rings) => shapeOf(code, rings, false))
    case 'Polygon':
      return [shapeOf(code, geometry.coordinates, false)]
    case 'MultiLineString':
      return geometry.coordinates.flatMap((line) => piecesOf(code, line))
    case 'LineString':
      return piecesOf(code, geometry.coordinates)
    default:
      return []
  }
}

/** A long line is cut up, so that only the pieces near a point need measuring. */
function piecesOf(code: string, line: Position[]): Shape[] {
  return Array.from({ length: Math.ceil((line.length - 1) / EDGES_PER_PIECE) }, (_, index) => {
    const start = index * EDGES_PER_PIECE
    return shapeOf(code, [line.slice(start, start + EDGES_PER_PIECE + 1)], true)
  })
}

function shapeOf(code: string, paths: Position[][], isLine: boolean): Shape {
  const bounds = { west: Infinity, east: -Infinity, south: Infinity, north: -Infinity }
  let last = paths[0]?.[0]?.[0] ?? 0
  const flatten = (path: Position[]): Float64Array => {
    // Some files leave a ring open.
    const positions = isLine ? path : path.concat(path.slice(0, 1))
    const flat = new Float64Array(2 * positions.length)
    positions.forEach(([lon = 0, lat = 0], index) => {
      last = lon - 360 * Math.round((lon - last) / 360)
      flat[2 * index] = last
      flat[2 * index + 1] = lat
      bounds.west = Math.min(bounds.west, last)
      bounds.east = Math.max(bounds.east, last)
      bounds.south = Math.min(bounds.south, lat)
      bounds.north = Math.max(bounds.north, lat)
    })
    return flat
  }
  return { code, isLine, paths: paths.map(flatten), ...bounds }
}

/** Counts how often a ray to the east crosses the rings. */
function encloses(shape: Shape, point: Point): boolean {
  const [x, y] = [longitudeBeside(shape, point), point.lat]
  let inside = false
  for (const path of shape.paths) {
    for (let at = 0; at + 3 < path.length; at += 2) {
      const y0 = path[at + 1] as number
      const y1 = path[at + 3] as number
      if (y0 > y === y1 > y) continue
      const [x0, x1] = [path[at] as number, path[at + 2] as number]
      if (x < x0 + ((y - y0) / (y1 - y0)) * (x1 - x0)) inside = !inside
    }
  }
  return inside
}

/** To the nearest edge, on a flat map drawn around the point. */
function distanceTo(shape: Shape, point: Point): number {
  const [lon, squeeze] = [longitudeBeside(shape, point), squeezeAt(point)]
  let least = Infinity
  for (const path of shape.paths) {
    for (let at = 0; at + 3 < path.length; at += 2) {
      const x = ((path[at] as number) - lon) * squeeze
      const y = (path[at + 1] as number) - point.lat
      const dx = ((path[at + 2] as number) - lon) * squeeze - x
      const dy = (path[at + 3] as number) - point.lat - y
      const share = Math.max(0, Math.min(1, -(x * dx + y * dy) / (dx * dx + dy * dy) || 0))
      least = Math.min(least, (x + share * dx) ** 2 + (y + share * dy) ** 2)
    }
  }
  return Math.sqrt(least) * KM_PER_DEGREE
}

/** The point's longitude, moved by whole turns to be nearest to the shape's. */
function longitudeBeside({ west, east }: Shape, { lon }: Point): number {
  return lon - 360 * Math.round((lon - (west + east) / 2) / 360)
}

/** How much shorter a degree of longitude is than one of latitude. */
function squeezeAt({ lat }: Point): number {
  return Math.cos((lat * Math.PI) / 180)
}
