import { useEffect, useMemo, useState } from 'preact/hooks'
import type { Client } from '../live/client.ts'
import type { ShownGroup } from '../live/model.ts'
import { rewind, withStored, type StoredReport } from './rewind.ts'

/** The stretch of time that the slider covers, and where the slider stands. */
export interface Period {
  endMs: number
  spanMs: number
  atMs: number
}

/** `memory` is all there is without a store, and `partial` means that the period has too many reports. */
export type Completeness = 'loading' | 'complete' | 'partial' | 'failed' | 'memory'

export interface Past {
  /** As they stood at the period's `atMs`. */
  entries: ShownGroup[]
  /** The times within the period at which reports were issued, in order. */
  issueTimes: number[]
  completeness: Completeness
}

const PAGE_SIZE = '1000'
const MAX_REPORTS = 30_000
/** A warning that began this long before the period may still have been in force in it. */
const LEAD_MS = 3 * 86_400_000

/** Nothing while no period is chosen. */
export function useHistory(
  period: Period | undefined,
  live: ShownGroup[],
  client: Client,
  hasStore: boolean,
): Past | undefined {
  const { endMs = 0, spanMs = 0, atMs = 0 } = period ?? {}
  const isOpen = period !== undefined
  const [stored, setStored] = useState<Loaded>({ reports: [], completeness: 'loading' })
  useEffect(() => {
    setStored({ reports: [], completeness: hasStore ? 'loading' : 'memory' })
    if (!isOpen || !hasStore) return undefined
    const asking = new AbortController()
    load(client, endMs - spanMs - LEAD_MS, endMs, asking.signal).then(setStored, () => {
      if (!asking.signal.aborted) setStored({ reports: [], completeness: 'failed' })
    })
    return () => asking.abort()
  }, [client, isOpen, hasStore, endMs, spanMs])

  const all = useMemo(
    () => (isOpen ? withStored(live, stored.reports) : []),
    [isOpen, live, stored],
  )
  const issueTimes = useMemo(() => {
    const times = all.flatMap(({ reports }) => reports.map(({ issuedAt }) => Date.parse(issuedAt)))
    return times.filter((time) => time >= endMs - spanMs && time <= endMs).sort((a, b) => a - b)
  }, [all, endMs, spanMs])
  const entries = useMemo(
    () => rewind(all, atMs).filter(({ ongoing, timeMs }) => ongoing || timeMs >= endMs - spanMs),
    [all, atMs, endMs, spanMs],
  )
  return period && { entries, issueTimes, completeness: stored.completeness }
}

interface Loaded {
  reports: StoredReport[]
  completeness: Completeness
}

async function load(
  client: Client,
  from: number,
  to: number,
  signal: AbortSignal,
): Promise<Loaded> {
  const [since, until] = [from, to + 1].map((time) => new Date(time).toISOString())
  const reports: StoredReport[] = []
  let cursor: string | undefined
  do {
    const query = { since, until, cursor, limit: PAGE_SIZE }
    type Page = { reports: StoredReport[]; next?: string }
    const page: Page = await client.json<Page>('v1/history', query, signal)
    reports.push(...page.reports)
    cursor = page.next
  } while (cursor !== undefined && reports.length < MAX_REPORTS)
  return { reports, completeness: cursor === undefined ? 'complete' : 'partial' }
}
