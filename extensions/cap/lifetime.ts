/** How long an alert holds. Many senders never say, and never send an ending either. */
import { z } from '../sdk/index.ts'
import type { CapAlert } from './alert.ts'
import { interpret, type Block } from './meaning.ts'

export const DEFAULT_LIFETIME_HOURS = 24

export const lifetimeOption = z
  .number()
  .positive()
  .max(24 * 366)
  .default(DEFAULT_LIFETIME_HOURS)
  .describe('how long an alert without an end holds after it was last seen')

const HOUR_MS = 3_600_000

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
function holdsWhileListed(alert: CapAlert): boolean {
  return interpret(alert).blocks.some(
    ({ ended, isNotice, until, maxHours }) => !ended && !isNotice && !until && !maxHours,
  )
}

/** How often an alert without an end is renewed. Each renewal is a report, so it is not every poll. */
export function renewalMs(lifetimeHours: number): number {
  return (lifetimeHours * HOUR_MS) / 4
}

/** Notes on an alert without an end that its feed lists it at a time. Returns no other alert. */
export function asListed(
  alert: CapAlert,
  ms: number,
  lifetimeHours: number,
): (CapAlert & { listedAt: string }) | undefined {
  const [sentMs, stepMs] = [Date.parse(alert.sent), renewalMs(lifetimeHours)]
  const steps = Math.max(0, Math.floor((ms - sentMs) / stepMs))
  const listedAt = new Date(Math.max(lastSeenMs(alert), sentMs + steps * stepMs)).toISOString()
  const listed = { ...alert, listedAt }
  return holdsWhileListed(listed) ? listed : undefined
}
