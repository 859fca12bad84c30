import type { Environment, SourceStatus } from '../../actors/source-actor.ts'
import type { SourceCommand } from '../../actors/supervisor.ts'
import type { Checkpoint } from '../../actors/worker.ts'
import type { Ledger } from '../../machines/ledger/ledger.ts'
import type { HeldReport } from '../../machines/report.ts'
import type { Arrival, Copy, Intake } from './intake.ts'
import type { RecordSpace } from '../store/records.ts'
import type { Provenance } from '../store/store.ts'

/** Decides where sources run, which way their events take, and who sends notifications. */
export interface Coordinator {
  /** Resolves when this node has caught up. */
  start(): Promise<void>
  /** Called once the sources have stopped. */
  stop(): Promise<void>
  /** Takes a source's event. Returns a promise when the source should wait. */
  deliver(source: string, arrival: Arrival): Promise<void> | undefined
  checkpoint(source: string): Checkpoint
  command(source: string, command: SourceCommand): void
  /** Told when a source on this node has another status. */
  noteStatus(status: SourceStatus): void
  /** Told when a source on this node has come to the end of a message. */
  noteMessageEnd(source: string): void
  /** Of all sources, wherever they run. */
  statuses(): SourceStatus[]
  /** This node may be missing events. */
  readonly stale: boolean
}

/** What a coordinator may ask of its own node. */
export interface Host {
  environment: Environment
  /** Of the sources on this node. */
  statuses(): SourceStatus[]
  command(source: string, command: SourceCommand): void
  /** The node's own records. */
  records(space: string): RecordSpace
  /** Makes an event's reports. Throws if it cannot. */
  generate(source: string, event: unknown, receivedAt: number): Arrival['drafts']
  /** Words another node's report in this node's locale. */
  reword(copy: Copy): HeldReport
  ledger: Ledger<Provenance>
  intake: Pick<Intake, 'push' | 'settle' | 'amend'>
  /** Whether this node has any notification rules. */
  hasRules: boolean
  /** Notifications on a source's reports wait until it has come to the end of its message. */
  setReading(source: string, reading: boolean): void
  /** Sends notifications, from a record of what was told, until the signal aborts. */
  notify(records: RecordSpace, signal: AbortSignal): void
  publish(status: SourceStatus): void
  onError(error: unknown): void
}

/** Several nodes that act as one. `tremorline/nats` makes one. */
export interface Cluster {
  join(host: Host): Coordinator
}

/** The coordinator of a node that is on its own. */
export function standAlone(host: Host): Coordinator {
  const life = new AbortController()
  return {
    start: async () => {
      // What this node now takes in, a cluster that it came from will not have.
      host.records('cluster').set('position', undefined)
      host.notify(host.records('notify'), life.signal)
    },
    stop: async () => life.abort(),
    deliver: (source, arrival) => {
      host.setReading(source, arrival.more)
      return host.intake.push(arrival)
    },
    checkpoint: (source) => host.records(`source ${source}`),
    command: (source, command) => host.command(source, command),
    noteStatus: (status) => host.publish(status),
    noteMessageEnd: (source) => host.setReading(source, false),
    statuses: () => host.statuses(),
    stale: false,
  }
}
