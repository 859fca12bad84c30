import type { StoredRecord, StoredReport } from '../../actors/batch.ts'
import type { HeldReport } from '../../machines/report.ts'
import type { Filter } from '../reports/filter.ts'

export type { Provenance, StoredRecord, StoredReport } from '../../actors/batch.ts'

/** What is written in one transaction. */
export interface Batch {
  now: number
  added: StoredReport[]
  /** Held reports with new content. Each keeps its stored event, unless it brings another. */
  amended: StoredReport[]
  /** Reports that have left memory, with their last state and group. They stay as history. */
  retired: { seq: number; report: HeldReport; groupId: string }[]
  /** The other ids of the groups that have left memory. */
  aliases: { alias: string; groupId: string }[]
  records: StoredRecord[]
}

/** A search of history. */
export interface HistoryQuery extends Filter {
  /** Only the reports of this group that has left memory, by its id or an alias. */
  group?: string
  /** At most 1,000. Default 100. */
  limit?: number
  /** The `next` of the page before. */
  cursor?: string | undefined
}

/** Keeps a runtime's knowledge across restarts. `tremorline/sqlite` has one. */
export interface Store {
  /** The reports that were in memory, in arrival order, and all records. Events may be `StoredEvent`s. */
  open(): { reports: Iterable<StoredReport>; records: Iterable<StoredRecord>; lastSeq: number }
  /** The event that a report was made from. There is none while the store is closed. */
  eventOf(seq: number): unknown
  /** Durable when it returns. If it throws, nothing was written. */
  commit(batch: Batch): void
  /** Newest first. Stops when the signal aborts. */
  search(
    query: HistoryQuery,
    signal?: AbortSignal,
  ): Promise<{ reports: StoredReport[]; next?: string }>
  close(): void
}
