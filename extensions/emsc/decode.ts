import {
  loose,
  readEach,
  readJsonValues,
  readText,
  validate,
  z,
  type Decoded,
} from '../sdk/index.ts'
import { decode as decodeFdsn } from '../fdsn/decode.ts'
import { isWithdrawn } from '../fdsn/kinds.ts'

/** The coordinates of a feature are not used: its third is the depth negated. */
const quakeFields = z.object({
  unid: z.string().min(1),
  time: z.string(),
  lastupdate: z.string().optional(),
  lat: z.number().min(-90).max(90),
  lon: z.number().min(-180).max(180),
  depth: z.number().nullish(),
  mag: z.number().nullish(),
  magtype: z.string().nullish(),
  evtype: z.string().nullish(),
  auth: z.string().nullish(),
  flynn_region: z.string().nullish(),
})

const quake = z.compile(quakeFields)

/** Slower, and so tried only on what does not fit the above. */
const oddQuake = quakeFields.extend({
  lastupdate: loose.text(),
  lat: loose.number(-90, 90),
  lon: loose.number(-180, 180),
  depth: loose.number(),
  mag: loose.number(),
  magtype: loose.text(),
  evtype: loose.text(),
  auth: loose.text(),
  flynn_region: loose.text(),
})

const deletion = oddQuake.extend({ time: loose.text() })

/** A feature's properties, the same from the socket and from a query. A deletion may have only an id. */
export type EmscEvent = Partial<z.output<typeof quake>> & { unid: string; deleted?: boolean }

const OPEN_BRACE = 0x7b

/** Reads socket messages, and the query service's answers in any of its formats. */
export function decode(message: Uint8Array): Iterable<Decoded<EmscEvent>> {
  // The first byte settles it for the socket, whose messages are then turned into text only once.
  return message[0] === OPEN_BRACE || isJson(message) ? readFeatures(message) : readFdsn(message)
}

function isJson(message: Uint8Array): boolean {
  try {
    // Any line will do, as JSON Lines may begin with a bad one.
    const text = readText(message).trimStart()
    return !text.startsWith('<') && /^[ \t]*[{[]/m.test(text)
  } catch {
    // The JSON reader says what is wrong, and saves what it can of JSON Lines.
    return true
  }
}

/** Takes messages, collections and bare features, alone or as JSON Lines. */
function* readFeatures(message: Uint8Array): Generator<Decoded<EmscEvent>> {
  for (const item of readJsonValues(message)) {
    if (item instanceof Error) {
      yield item
    } else {
      const features = member(item.value, 'features')
      yield* Array.isArray(features)
        ? readEach(features, readFeature)
        : readEach([item.value], readMessage, () => item.name ?? 'the message')
    }
  }
}

function* readFdsn(message: Uint8Array): Generator<Decoded<EmscEvent>> {
  for (const event of decodeFdsn(message)) {
    if (event === undefined || event instanceof Error) {
      yield event
    } else if (event.agency !== 'emsc') {
      yield new Error(
        `event ${event.id.slice(0, 80)} is not the EMSC's; read it with the source fdsn`,
      )
    } else {
      yield {
        unid: event.id,
        time: event.time,
        lastupdate: event.updated,
        lat: event.lat,
        lon: event.lon,
        depth: event.depthKm,
        mag: event.magnitude,
        magtype: event.magnitudeType,
        evtype: event.type,
        auth: event.author,
        flynn_region: event.place,
        deleted: isWithdrawn(event.type),
      }
    }
  }
}

function readMessage(message: unknown): EmscEvent | undefined {
  const action = member(message, 'action')
  const data = member(message, 'data')
  if (action === undefined) return readFeature(message)
  if (action === 'create' || action === 'update') return readFeature(data)
  // An action that we do not know is taken for what it carries, if anything.
  if (action !== 'delete') return oddQuake.safeParse(member(data, 'properties')).data

  const properties = member(data, 'properties')
  const unid = typeof data === 'string' ? data : (member(properties, 'unid') ?? member(data, 'id'))
  return { ...validate(deletion, { ...(properties as object), unid }), deleted: true }
}

function readFeature(feature: unknown): EmscEvent {
  const properties = member(feature, 'properties') ?? feature
  return quake.safeParse(properties).data ?? validate(oddQuake, properties)
}

function member(value: unknown, name: string): unknown {
  return (value as Record<string, unknown> | null | undefined)?.[name]
}
