/** What is stored in NATS. Later releases must read it; docs/cluster.md describes it. */
import { z } from 'zod'
import { ClientError } from '../../../actors/errors.ts'
import type { SourceStatus } from '../../../actors/source-actor.ts'
import { validate } from '../../../extensions/sdk/validate.ts'
import type { Json } from '../../../machines/report.ts'

const FORMAT_VERSION = 1

/** The role of the node that delivers notifications. Every other role is to run one source. */
export const NOTIFY = 'notify'

export const roleOf = (source: string): string => `source ${source}`

export const sourceOf = (role: string): string | undefined =>
  role === NOTIFY ? undefined : role.slice(roleOf('').length)

/** A message of the stream. The digest tells it from one that has its number after NATS lost data. */
const position = z.object({ seq: z.int(), digest: z.string() })

const received = z.object({
  event: z.unknown().optional(),
  receivedAt: z.number(),
  history: z.boolean(),
  reports: z.array(z.object({ fingerprint: z.string(), report: z.unknown() })),
})

const entry = z.discriminatedUnion('kind', [
  /** Begins a term, if the role's last one is still `after`. Without a node, it frees the role. */
  z.object({
    kind: z.literal('claim'),
    role: z.string(),
    term: z.string(),
    after: z.string().optional(),
    node: z.string().optional(),
    /** Some node should have the role. It is left out when a source is removed on purpose. */
    expected: z.boolean().optional(),
  }),
  /** The `n`th write of a term. A record without a value is deleted. */
  z.object({
    kind: z.literal('write'),
    role: z.string(),
    term: z.string(),
    n: z.int(),
    at: z.number(),
    more: z.boolean().optional(),
    events: z.array(received),
    records: z.array(z.object({ key: z.string(), value: z.custom<Json>().optional() })),
  }),
  z.object({
    kind: z.literal('command'),
    source: z.string(),
    command: z.enum(['start', 'stop', 'restart']),
  }),
  /** An operator has ended these reports. */
  z.object({ kind: z.literal('dismiss'), reports: z.array(z.string()) }),
  /** Groups that are idle at this time leave memory. */
  z.object({ kind: z.literal('forget'), at: z.number() }),
  /** Some of a snapshot's bytes, in base64. */
  z.object({ kind: z.literal('part'), data: z.string() }),
  /** How things stood at `position`. Without one, it is what the stream begins from. */
  z.object({ kind: z.literal('snapshot'), position: position.optional(), parts: z.array(z.int()) }),
])

const lease = z.object({
  name: z.string(),
  leaseMs: z.number(),
  /** All that the node is able to take. */
  roles: z.array(z.string()),
  /** Of the sources that it holds. */
  statuses: z.array(z.custom<SourceStatus>((status) => typeof Object(status).id === 'string')),
  /** The first release does not know the entry `dismiss`. */
  canDismiss: z.boolean().optional(),
})

export type Position = z.output<typeof position>
export type Received = z.output<typeof received>
export type StreamEntry = z.output<typeof entry>
export type StreamEntryOf<Kind extends StreamEntry['kind']> = Extract<StreamEntry, { kind: Kind }>
export type Lease = z.output<typeof lease>

/** Skipping what a newer release wrote would leave this node with other groups than the rest. */
export class NewerFormatError extends ClientError {}

export function encode(value: (StreamEntry & { id: string }) | Lease): Uint8Array {
  return Buffer.from(JSON.stringify({ v: FORMAT_VERSION, ...value }))
}

export const readEntry = (data: Uint8Array): StreamEntry => read(entry, data)

export const readLease = (data: Uint8Array): Lease => read(lease, data)

function read<Schema extends z.ZodType>(schema: Schema, data: Uint8Array): z.output<Schema> {
  const value: unknown = JSON.parse(new TextDecoder().decode(data))
  const { v } = validate(z.object({ v: z.int() }), value)
  if (v > FORMAT_VERSION) {
    throw new NewerFormatError(
      `NATS holds format ${v}, and this release reads up to ${FORMAT_VERSION}; upgrade this node`,
    )
  }
  return validate(schema, value)
}
