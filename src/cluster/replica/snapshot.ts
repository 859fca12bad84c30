/** Puts a node's whole state into the stream, and reads it back. */
import { Readable } from 'node:stream'
import { buffer } from 'node:stream/consumers'
import { promisify } from 'node:util'
import { createGzip, gunzip } from 'node:zlib'
import type { Json } from '../../../machines/report.ts'
import type { NodeParts } from '../member.ts'
import type { ReplicatedReport } from '../../../actors/batch.ts'
import { readEntry, type StreamEntryOf } from '../nats/format.ts'
import type { NatsLink } from '../nats/link.ts'

export interface StreamSnapshot {
  records: [string, Json][]
  horizons: [string, number][]
  /** In arrival order, which is what gives groups their ids. */
  reports: ReplicatedReport[]
}

/** A report that was made from the same event as the one before it does not repeat the event. */
type Line = ReplicatedReport & { sameEvent?: true }

export function capture(
  ledger: NodeParts['ledger'],
  records: StreamSnapshot['records'],
): StreamSnapshot {
  const reports = ledger.all().map(({ report, receivedAt, undated, attachment }) => {
    const { event, index, history } = attachment
    return { report, receivedAt, undated, event, index, history }
  })
  return { records, horizons: [...ledger.horizons], reports }
}

/** Resolves to the sequence numbers of the parts. */
export async function writeParts(link: NatsLink, snapshot: StreamSnapshot): Promise<number[]> {
  const bytes = await buffer(Readable.from(linesOf(snapshot)).compose(createGzip()))
  const size = Math.floor(link.maxBytes / 4) * 3
  const parts: number[] = []
  for (let from = 0; from < bytes.length; from += size) {
    parts.push(
      await link.append({ kind: 'part', data: bytes.toString('base64', from, from + size) }),
    )
  }
  return parts
}

/** Resolves to nothing if a part has left the stream. */
export async function readParts(
  link: NatsLink,
  parts: number[],
): Promise<StreamSnapshot | undefined> {
  const chunks: Buffer[] = []
  for (const seq of parts) {
    const message = await link.get(seq)
    if (!message) return undefined
    chunks.push(Buffer.from((readEntry(message.data) as StreamEntryOf<'part'>).data, 'base64'))
  }
  const [head, ...lines] = parseLines(await promisify(gunzip)(Buffer.concat(chunks)))
  const reports: ReplicatedReport[] = []
  for (const { sameEvent, ...copy } of lines as Line[]) {
    reports.push(sameEvent ? { ...copy, event: reports.at(-1)?.event } : copy)
  }
  return { ...(head as Omit<StreamSnapshot, 'reports'>), reports }
}

function* linesOf({ reports, ...head }: StreamSnapshot): Iterable<string> {
  yield `${JSON.stringify(head)}\n`
  let event: unknown
  for (const copy of reports) {
    const isSame = event !== undefined && copy.event === event
    event = copy.event
    yield `${JSON.stringify(isSame ? { ...copy, event: undefined, sameEvent: true } : copy)}\n`
  }
}

function* parseLines(bytes: Buffer): Iterable<unknown> {
  for (let from = 0, to; (to = bytes.indexOf('\n', from)) >= 0; from = to + 1) {
    yield JSON.parse(bytes.toString('utf8', from, to))
  }
}
