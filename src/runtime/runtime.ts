import type { Logger } from 'pino'
import type { ActorRefFrom, InspectionEvent, Observer } from 'xstate'
import type { Clock } from '../../actors/clock.ts'
import type { DeadlinePolicies } from '../../actors/deadline.ts'
import type { RuntimeError } from '../../actors/errors.ts'
import type { SourceStatus } from '../../actors/source-actor.ts'
import type { SourceCommand } from '../../actors/source-pool.ts'
import type { Presentation } from '../../extensions/sdk/context.ts'
import type { Source } from '../../extensions/sdk/extension.ts'
import type { AssociationRule } from '../../machines/association.ts'
import type { sourceMachine } from '../../machines/source-machine.ts'
import type { RestartPolicy, supervisorMachine } from '../../machines/supervisor-machine.ts'
import type { NotifyRule } from '../notify/rule.ts'
import type { HomeAssistantOptions } from '../outputs/home-assistant/options.ts'
import type { Impact, ImpactQuery, OutlinesOptions, PlaceOptions } from '../places/index.ts'
import type { HistoryPage, Snapshot } from '../query/snapshot.ts'
import type { Cluster } from '../cluster/member.ts'
import type { Change } from '../query/change.ts'
import type { RuntimeEvents } from './publisher.ts'
import type { HistoryQuery, Store } from '../store/store.ts'
import type { GroupDetail, GroupQuery } from '../query/views.ts'

/** The options of `createRuntime`. */
export interface RuntimeOptions extends Presentation {
  sources?: readonly Source[]
  /** Aborting it stops the runtime. */
  signal?: AbortSignal
  clock?: Clock
  /** Gives numbers from 0 to 1, for jitter. */
  random?: () => number
  /** Each source logs to a child of it. Silent by default. */
  logger?: Logger
  /** Any XState inspector. The supervisor and all sources appear in it as one system. */
  inspect?: Observer<InspectionEvent> | ((event: InspectionEvent) => void)
  /** Gets each reportable error: all but network errors and the user's own. */
  reportError?: (error: RuntimeError) => void
  /** Time limits of outgoing requests, by name. `default` is 30 s unless set. */
  deadlines?: DeadlinePolicies
  /** By default a source that faults is restarted after 1 s, at most 3 times in 10 minutes. */
  restarts?: Partial<RestartPolicy>
  /** How long a group that is not ongoing stays in memory after its last report. Default 7 days. */
  retentionMs?: number
  /** Replaces the rule that joins groups by hypocentre. */
  association?: AssociationRule
  /** Whether events stay in memory with their reports, which other locales need. Default true. */
  keepEvents?: boolean
  /** Values to blank out of errors and logs, besides those that the sources know of. */
  secrets?: readonly string[]
  /** From `tremorline/sqlite`. Without one, all is in memory. */
  store?: Store
  /** Named places, for `impact` and for rules with `at`. */
  places?: Readonly<Record<string, PlaceOptions>>
  /** Files or URLs with the outlines of areas, besides those that the sources know of. */
  outlines?: readonly OutlinesOptions[]
  notify?: readonly NotifyRule[]
  /** The IANA zone of times in notifications, unless a rule's place has one. Default: the issuer's. */
  timeZone?: string
  /** Shows each place as a device in Home Assistant, through an MQTT broker. */
  homeAssistant?: HomeAssistantOptions
  /** From `tremorline/nats`. */
  cluster?: Cluster
}

/** A set of sources under one supervisor. It runs once: after `stop`, make a new one. */
export interface Runtime extends AsyncDisposable {
  /** Loads the store, catches up with the cluster and starts the sources. It waits for no feed. */
  start(): Promise<void>
  /** Interrupts every wait at once. Resolves when writes that have begun are done. */
  stop(): Promise<void>
  /** Listens until the returned function is called. What a listener throws is reported, and no more. */
  on<Name extends keyof RuntimeEvents>(
    name: Name,
    listener: (event: RuntimeEvents[Name]) => unknown,
  ): () => void
  /** Every change from now on. It ends when the runtime stops or the signal aborts. */
  changes(options?: { signal?: AbortSignal }): AsyncIterableIterator<Change>
  snapshot(query?: GroupQuery): Snapshot
  /** The state and freshness of every source, without the cost of a snapshot. */
  sources(): SourceStatus[]
  /** One group in memory, by its id or an alias, with reasons and original events. */
  group(id: string, options?: { locale?: string }): GroupDetail | undefined
  /** Searches the reports in the store. Rejects without one, and as soon as the signal aborts. */
  history(
    query?: HistoryQuery & { locale?: string },
    options?: { signal?: AbortSignal },
  ): Promise<HistoryPage>
  /** What holds at a named place or any point: the warnings in force, and the last day's shaking. */
  impact(place: string | PlaceOptions, query?: ImpactQuery): Impact
  /** Adds a named place, or replaces the one of that name. */
  addPlace(name: string, place: PlaceOptions): void
  /** Takes a place away. Throws while a rule has it as `at`. */
  removePlace(name: string): void
  /** Adds a notification rule, or replaces the one of that name, which keeps its record of what was told. */
  addRule(rule: NotifyRule & { name: string }): void
  removeRule(name: string): void
  /** Adds a source, and starts it if the runtime is running. */
  add(source: Source): void
  /** Stops a source and takes it away. Its reports stay, and it is listed as `gone` while any is ongoing. */
  remove(id: string): void
  /** Gives a source a new run, whatever state it is in. */
  restart(id: string): void
  /** Starts, stops or restarts one source. */
  command(id: string, command: SourceCommand): void
  /**
   * Ends a group's ongoing reports, as when a lifting was missed. They become `expired` with
   * `dismissed: true`, which is no all-clear. Resolves once that is stored, and shared in a cluster.
   */
  dismiss(groupId: string): Promise<void>
  /** The XState actors, to watch. Use the methods above to steer them. */
  readonly actors: {
    supervisor: ActorRefFrom<typeof supervisorMachine>
    sources: ReadonlyMap<string, ActorRefFrom<typeof sourceMachine>>
  }
}
