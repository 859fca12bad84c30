/** Reads the alerts of api.weather.gov, which are CAP messages with one block, flattened into GeoJSON. */
import { codesOf, offsetOf, timeIfAny, type CapAlert } from '../cap/alert.ts'
import { oneLine, plainText } from '../cap/text.ts'
import { loose, parseJson, readEach, readTime, validate, z } from '../sdk/index.ts'
import type { Decoded, Geometry } from '../sdk/index.ts'

const ring = z.array(
  z.tuple([z.number().min(-360).max(360), z.number().min(-90).max(90)]).rest(z.number()),
)
const polygon = z.array(ring.min(4)).min(1)
const surface = z.discriminatedUnion('type', [
  z.object({ type: z.literal('Polygon'), coordinates: polygon }),
  z.object({ type: z.literal('MultiPolygon'), coordinates: z.array(polygon).min(1) }),
])

const lists = loose.value(z.record(z.string(), z.unknown()))
const reference = z.object({ identifier: z.string(), sender: loose.text(), sent: loose.text() })

const feature = z.object({
  geometry: z.unknown().optional(),
  properties: z.object({
    id: z.string().min(1),
    sent: z.string(),
    status: z.string(),
    event: z.string().min(1),
    sender: loose.text(),
    messageType: loose.text(),
    scope: loose.text(),
    note: loose.text(),
    references: z.array(loose.value(reference)).catch([]),
    language: loose.text(),
    category: loose.text(),
    response: loose.text(),
    urgency: loose.text(),
    severity: loose.text(),
    certainty: loose.text(),
    effective: loose.text(),
    onset: loose.text(),
    expires: loose.text(),
    ends: loose.text(),
    senderName: loose.text(),
    headline: loose.text(),
    description: loose.text(),
    instruction: loose.text(),
    web: loose.text(),
    areaDesc: loose.text(),
    geocode: lists,
    eventCode: lists,
    parameters: lists,
  }),
})

/** Reads a collection of alerts, or a single one. */
export function* decode(message: Uint8Array): Generator<Decoded<CapAlert>> {
  yield* readFeatures(featuresOf(yield* parseJson(message)))
}

export function featuresOf(document: unknown): unknown[] {
  const { type, features, title, detail } = (document ?? {}) as Record<string, unknown>
  if (type === 'Feature') return [document]
  if (type === 'FeatureCollection' && Array.isArray(features)) return features
  // The service sometimes sends a problem object with the status 200.
  const problem = [title, detail].filter((text) => typeof text === 'string').join(': ')
  throw new Error(
    problem
      ? `the service reports a problem: ${problem.slice(0, 200)}`
      : 'this is not a GeoJSON collection of NWS alerts',
  )
}

export function* readFeatures(features: unknown[]): Generator<Decoded<CapAlert>> {
  const faults: Error[] = []
  yield* readEach(features, (item) => alertOf(validate(feature, item), faults), nameOf)
  yield* faults
}

/** A bad shape or time is added to `faults`, since the alert can do without it. */
function alertOf(
  { geometry, properties: given }: z.output<typeof feature>,
  faults: Error[],
): CapAlert {
  const setAside = (fault: string): void => {
    faults.push(
      new Error(`alert ${given.id.slice(0, 120)}: ${fault}; the rest of the alert is kept`),
    )
  }
  const time = (name: 'onset' | 'effective' | 'expires' | 'ends'): string | undefined => {
    const [text, read] = [given[name], timeIfAny(given[name])]
    if (text && !read) setAside(`${name} "${text.slice(0, 40)}" is not a time`)
    return read
  }
  const shape: Geometry | undefined = surface.safeParse(geometry).data
  if (geometry && !shape) setAside('its geometry is not a polygon')
  const ends = time('ends')
  const scope = given.scope?.toLowerCase()

  return {
    identifier: given.id,
    sender: given.sender ?? '',
    sent: readTime(given.sent),
    offset: offsetOf(given.sent),
    status: given.status.toLowerCase(),
    msgType: given.messageType?.toLowerCase() ?? 'alert',
    scope: scope === 'public' ? undefined : scope,
    note: oneLine(given.note),
    references: given.references.flatMap((each) =>
      each ? [{ ...each, sent: timeIfAny(each.sent) }] : [],
    ),
    incidents: [],
    shapes: shape ? [shape] : [],
    infos: [
      {
        language: given.language ?? 'en-US',
        categories: [given.category?.toLowerCase() ?? 'met'],
        event: oneLine(given.event),
        responses: given.response ? [given.response.toLowerCase()] : [],
        urgency: given.urgency?.toLowerCase(),
        severity: given.severity?.toLowerCase(),
        certainty: given.certainty?.toLowerCase(),
        onset: time('onset') ?? time('effective'),
        expires: time('expires'),
        senderName: oneLine(given.senderName),
        headline: oneLine(given.headline),
        description: plainText(given.description),
        instruction: plainText(given.instruction),
        web: given.web,
        parameters: [
          ...pairsOf({ eventEndingTime: ends }),
          ...pairsOf(given.eventCode),
          ...pairsOf(given.parameters),
        ],
        zones: [
          {
            name: oneLine(given.areaDesc),
            codes: pairsOf(given.geocode).flatMap(([scheme, value]) => codesOf(scheme, value)),
            shapes: shape ? [0] : [],
          },
        ],
      },
    ],
  }
}

function pairsOf(values: Record<string, unknown> = {}): [string, string][] {
  return Object.entries(values).flatMap(([name, list]) =>
    [list].flat().flatMap((value): [string, string][] => {
      const text = typeof value === 'string' ? oneLine(value) : undefined
      return text ? [[name, text]] : []
    }),
  )
}

function nameOf(item: unknown): string | undefined {
  const id = (item as { properties?: { id?: unknown } } | null)?.properties?.id
  return typeof id === 'string' ? `alert ${id.slice(0, 120)}` : undefined
}
