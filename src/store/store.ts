import type { HeldReport, Json } from '../../machines/report.ts'
import type { Filter } from '../reports/filter.ts'

/** What the runtime keeps beside each report. */
export interface Provenance {
  /** Arrival order, across restarts. */
  seq: number
  /** The event that the report was made from, unless events are not kept. */
  event: unknown
  /** Which of that event's reports it is. */
  index: number
  history: boolean
}

/** A report as a store has it. */
export interface StoredReport extends Provenance {
  report: HeldReport
  groupId: string
  receivedAt: number
  undated: boolean
}

/** A small value under a key: a checkpoint, what was told, or a notification yet to be delivered. */
export interface StoredRecord {
  space: string
  key: string
  /** `undefined` deletes the record. */
  value: Json | undefined
}

/** What is written in one transaction. */
export interface Batch {
  now: number
  added: StoredReport[]
  /** Reports that have left memory, with their last state and group. They stay as history. */
  retired: { seq: number; state: HeldReport['state']; groupId: string }[]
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
  /** The reports that were in memory, in arrival order, and all records. */
  open(): { reports: Iterable<StoredReport>; records: Iterable<StoredRecord>; lastSeq: number }
  /** Durable when it returns. If it throws, nothing was written. */
  commit(batch: Batch): void
  /** Newest first. Stops when the signal aborts. */
  search(
    query: HistoryQuery,
    signal?: AbortSignal,
  ): Promise<{ reports: StoredReport[]; next?: string }>
  close(): void
}
