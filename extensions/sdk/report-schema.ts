import { z } from 'zod'
import type { Geometry, Json, Report } from '../../machines/report.ts'
import { MAX_SEVERITY } from './severity.ts'
import { nearest } from './spelling.ts'

const MAX_JSON_DEPTH = 32

const word = z.string().min(1).max(1_000)
const text = z.string().max(100_000)
const latitude = z.number().min(-90).max(90)

const time = z.iso
  .datetime({
    offset: true,
    error: 'must be an ISO 8601 time with a zone, like 2024-01-01T07:10:00Z',
  })
  .overwrite((value) =>
    value.endsWith('Z') || Number.isNaN(Date.parse(value)) ? value : new Date(value).toISOString(),
  )

const json = z.custom<Json>((value) => isJson(value, MAX_JSON_DEPTH), {
  error: `must be plain JSON, at most ${MAX_JSON_DEPTH} levels deep`,
})

const position = z
  .array(z.number())
  .refine(
    ([lon = NaN, lat = NaN]) => Math.abs(lon) <= 360 && Math.abs(lat) <= 90,
    'must be [longitude, latitude]',
  )

const shapes = [
  z.object({ type: z.literal('Point'), coordinates: position }),
  z.object({ type: z.literal(['MultiPoint', 'LineString']), coordinates: z.array(position) }),
  z.object({
    type: z.literal(['Polygon', 'MultiLineString']),
    coordinates: z.array(z.array(position)),
  }),
  z.object({ type: z.literal('MultiPolygon'), coordinates: z.array(z.array(z.array(position))) }),
] as const

const geometry: z.ZodType<Geometry> = z.discriminatedUnion('type', [
  ...shapes,
  z.object({
    type: z.literal('GeometryCollection'),
    geometries: z.array(z.discriminatedUnion('type', shapes)),
  }),
])

const key = { type: word, id: word }

const level = z.enum(['statement', 'watch', 'advisory', 'warning', 'emergency'])
/** A mistake in a generator's scale must not cost the warning, so it is clamped and not refused. */
const severity = z.number().overwrite((value) => Math.min(Math.max(value, 0), MAX_SEVERITY))

const properties = z
  .array(
    z.object({
      type: word,
      label: text,
      value: json,
      text,
      condition: text.optional(),
      severity: severity.optional(),
    }),
  )
  .max(1_000)

export const areaObject = z.object({
  name: text,
  id: word.optional(),
  codes: z
    .array(word.regex(/^[^:]+:./, 'must be SCHEME:CODE, like UGC:CAZ006'))
    .max(1_000)
    .optional(),
  geometry: geometry.optional(),
  title: text.optional(),
  matter: word.optional(),
  level: level.optional(),
  severity: severity.optional(),
  properties: properties.optional(),
  intensity: z
    .object({
      scale: z.enum(['jma', 'cwa', 'china', 'mmi']),
      basis: z.enum(['observed', 'forecast']),
      value: z.number(),
      text,
      arrivesAt: time.optional(),
    })
    .optional(),
  instruction: text.optional(),
  onset: time.optional(),
  until: time.optional(),
  ended: z.enum(['lifted', 'replaced', 'expired']).optional(),
})

export const reportObject = z.object({
  title: text.min(1),
  authority: text.min(1),
  hazard: word,
  matter: word.optional(),
  level: level.optional(),
  eventNumber: text.optional(),
  status: z.enum(['actual', 'drill', 'test']).optional(),
  location: text.optional(),
  locationSpecificity: z.number().optional(),
  accuracy: z.number().optional(),
  predicate: text.optional(),
  headline: text.optional(),
  description: text.optional(),
  instruction: text.optional(),
  url: text.regex(/^https?:\/\//i, 'must start with http:// or https://').optional(),
  time: time.optional(),
  timeZone: word
    .refine(isTimeZone, 'must be an IANA time zone, like Asia/Tokyo, or an offset, like +05:30')
    .optional(),
  issuedAt: time.optional(),
  invalidatedAt: time.optional(),
  endAssumed: z.boolean().optional(),
  openEnded: z.boolean().optional(),
  lifted: z.boolean().optional(),
  revision: z
    .object({ serial: z.number().min(0), final: z.boolean(), cancelled: z.boolean() })
    .partial()
    .optional(),
  unitKeys: z
    .array(
      z.object({ ...key, aliases: z.array(word).max(5_000).optional(), data: json.optional() }),
    )
    .max(1_000)
    .optional(),
  groupKeys: z.array(z.object(key)).max(1_000).optional(),
  hypocenter: z
    .object({
      catalog: word,
      time,
      lat: latitude,
      lon: z.number().min(-180).max(180),
      depthKm: z.number().optional(),
      magnitude: z.number().optional(),
    })
    .optional(),
  properties: properties.optional(),
  geometry: geometry.optional(),
  areas: z.array(areaObject).max(5_000).optional(),
  locale: word.optional(),
})

/**
 * What a report must be. Fields that it does not know are dropped, unless one looks like a typo for
 * a field that decides whether a warning is live: `staus: 'drill'` must not pass for an actual report.
 */
export const reportSchema: z.ZodType<Report> = z
  .custom((value) => typoIn(value) === undefined, { error: ({ input }) => typoIn(input) })
  .pipe(reportObject)

const FIELDS = new Set(Object.keys(reportObject.shape))
const DECISIVE = [
  'status',
  'issuedAt',
  'invalidatedAt',
  'openEnded',
  'lifted',
  'revision',
  'unitKeys',
]
const REVISION_FIELDS = ['serial', 'final', 'cancelled']
const KNOWN_IN_REVISION = new Set(REVISION_FIELDS)

function typoIn(report: unknown): string | undefined {
  return (
    typoAmong(report, FIELDS, DECISIVE) ??
    typoAmong((report as Report | undefined)?.revision, KNOWN_IN_REVISION, REVISION_FIELDS)
  )
}

function typoAmong(value: unknown, known: Set<string>, decisive: string[]): string | undefined {
  if (typeof value !== 'object' || value === null) return undefined
  for (const name in value) {
    const meant = known.has(name) ? undefined : nearest(name, decisive, () => 1)
    if (meant && !(meant in value)) return `unknown key "${name}" (did you mean "${meant}"?)`
  }
  return undefined
}

/** Whether a value survives being stored as JSON. */
export function isJson(value: unknown, depth: number): boolean {
  if (typeof value === 'number') return Number.isFinite(value)
  if (typeof value !== 'object') return typeof value === 'string' || typeof value === 'boolean'
  if (value === null) return true
  if (depth === 0) return false
  if (Array.isArray(value)) return value.every((item) => isJson(item, depth - 1))
  const prototype: unknown = Object.getPrototypeOf(value)
  if (prototype !== Object.prototype && prototype !== null) return false
  return Object.values(value).every((item) => item === undefined || isJson(item, depth - 1))
}

const timeZones = new Set<string>()

function isTimeZone(timeZone: string): boolean {
  if (/^[+-](0\d|1[0-4]):[0-5]\d$/.test(timeZone)) return true
  try {
    // Names are matched without regard to case, which also keeps the set small.
    if (!timeZones.has(timeZone.toLowerCase()))
      new Intl.DateTimeFormat('en', { timeZone }).format(0)
    timeZones.add(timeZone.toLowerCase())
    return true
  } catch {
    return false
  }
}
