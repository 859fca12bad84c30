/** How long an alert holds. Many senders never say, and never send an ending either. */
import type { CapAlert } from './alert.ts'
import { interpret, type Block } from './meaning.ts'

export const HOUR_MS = 3_600_000

/** When a block runs out: when it says, or else a lifetime after it began or was last seen listed. */
export function endOf(block: Block, alert: CapAlert, lifetimeHours: number): string {
  if (alert.unlistedAt) return alert.unlistedAt
  if (block.until) return block.until
  const { onset = alert.sent } = block.translations[0]
  const start = Math.max(Date.parse(onset), lastSeenMs(alert))
  const hours = Math.min(lifetimeHours, block.maxHours ?? Infinity)
  return new Date(start + hours * HOUR_MS).toISOString()
}

export function lastSeenMs({ sent, listedAt = sent }: CapAlert): number {
  return Math.max(Date.parse(sent), Date.parse(listedAt))
}

/** Whether an alert is in force for as long as its feed lists it. */
export function holdsWhileListed(alert: CapAlert): boolean {
  return interpret(alert).blocks.some(
    ({ ended, isNotice, until, maxHours }) => !ended && !isNotice && !until && !maxHours,
  )
}
