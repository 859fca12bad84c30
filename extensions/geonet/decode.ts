import { loose, readEach, readJson, readTime, validate, z, type Decoded } from '../sdk/index.ts'

const feature = z.object({
  properties: z.record(z.string(), z.unknown()),
  geometry: loose.value(
    z.object({
      coordinates: z.tuple([loose.number(-180, 360), loose.number(-90, 90)], z.unknown()),
    }),
  ),
})

const quake = z.object({
  publicID: z.string().min(1),
  time: z.string().transform((time) => readTime(time)),
  /** Only in a quake's history. */
  modificationTime: loose.text(),
  depth: loose.number(),
  magnitude: loose.number(),
  /** -1 is too small to calculate. */
  mmi: loose.number(1),
  locality: loose.text(),
  quality: loose.text(),
})

const volcano = z.object({
  volcanoID: z.string().min(1),
  volcanoTitle: loose.text(),
  level: loose.number(0).pipe(z.number('must be a number, 0 or more')),
  acc: loose.text(),
  activity: loose.text(),
  hazards: loose.text(),
})

type Position = { lat?: number; lon?: number }
export type GeonetQuake = z.output<typeof quake> & Position
export type GeonetVolcano = z.output<typeof volcano> & Position
export type GeonetEvent = GeonetQuake | GeonetVolcano

/** Reads a list of quakes, one quake's history, or the table of volcanic alert levels. */
export function decode(message: Uint8Array): Iterable<Decoded<GeonetEvent>> {
  const { type, features } = (readJson(message) ?? {}) as { type?: unknown; features?: unknown }
  if (Array.isArray(features)) return readEach(features, readFeature, nameOf)
  if (type === 'FeatureCollection' && features === null) return []
  throw new Error('this is not GeoNet GeoJSON: it has no list of features')
}

function readFeature(item: unknown): GeonetEvent {
  const { properties, geometry } = validate(feature, item)
  const [east, lat] = geometry?.coordinates ?? []
  const position = { lat, lon: east !== undefined && east > 180 ? east - 360 : east }
  if ('volcanoID' in properties) return { ...validate(volcano, properties), ...position }
  if ('publicid' in properties) {
    throw new Error('this is from Quake Search, another service; use api.geonet.org.nz or "fdsn"')
  }
  return { ...validate(quake, { mmi: properties.MMI, ...properties }), ...position }
}

function nameOf(item: unknown): string | undefined {
  const { publicID, volcanoID } = feature.safeParse(item).data?.properties ?? {}
  const id = publicID ?? volcanoID
  return typeof id === 'string' && id ? `item ${id.slice(0, 80)}` : undefined
}
