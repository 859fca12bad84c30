import { parseJson, readEach, readText, validate, type Decoded } from '../sdk/index.ts'
import { readCsv } from './csv.ts'
import { feature, type UsgsEvent } from './event.ts'

const OPEN_BRACE = 0x7b

/** Reads a summary feed, a search result or one event's detail, as GeoJSON or CSV. */
export function* decode(message: Uint8Array): Generator<Decoded<UsgsEvent>> {
  // A live feed begins with a brace, and is not turned into text twice.
  const text = message[0] === OPEN_BRACE ? '' : readText(message)
  if (/^\s*[^\s[{]/.test(text)) return yield* readCsv(text)
  yield* readEach(featuresOf(yield* parseJson(message)), (item) => validate(feature, item))
}

export function featuresOf(document: unknown): unknown[] {
  const { type, features } = (document ?? {}) as { type?: unknown; features?: unknown }
  if (type === 'Feature') return [document]
  if (Array.isArray(features)) return features
  throw new Error('this is not USGS GeoJSON: it has no list of features')
}
