import { readEach, readJsonValues, validate, z, type Decoded } from '../sdk/index.ts'

/** The coordinates of a feature are not used: its third is the depth negated. */
const quake = z.object({
  unid: z.string().min(1),
  time: z.string(),
  lastupdate: z.string().optional(),
  lat: z.number(),
  lon: z.number(),
  depth: z.number().nullish(),
  mag: z.number().nullish(),
  magtype: z.string().nullish(),
  evtype: z.string().nullish(),
  auth: z.string().nullish(),
  flynn_region: z.string().nullish(),
})

/** A feature's properties, the same from the socket and from a query. A deletion may have only an id. */
export type EmscEvent = Partial<z.output<typeof quake>> & { unid: string; deleted?: boolean }

/** Reads socket messages, query results and bare features, alone or as JSON Lines. */
export function* decode(message: Uint8Array): Generator<Decoded<EmscEvent>> {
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

function readMessage(message: unknown): EmscEvent | undefined {
  const action = member(message, 'action')
  const data = member(message, 'data')
  if (action === undefined) return readFeature(message)
  if (action === 'create' || action === 'update') return readFeature(data)
  // An action that we do not know is taken for what it carries, if anything.
  if (action !== 'delete') return quake.safeParse(member(data, 'properties')).data

  const properties = member(data, 'properties')
  const unid = typeof data === 'string' ? data : (member(properties, 'unid') ?? member(data, 'id'))
  return {
    ...quake.safeParse(properties).data,
    ...validate(quake.pick({ unid: true }), { unid }),
    deleted: true,
  }
}

function readFeature(feature: unknown): EmscEvent {
  return validate(quake, member(feature, 'properties') ?? feature)
}

function member(value: unknown, name: string): unknown {
  return (value as Record<string, unknown> | null | undefined)?.[name]
}
