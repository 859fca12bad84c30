/** Reads the outlines of coded areas from GeoJSON or TopoJSON. */
import { itemError } from '../../actors/errors.ts'
import { readJson } from '../../extensions/sdk/json.ts'
import type { Geometry, Position } from '../../machines/report.ts'
import { toGeoJson, type Topology } from './topology.ts'

/** One area, or one piece of it. The code is without its scheme. */
export type Outline = { code: string; name?: string | undefined; geometry: Geometry }

/** What GeoJSON's features and TopoJSON's geometries may have. Nothing in it is checked yet. */
interface Item {
  type?: unknown
  id?: unknown
  properties?: { code?: unknown; name?: unknown } | null
  geometry?: unknown
  geometries?: unknown
  features?: unknown
  objects?: unknown
  arcs?: unknown
  coordinates?: unknown
}

/** TopoJSON can use one arc many times, so a small file can expand. All NWS zones have 300,000. */
const MAX_POSITIONS = 3_000_000

/** How many lists deep each kind of geometry keeps its positions. */
const DEPTHS = new Map<unknown, number>([
  ['LineString', 1],
  ['MultiLineString', 2],
  ['Polygon', 2],
  ['MultiPolygon', 3],
])

/**
 * A feature that cannot be used costs only itself, and is named in `problems`.
 * @throws If the file as a whole is unreadable, or has no usable outline.
 */
export function readOutlines(bytes: Uint8Array): { outlines: Outline[]; problems: Error[] } {
  const document = (readJson(bytes) ?? {}) as Item
  const topology = document.type === 'Topology' ? (document as Topology) : undefined
  const items = topology ? geometriesOf(topology) : featuresOf(document)
  const outlines: Outline[] = []
  const problems: Error[] = []
  for (const [index, item] of items.entries()) {
    try {
      const outline = outlineOf(item ?? {}, topology)
      if (outline) outlines.push(outline)
    } catch (error) {
      problems.push(itemError(`feature ${index + 1}`, error))
    }
  }
  if (outlines.length > 0) return { outlines, problems }
  throw new Error(`there is no usable outline${problems[0] ? `; ${problems[0].message}` : ''}`)
}

function featuresOf(document: Item): (Item | null)[] {
  if (document.type === 'Feature') return [document]
  if (Array.isArray(document.features)) return document.features as Item[]
  throw new Error('this is neither a GeoJSON FeatureCollection nor a TopoJSON Topology')
}

function geometriesOf({ objects, arcs }: Topology): (Item | null)[] {
  if (!objects || !Array.isArray(arcs)) throw new Error('the Topology lacks "objects" or "arcs"')
  const items = (Object.values(objects) as (Item | null)[]).flatMap((object) =>
    Array.isArray(object?.geometries) && !codeOf(object) ? (object.geometries as Item[]) : [object],
  )
  const sizeOf = (part: unknown): number => {
    if (typeof part === 'number') return arcs[part < 0 ? ~part : part]?.length ?? 0
    if (Array.isArray(part)) return part.reduce((sum: number, each) => sum + sizeOf(each), 0)
    return part ? sizeOf((part as Item).arcs) + sizeOf((part as Item).geometries) : 0
  }
  if (sizeOf(items) > MAX_POSITIONS) {
    throw new Error(`the outlines have over ${MAX_POSITIONS} points; simplify them`)
  }
  return items
}

/** Issuers list some areas without a shape. Those are passed over. */
function outlineOf(item: Item, topology: Topology | undefined): Outline | undefined {
  const geometry = topology ? decoded(topology, item) : item.geometry
  if (geometry === null) return undefined
  const code = codeOf(item)
  if (!code) throw new Error('it has neither "id" nor "properties.code"')
  const name = item.properties?.name
  return { code, ...(typeof name === 'string' && { name }), geometry: checked(geometry) }
}

function decoded(topology: Topology, item: Item): unknown {
  if (item.type === null) return null
  const decode = (part: Item): unknown => (toGeoJson(topology, part) as Item).geometry
  try {
    if (!Array.isArray(item.geometries)) return decode(item)
    return { type: 'GeometryCollection', geometries: item.geometries.map(decode) }
  } catch {
    throw new Error('its arcs are missing or damaged')
  }
}

/** Tools number features in `id` as they export them, so a code in the properties comes first. */
function codeOf({ id, properties }: Item): string | undefined {
  return [properties?.code, id]
    .map((code) => (typeof code === 'string' || typeof code === 'number' ? `${code}`.trim() : ''))
    .find(Boolean)
}

function checked(geometry: unknown): Geometry {
  const { type, coordinates, geometries } = (geometry ?? {}) as Item
  if (type === 'GeometryCollection' && Array.isArray(geometries)) {
    return { type, geometries: geometries.map(checked) }
  }
  const depth = DEPTHS.get(type)
  if (depth === undefined) throw new Error('its geometry is neither a polygon nor a line')
  if (!hasPositions(coordinates, depth)) {
    throw new Error('its coordinates are not [longitude, latitude] in degrees (WGS 84)')
  }
  return { type, coordinates } as Geometry
}

function hasPositions(value: unknown, depth: number): boolean {
  if (!Array.isArray(value)) return false
  if (depth > 0) return value.every((each) => hasPositions(each, depth - 1))
  const [lon, lat] = value as Position
  const isWithin = (degrees: unknown, limit: number): boolean =>
    typeof degrees === 'number' && Math.abs(degrees) <= limit
  return isWithin(lon, 360) && isWithin(lat, 90.001)
}
