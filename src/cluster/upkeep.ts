import type { StreamState } from '@nats-io/jetstream'
import type { Host } from './host.ts'
import { readEntry, type EntryOf } from './format.ts'
import type { Link } from './link.ts'
import type { Settings } from './options.ts'
import type { SharedState } from './shared-state.ts'
import { capture, writeParts } from './snapshot.ts'

export interface Upkeep {
  host: Host
  settings: Settings
  state: SharedState
  link: Link
  stream: StreamState
}

/** One node's chores for all. It does no harm if two do them for a while. */
export async function keepUp(upkeep: Upkeep): Promise<void> {
  const { host, link } = upkeep
  const at = host.environment.clock.now()
  if (host.ledger.nextIdle <= at) await link.append({ kind: 'forget', at })
  await trim(upkeep)
}

/**
 * Takes a snapshot once the last is as old as the retention, and then drops what came before that
 * last one. So events stay for between one and two retentions, and none goes without a snapshot.
 */
async function trim({ host, settings, state, link, stream }: Upkeep): Promise<void> {
  const message = await link.get('snapshot')
  const last = message && (readEntry(message.data) as EntryOf<'snapshot'>)
  // A snapshot of a node that is behind the last one would undo it.
  if (message && message.seq > (state.position?.seq ?? 0)) return
  const covered = last?.position?.seq ?? last?.parts[0] ?? 0
  const isWhole = message && stream.first_seq <= covered
  const isOld =
    isWhole && host.environment.clock.now() - message.time.getTime() >= settings.retentionMs
  // The snapshots themselves do not count, or large ones would call for more without end.
  const room = settings.retentionBytes + 2 * (last?.parts.length ?? 0) * link.maxBytes
  if (isWhole && !isOld && stream.bytes <= room) return

  const blocked = host.intake.settle()
  const { position } = state
  if (blocked || !position) return
  const parts = await writeParts(link, capture(host, state.entries()))
  await link.append({ kind: 'snapshot', position, parts }, undefined, message?.seq)
  if (isWhole && covered > stream.first_seq) await link.dropBefore(covered)
}
