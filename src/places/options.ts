/** The options `places` and `outlines`, as they stand in code and in a config file. */
import { z } from 'zod'
import type { Scale } from '../../machines/place.ts'

/** A point to ask about. */
export interface PlaceOptions {
  lat: number
  lon: number
  /** Codes of areas that it lies in, such as `UGC:WYZ012`, besides those found in outlines. */
  areas?: readonly string[] | undefined
  /** Default: `jma` in Japan, `cwa` in Taiwan and `mmi` elsewhere. */
  scale?: Scale | undefined
  /** Whether to compute an intensity and a countdown from early warnings. Default false. */
  ownForecasts?: boolean | undefined
  /** The IANA time zone of the times in its notifications. */
  timeZone?: string | undefined
}

/** Where the outlines of one scheme's areas are. */
export interface OutlinesOptions {
  /** The part of a code before its colon, such as `EMMA_ID`. */
  scheme: string
  /** A file's path or a URL, of GeoJSON or TopoJSON. */
  url: string
}

const degrees = (limit: number): z.ZodNumber => {
  const range = `must be a number of degrees from -${limit} to ${limit}`
  return z.number().min(-limit, range).max(limit, range)
}

export const placeSchema = z.strictObject({
  lat: degrees(90),
  lon: degrees(180),
  areas: z
    .array(z.string().regex(/^[^:\s]+:\S/, 'must be SCHEME:CODE, like UGC:CAZ006'))
    .max(1_000)
    .optional(),
  scale: z.enum(['jma', 'cwa', 'mmi']).optional(),
  ownForecasts: z.boolean().optional(),
  timeZone: z.string().refine(isTimeZone, 'must be an IANA time zone, like Asia/Tokyo').optional(),
})

export const placeNameSchema = z.string().min(1).max(200)

export const placesSchema = z.record(placeNameSchema, placeSchema)

export const outlinesSchema = z.array(
  z.strictObject({
    scheme: z.string().regex(/^[^:\s]+$/, 'must be the part of a code before its colon, like UGC'),
    url: z.string().min(1),
  }),
)

/** Asking `Intl` is slow, and thousands of places share a few zones. */
const knownZones = new Set<string>()

function isTimeZone(timeZone: string): boolean {
  const key = timeZone.toLowerCase()
  try {
    if (!knownZones.has(key)) new Intl.DateTimeFormat('en', { timeZone }).format(0)
    knownZones.add(key)
    return true
  } catch {
    return false
  }
}
