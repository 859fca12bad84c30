/** What travels from the sources to the supervisor, and on from there to the store. */
import type { LedgerChange } from '../machines/group.ts'
import type { ReceivedReport } from '../machines/ledger/nodes.ts'
import type { Draft } from '../machines/ledger/repeats.ts'
import type { HeldReport, Json } from '../machines/report.ts'

/** One event, with the reports made from it. */
export interface Arrival {
  event: unknown
  drafts: Draft[]
  history: boolean
  /** It is part of a message whose rest may revise it. */
  more: boolean
  /** Which of the event's reports the first draft is. Default 0. */
  firstIndex?: number
  /** Held reports with the content that an upgraded extension gives them. */
  rewrites?: ReceivedReport<Provenance>[]
}

/** Where a source's reports go: into this node's intake, or first through a cluster's stream. */
export interface ReportSink {
  /** Returns a promise when the source should wait. */
  deliver(source: string, arrival: Arrival): Promise<void> | undefined
  endMessage(source: string): void
}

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

/** A report from another node, which has its id already. */
export type ReplicatedReport = Omit<StoredReport, 'seq' | 'groupId'>

/** What a store held when it was opened. */
export interface SavedLedger {
  /** In arrival order. `wasCovered` is set where the report's key type is missing. */
  reports: Iterable<StoredReport & { wasCovered?: boolean }>
  horizons: Iterable<[source: string, time: number]>
  lastSeq: number
  /** Says, once the reports are held, what brings them up to date. */
  upgrade: () => Arrival[]
}

/** What makes a ledger the same as another node's. */
export interface Replacement {
  dropGroups: string[]
  horizons: [source: string, time: number][]
  reports: ReplicatedReport[]
}

/** Records that are to be committed together. */
export interface RecordWrites {
  records: StoredRecord[]
  onSaved(): void
}

/**
 * What follows a batch through the supervisor unread. Travelling behind the reports, a checkpoint
 * is never saved ahead of them, and the end of a message is never announced ahead of them.
 */
export interface Trailer {
  writes: RecordWrites | undefined
  /** The sources that are part of the way through a message. */
  reading: readonly string[]
}

/** All that one event of the supervisor did to the ledger. */
export interface LedgerUpdate {
  changes: LedgerChange[]
  /** The new reports. Empty where there is no store. */
  added: StoredReport[]
  /** Held reports with new content, and with their event only if that is new too. */
  amended: StoredReport[]
  /** Every report, in the update that follows the loading of a store. They make no changes. */
  loaded: HeldReport[]
  /** The reports that left memory, in their last state. */
  retired: { report: HeldReport; seq: number; groupId: string }[]
  /** The sources whose horizon may have moved. */
  horizons: string[]
  /** Absent when the supervisor's own timer caused the update. */
  trailer: Trailer | undefined
}
