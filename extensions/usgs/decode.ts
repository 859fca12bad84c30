import { parseJson, readEach, validate, z, type Decoded } from '../sdk/index.ts'

const properties = z.object({
  time: z.number(),
  // Old quakes have small times, but none was last updated before 1973.
  updated: z.number().min(1e11, 'must be in milliseconds since 1970'),
  mag: z.number().nullish(),
  magType: z.string().nullish(),
  place: z.string().nullish(),
  type: z.string().nullish(),
  status: z.string().nullish(),
  ids: z.string().nullish(),
  url: z.string().nullish(),
  mmi: z.number().nullish(),
  cdi: z.number().nullish(),
  alert: z.string().nullish(),
})

const feature = z.object({
  id: z.string().min(1),
  properties,
  geometry: z.object({ coordinates: z.array(z.number().nullable()) }).nullish(),
})

/** A GeoJSON feature, cut down to the fields that are used. */
export type UsgsEvent = z.output<typeof feature>

/** Reads a summary feed, a search result or one event's detail. */
export function* decode(message: Uint8Array): Generator<Decoded<UsgsEvent>> {
  yield* readEach(featuresOf(yield* parseJson(message)), (item) => validate(feature, item))
}

export function featuresOf(document: unknown): unknown[] {
  const { type, features } = (document ?? {}) as { type?: unknown; features?: unknown }
  if (type === 'Feature') return [document]
  if (Array.isArray(features)) return features
  throw new Error('this is not USGS GeoJSON: it has no list of features')
}
