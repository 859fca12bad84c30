/**
 * Brings a geometry into the form that RFC 7946 asks for: outer rings anticlockwise and holes
 * clockwise (section 3.1.6), and nothing that crosses the date line (section 3.1.9). As everywhere
 * in Tremorline, an edge runs the short way round.
 */
import type { Point } from '../../machines/geo.ts'
import { closedAtPole, contains, extent, unwrapped } from '../../machines/geometry.ts'
import type { Geometry, Position } from '../../machines/report.ts'

/** Its longitudes run on past 180, and its last point is not repeated. */
type Ring = Point[]
/** The outer ring, then the holes. */
type Polygon = Ring[]
/** West of a meridian, or east of it. */
type Side = -1 | 1

export function conform(geometry: Geometry): Geometry {
  switch (geometry.type) {
    case 'GeometryCollection':
      return { type: geometry.type, geometries: partsOf(geometry).map(conform) }
    case 'LineString': {
      const lines = cutLine(geometry.coordinates)
      return lines.length > 1
        ? { type: 'MultiLineString', coordinates: lines }
        : { type: geometry.type, coordinates: lines[0] ?? [] }
    }
    case 'MultiLineString':
      return { type: geometry.type, coordinates: geometry.coordinates.flatMap(cutLine) }
    case 'Polygon': {
      const polygons = cutPolygon(geometry.coordinates)
      return polygons.length > 1
        ? { type: 'MultiPolygon', coordinates: polygons }
        : { type: geometry.type, coordinates: polygons[0] ?? [] }
    }
    case 'MultiPolygon':
      return { type: geometry.type, coordinates: geometry.coordinates.flatMap(cutPolygon) }
    default:
      return geometry
  }
}

/** The members of a collection at any depth, since the RFC advises against nesting. */
export function partsOf(geometry: Geometry): Geometry[] {
  return geometry.type === 'GeometryCollection' ? geometry.geometries.flatMap(partsOf) : [geometry]
}

function cutLine(line: Position[]): Position[][] {
  if (!crossesDateLine(line)) return [line]
  const points = unwrapped(line)
  const runs: Point[][] = []
  let lastWorld: number | undefined
  for (const [index, to] of points.slice(1).entries()) {
    const from = points[index] as Point
    const meridian = dateLinesBetween([from, to])[0]
    const stops = meridian === undefined ? [from, to] : [from, crossing(from, to, meridian), to]
    for (const [step, end] of stops.slice(1).entries()) {
      const start = stops[step] as Point
      const world = worldOf([start, end])
      if (world === lastWorld) runs.at(-1)?.push(end)
      else runs.push([start, end])
      lastWorld = world
    }
  }
  return runs.map((run) => positionsOf(run, worldOf(run)))
}

function cutPolygon(positions: Position[][]): Position[][][] {
  const rings = positions.map((ring) => closedAtPole(unwrapped(ring)))
  const isBackwards = (index: number): boolean => signedArea(rings[index] ?? []) > 0 === index > 0
  if (!positions.some(crossesDateLine)) {
    return [positions.map((ring, index) => (isBackwards(index) ? ring.toReversed() : ring))]
  }

  const [outer = []] = rings
  const [west] = extent(outer.map(({ lon }) => lon))
  const whole = rings.map((ring, index): Ring => {
    // A hole was unwrapped by itself, and may have come to lie a turn away from its outer ring.
    const shift = index > 0 ? 360 * Math.ceil((west - (ring[0]?.lon ?? 0)) / 360) : 0
    const moved = withoutRepeats(ring).map(({ lat, lon }) => ({ lat, lon: lon + shift }))
    return isBackwards(index) ? moved.reverse() : moved
  })
  let pieces: Polygon[] = [whole]
  for (const meridian of dateLinesBetween(outer)) {
    pieces = pieces.flatMap((piece) => [...clip(piece, meridian, -1), ...clip(piece, meridian, 1)])
  }
  return pieces.map((piece) =>
    piece.map((ring) => positionsOf([...ring, ...ring.slice(0, 1)], worldOf(piece[0] ?? []))),
  )
}

/** What lies on one side of a meridian. A concave polygon can leave several pieces there. */
function clip(polygon: Polygon, meridian: number, side: Side): Polygon[] {
  const isKept = ({ lon }: Point): boolean => (lon - meridian) * side > 0
  const chains = polygon.flatMap((ring) => chainsOf(ring, meridian, isKept))
  const uncut = polygon.filter((ring) => ring.every(isKept))
  if (chains.length === 0) return uncut.length > 0 ? [uncut] : []

  // Along the meridian, the polygon's inside reaches from each exit to the entry of the same rank.
  const byEntry = chains.toSorted((a, b) => (a[0]?.lat ?? 0) - (b[0]?.lat ?? 0))
  const byExit = chains.toSorted((a, b) => (a.at(-1)?.lat ?? 0) - (b.at(-1)?.lat ?? 0))
  const following = new Map(byExit.map((chain, rank) => [chain, byEntry[rank]]))
  const outers: Ring[] = []
  for (const first of following.keys()) {
    const ring: Point[][] = []
    for (let chain: Point[] | undefined = first; chain && following.has(chain);) {
      ring.push(chain)
      const next = following.get(chain)
      following.delete(chain)
      chain = next
    }
    outers.push(withoutRepeats(ring.flat()))
  }
  return outers
    .filter((ring) => signedArea(ring) > 0)
    .map((ring) => {
      const piece: Geometry = { type: 'Polygon', coordinates: [positionsOf(ring, 0)] }
      return [ring, ...uncut.filter(([point]) => point && contains(piece, point))]
    })
}

/** The kept stretches of a ring, each from where it enters across the meridian to where it exits. */
function chainsOf(ring: Ring, meridian: number, isKept: (point: Point) => boolean): Point[][] {
  const start = ring.findIndex((point) => !isKept(point))
  if (start < 0) return []
  const path = [...ring.slice(start), ...ring.slice(0, start + 1)]
  const chains: Point[][] = []
  for (const [index, to] of path.slice(1).entries()) {
    const from = path[index] as Point
    if (isKept(to) && !isKept(from)) chains.push([crossing(from, to, meridian)])
    if (isKept(to)) chains.at(-1)?.push(to)
    else if (isKept(from)) chains.at(-1)?.push(crossing(from, to, meridian))
  }
  return chains
}

function crossing(from: Point, to: Point, lon: number): Point {
  return { lon, lat: from.lat + ((to.lat - from.lat) * (lon - from.lon)) / (to.lon - from.lon) }
}

/** A path that only writes 180 as -180 counts too, since readers would draw it across the world. */
function crossesDateLine(path: Position[]): boolean {
  return unwrapped(path).some(({ lon }, index) => lon !== path[index]?.[0] || Math.abs(lon) > 180)
}

/** The repeats of the date line that lie strictly within the longitudes of some points. */
function dateLinesBetween(points: Point[]): number[] {
  const [west, east] = extent(points.map(({ lon }) => lon))
  const lines: number[] = []
  for (let lon = 360 * Math.floor((west + 180) / 360) + 180; lon < east; lon += 360) lines.push(lon)
  return lines
}

/** How many whole turns east of the usual longitudes some points lie. */
function worldOf(points: Point[]): number {
  const [west, east] = extent(points.map(({ lon }) => lon))
  return Math.round((west + east) / 720)
}

/** Rounds off the error that adding and taking away 360 leaves in the last digits. */
function positionsOf(points: Point[], world: number): Position[] {
  return points.map(({ lat, lon }) => [lon - 360 * world, lat].map((n) => Number(n.toFixed(9))))
}

function withoutRepeats(ring: Point[]): Ring {
  return ring.filter(({ lat, lon }, index) => {
    const next = ring[(index + 1) % ring.length]
    return lat !== next?.lat || lon !== next.lon
  })
}

/** Twice the area, by the shoelace formula. It is positive for a ring that runs anticlockwise. */
function signedArea(ring: Point[]): number {
  return ring.reduce((sum, to, index) => {
    const from = ring.at(index - 1) ?? to
    return sum + (from.lon - to.lon) * (from.lat + to.lat)
  }, 0)
}
