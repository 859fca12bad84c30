/** How a runtime and a cluster are joined. This file has types only, so importing it loads no NATS. */
import type { Provenance, ReplicatedReport, ReportSink } from '../../actors/batch.ts'
import type { Intake } from '../../actors/intake.ts'
import type { Environment, SourceStatus } from '../../actors/source-actor.ts'
import type { SourceCommand, SourcePool } from '../../actors/source-pool.ts'
import type { Checkpoint } from '../../actors/worker.ts'
import type { LedgerReader } from '../../machines/ledger/ledger.ts'
import type { Draft } from '../../machines/ledger/repeats.ts'
import type { HeldReport } from '../../machines/report.ts'
import type { Records, RecordSpace } from '../store/records.ts'

/** Several nodes that act as one. `tremorline/nats` makes one. */
export interface Cluster {
  join(parts: NodeParts, observer: MemberObserver): ClusterMember
}

/**
 * A runtime's membership of a cluster. It stands between the sources and the intake: their reports
 * go into the stream, and the stream's go to the intake.
 */
export interface ClusterMember extends ReportSink {
  /** Resolves when this node has caught up. */
  start(): Promise<void>
  /** Called once the sources have stopped. */
  stop(): Promise<void>
  checkpoint(source: string): Checkpoint
  /** This node has another source, and so can take one more role. */
  noteAdded(): void
  noteRemoved(source: string): void
  /** Passes a command to the node that runs the source. */
  command(source: string, command: SourceCommand): void
  /** Dismisses reports on every node. Resolves when this node has applied that. */
  dismiss(reportIds: readonly string[]): Promise<void>
  /** Told when a source on this node has another status. */
  noteStatus(status: SourceStatus): void
  /** Of all sources, wherever they run. */
  statuses(): SourceStatus[]
  /** This node may be missing events. */
  readonly stale: boolean
}

/** The parts of its own runtime that a member works with. */
export interface NodeParts {
  environment: Environment
  /** The only way to change the ledger. */
  intake: Pick<Intake, 'push' | 'setReading' | 'settle' | 'dismiss' | 'forgetIdle' | 'replace'>
  ledger: LedgerReader<Provenance>
  records: Pick<Records, 'space'>
  /** The sources of this node, which run only when the member starts them. */
  sources: Pick<SourcePool, 'statuses' | 'command'>
  reports: ReportMaker
  sender: NotificationSender
}

/** Makes reports in this node's locale. */
export interface ReportMaker {
  /** This node's drafts of an event, with the ids that the sender gave them. */
  reconcile(event: unknown, sent: Draft[]): Draft[]
  /** Brings held reports up to this node's version of these sources, by default all. */
  upgrade(sources?: Iterable<string>): void
  reword(report: ReplicatedReport): HeldReport
}

/** What only one node of a cluster does at a time. */
export interface NotificationSender {
  /** Whether this node has anything to send. */
  readonly isConfigured: boolean
  /** Sends notifications, from a record of what was told, until the signal aborts. */
  run(records: RecordSpace, signal: AbortSignal): void
}

export interface MemberObserver {
  /** A source has another status, on whichever node it runs. */
  onStatus: (status: SourceStatus) => void
  /** No node has the source any more, and none is expected to. */
  onUnlisted: (last: SourceStatus) => void
  onError: (error: unknown) => void
}
