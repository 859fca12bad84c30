/** An event, the same from QuakeML and from text. What the agency does not give is left out. */
export interface FdsnEvent {
  id: string
  /** Whose list it is from, as far as the message tells: a known agency's key, or any other name. */
  agency?: string
  /** Who worked out the origin. */
  author?: string
  time?: string
  lat?: number
  lon?: number
  depthKm?: number
  magnitude?: number
  magnitudeType?: string
  place?: string
  type?: string
  /** The origin's `evaluationMode`. */
  mode?: string
  /** The origin's `evaluationStatus`. */
  status?: string
  /** Text never says. */
  updated?: string
}

const UNKNOWN = /^(-*|null|none|nan|n\/a)$/i

/** A value on one line, unless it is one of the ways in which servers write "unknown". */
export function readWords(text: string | undefined): string | undefined {
  const words = text?.replace(/\s+/g, ' ').trim()
  return words === undefined || UNKNOWN.test(words) ? undefined : words
}

/** @throws If there is a value, and it is no number within `limit` of zero. */
export function readNumber(
  name: string,
  text: string | undefined,
  limit = Infinity,
): number | undefined {
  const words = readWords(text)
  if (words === undefined) return undefined
  const value = Number(words.replace('\u2212', '-'))
  if (Number.isFinite(value) && Math.abs(value) <= limit) return value
  const fault = Number.isFinite(value) ? 'is out of range' : 'is not a number'
  throw new Error(`the ${name} "${words.slice(0, 40)}" ${fault}`)
}

/** Some catalogs count longitude from 0 to 360. */
export function readPosition(
  lat: string | undefined,
  lon: string | undefined,
): Pick<FdsnEvent, 'lat' | 'lon'> {
  const east = readNumber('longitude', lon, 360)
  return {
    lat: readNumber('latitude', lat, 90),
    lon: east && Math.abs(east) > 180 ? Number((east - 360 * Math.sign(east)).toFixed(8)) : east,
  }
}
