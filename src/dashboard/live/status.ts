import type { SourceStatus } from '../../../actors/source-actor.ts'
import type { HeldReport } from '../../../machines/report.ts'
import type { Connection } from './connection.ts'

/** How far what the page shows can be relied on. */
export type Status = Pick<Connection, 'link' | 'sources' | 'isServerStale' | 'confirmedAt'>

/** Whether an empty list means that nothing is going on. */
export function isListening({ link, isServerStale, sources }: Status): boolean {
  return link === 'live' && !isServerStale && sources.length > 0 && sources.every((s) => s.healthy)
}

/** Since when every source has been connected without a break. */
export function listeningSince({ sources }: Status): string | undefined {
  return sources
    .map(({ since }) => since)
    .sort()
    .at(-1)
}

/** Whether the page would know by now if this report had been lifted. */
export function isConfirmed({ link, isServerStale, sources }: Status, report: HeldReport): boolean {
  return (
    link === 'live' &&
    !isServerStale &&
    sources.some(({ id, healthy }) => id === report.source && healthy)
  )
}

/** The word for a source's health, as in the terminal. */
export function healthOf({
  state,
  unreadable,
  gone,
}: SourceStatus): SourceStatus['state'] | 'unreadable' {
  if (gone) return 'disconnected'
  return unreadable && state !== 'faulted' ? 'unreadable' : state
}
