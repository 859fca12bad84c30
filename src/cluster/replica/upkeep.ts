import type { StreamState } from '@nats-io/jetstream'
import type { NodeParts } from '../member.ts'
import { readEntry, type StreamEntryOf } from '../nats/format.ts'
import type { NatsLink } from '../nats/link.ts'
import type { Settings } from '../options.ts'
import type { SharedState } from './shared-state.ts'
import { capture, writeParts } from './snapshot.ts'

export interface Upkeep {
  parts: Pick<NodeParts, 'environment' | 'ledger' | 'intake'>
  settings: Settings
  state: SharedState
  link: NatsLink
  stream: StreamState
}

/** Marks where idle groups leave memory, and trims the stream. One node does it for all. It does no harm if two do them for a while. */
export async function maintainStream(upkeep: Upkeep): Promise<void> {
  const { parts, link } = upkeep
  const at = parts.environment.clock.now()
  if (parts.ledger.nextIdle <= at) await link.append({ kind: 'forget', at })
  await trim(upkeep)
}

/**
 * Takes a snapshot once the last is as old as the retention, and then drops what came before that
 * last one. So events stay for between one and two retentions, and none goes without a snapshot.
 */
async function trim({ parts, settings, state, link, stream }: Upkeep): Promise<void> {
  const message = await link.get('snapshot')
  const last = message && (readEntry(message.data) as StreamEntryOf<'snapshot'>)
  // A snapshot of a node that is behind the last one would undo it.
  if (message && message.seq > (state.position?.seq ?? 0)) return
  const covered = last?.position?.seq ?? last?.parts[0] ?? 0
  const isWhole = message && stream.first_seq <= covered
  const isOld =
    isWhole && parts.environment.clock.now() - message.time.getTime() >= settings.retentionMs
  // The snapshots themselves do not count, or large ones would call for more without end.
  const room = settings.retentionBytes + 2 * (last?.parts.length ?? 0) * link.maxBytes
  if (isWhole && !isOld && stream.bytes <= room) return

  const blocked = parts.intake.settle()
  const { position } = state
  if (blocked || !position) return
  const written = await writeParts(link, capture(parts.ledger, state.entries()))
  await link.append({ kind: 'snapshot', position, parts: written }, undefined, message?.seq)
  if (isWhole && covered > stream.first_seq) await link.dropBefore(covered)
}
