import type { LedgerUpdate } from '../../actors/batch.ts'
import { systemClock } from '../../actors/clock.ts'
import { ClientError } from '../../actors/errors.ts'
import { asOneSystem } from '../../actors/one-system.ts'
import { silentLogger } from '../../actors/silent-logger.ts'
import type { Environment, SourceStatus, Tap } from '../../actors/source-actor.ts'
import type { SourceCommand } from '../../actors/source-pool.ts'
import { Supervisor } from '../../actors/supervisor.ts'
import type { Source } from '../../extensions/sdk/extension.ts'
import { defaultAssociation } from '../../machines/association.ts'
import type { Draft } from '../../machines/ledger/repeats.ts'
import { defaultRestarts } from '../../machines/supervisor-machine.ts'
import type { Cluster, ClusterMember } from '../cluster/member.ts'
import type { Notifier } from '../notify/notifier.ts'
import { Places } from '../places/index.ts'
import type { SourceChange } from '../query/change.ts'
import type { Freshness } from '../query/snapshot.ts'
import { Views } from '../query/views.ts'
import { Upgrades } from '../reports/upgrade/upgrades.ts'
import { StoredEvent } from '../store/stored-event.ts'
import { Answers } from './answers.ts'
import { ErrorChannel } from './error-channel.ts'
import { Generators } from './generators.ts'
import { guardAssociation } from './guarded-rules.ts'
import { KeyTypeRegistry } from './key-types.ts'
import { checkOptions } from './options.ts'
import { Publisher } from './publisher.ts'
import { ReportFlow } from './report-flow.ts'
import type { Runtime, RuntimeOptions } from './runtime.ts'
import { Senders } from './senders.ts'
import { SourceManager } from './source-manager.ts'

const WEEK_MS = 7 * 86_400_000
const STOPPED = 'this runtime has stopped; make a new one'

/** What the rest of this package adds to a runtime, as to record and to replay. */
export interface EngineHooks {
  tap?: (source: string) => Tap | undefined
  /** Changes a report's arrival, or leaves the report out. */
  stamp?: (draft: Draft) => Draft | undefined
  /** A failing store works again, which need not come with any change. */
  onStoreRecovered?(): void
}

/**
 * Makes a runtime. Nothing is opened until `start`.
 *
 * @example
 * const runtime = createRuntime({ sources: [usgs({ feed: 'all_hour' }), emsc()] })
 * runtime.on('group', ({ group }) => console.log(group.summary))
 * await runtime.start()
 */
export function createRuntime(options: RuntimeOptions = {}): Runtime {
  return new Engine(options)
}

/** Puts the parts of a runtime together. Its members beyond `Runtime` are for this package only. */
export class Engine implements Runtime {
  readonly environment: Environment
  readonly views: Views
  readonly places: Places
  readonly notifier: Notifier
  readonly #options: RuntimeOptions
  readonly #keyTypes = new KeyTypeRegistry((source, error) => this.fail(source, error))
  readonly #publisher = new Publisher((error, name) =>
    this.#errors.fail('listener', error, name !== 'error'),
  )
  readonly #errors: ErrorChannel
  readonly #supervisor: Supervisor
  readonly #flow: ReportFlow
  readonly #upgrades: Upgrades
  readonly #sources: SourceManager
  readonly #answers: Answers
  readonly #senders: Senders
  readonly #member: ClusterMember | undefined
  /** Aborts once the sources have stopped. */
  readonly #life = new AbortController()
  readonly #onAbort = (): void => void this.stop()
  #started: Promise<void> | undefined
  #stopped: Promise<void> | undefined
  #starting = false

  constructor(options: RuntimeOptions, hooks: EngineHooks = {}) {
    checkOptions(options)
    const { clock = systemClock, random = Math.random, deadlines = {}, store, cluster } = options
    const { logger: log = silentLogger, secrets = [], reportError } = options
    const inspect =
      options.inspect && asOneSystem(options.inspect, (error) => this.fail('inspector', error))
    const environment = (this.environment = { clock, random, log, deadlines, inspect })
    this.#options = options
    this.#errors = new ErrorChannel({
      log,
      secrets,
      reportError,
      publish: (error) => this.#publisher.tell('error', error),
    })
    this.#supervisor = this.#createSupervisor()
    this.#flow = new ReportFlow({
      environment,
      supervisor: this.#supervisor,
      store,
      outsideKeyTypes: this.#keyTypes.outside,
      publish: (update) => this.#publish(update),
      onRecovered: () => hooks.onStoreRecovered?.(),
      onError: (part, error) => this.fail(part, error),
    })
    const { ledger } = this.#supervisor
    const generators = new Generators(options, hooks.stamp)
    const views = (this.views = new Views(ledger, generators.bySource))
    this.#upgrades = new Upgrades({
      ledger,
      generators: generators.bySource,
      eventOf: ({ event, seq }) => StoredEvent.unwrap(event) ?? store?.eventOf(seq),
      records: this.#flow.records.space('edition'),
    })
    const places = (this.places = new Places({
      places: options.places,
      outlines: options.outlines,
      environment,
      onError: (error) => this.fail('places', error),
    }))
    const answers = (this.#answers = new Answers({
      clock,
      intake: this.#flow.intake,
      views,
      places,
      store,
      statuses: () => this.sources(),
      isStale: () => this.#starting || this.#flow.isBlocked || this.#member?.stale === true,
    }))
    const errors = this.#errors
    this.#senders = new Senders(options, { environment, ledger, places, answers, errors })
    this.notifier = this.#senders.notifier
    this.#member = cluster && this.#join(cluster)
    this.#sources = new SourceManager({
      clock,
      supervisor: this.#supervisor,
      flow: this.#flow,
      member: this.#member,
      generators,
      upgrades: this.#upgrades,
      keyTypes: this.#keyTypes,
      places,
      errors,
      tap: hooks.tap,
      publish: (change) => this.#publishSource(change),
    })
    for (const source of options.sources ?? []) this.add(source)
  }

  get actors(): Runtime['actors'] {
    const { ref, sources } = this.#supervisor
    return {
      supervisor: ref,
      sources: new Map(Array.from(sources.actors, ([id, source]) => [id, source.ref])),
    }
  }

  get isRunning(): boolean {
    return this.#supervisor.isRunning
  }

  get hasStore(): boolean {
    return this.#options.store !== undefined
  }

  start(): Promise<void> {
    if (this.#stopped) return Promise.reject(new ClientError(STOPPED))
    return (this.#started ??= this.#start())
  }

  stop(): Promise<void> {
    this.#options.signal?.removeEventListener('abort', this.#onAbort)
    return (this.#stopped ??= this.#supervisor.stop().then(() => this.#publisher.close()))
  }

  [Symbol.asyncDispose](): Promise<void> {
    return this.stop()
  }

  readonly on: Runtime['on'] = (name, listener) => this.#publisher.on(name, listener)

  readonly changes: Runtime['changes'] = (options) => this.#publisher.changes(options?.signal)

  sources(): SourceStatus[] {
    return this.#sources.statuses()
  }

  freshness(): Freshness {
    return this.#answers.freshness()
  }

  readonly snapshot: Runtime['snapshot'] = (query) => this.#answers.snapshot(query)

  readonly group: Runtime['group'] = (id, options) => this.#answers.group(id, options?.locale)

  readonly history: Runtime['history'] = (query = {}, options) =>
    this.#answers.history(query, options?.signal)

  readonly impact: Runtime['impact'] = (place, query) => this.#answers.impact(place, query)

  readonly addPlace: Runtime['addPlace'] = (name, place) => this.#senders.addPlace(name, place)

  readonly removePlace: Runtime['removePlace'] = (name) => this.#senders.removePlace(name)

  readonly addRule: Runtime['addRule'] = (rule) => this.#senders.addRule(rule)

  readonly removeRule: Runtime['removeRule'] = (name) => this.notifier.removeRule(name)

  /** The feed's original event behind a report that is in memory. */
  eventOf(reportId: string): unknown {
    return StoredEvent.unwrap(this.#supervisor.ledger.get(reportId)?.attachment.event)
  }

  add(source: Source): void {
    if (this.#stopped) throw new ClientError(STOPPED)
    this.#sources.add(source)
  }

  remove(id: string): void {
    this.#sources.remove(id)
  }

  restart(id: string): void {
    this.command(id, 'restart')
  }

  command(id: string, command: SourceCommand): void {
    this.#sources.command(id, command)
  }

  async dismiss(groupId: string): Promise<void> {
    const refusal = (cause: string): Error =>
      new ClientError(`cannot dismiss "${groupId}": ${cause}`)
    const { intake } = this.#flow
    if (!this.isRunning) throw refusal('the runtime is not running')
    if (intake.settle()) throw refusal('the store is refusing writes')
    const group = this.#supervisor.ledger.standing(groupId)
    if (!group) throw refusal('no group in memory has this id')
    const reports = group.units.flatMap((unit) => unit.reports)
    const ids = reports.filter(({ state }) => state === 'ongoing').map(({ id }) => id)
    if (ids.length === 0) return
    await (this.#member ?? intake).dismiss(ids)
    if (this.#flow.isBlocked) {
      throw new ClientError(
        `the dismissal of "${groupId}" is saved only once the store works again`,
      )
    }
  }

  /** Blanks more values out of errors and logs. */
  addSecrets(values: readonly string[]): void {
    this.#errors.addSecrets(values)
  }

  /** Logs and publishes an error of the runtime's own. */
  fail(part: string, cause: unknown): void {
    this.#errors.fail(part, cause)
  }

  #createSupervisor(): Supervisor {
    const {
      association,
      retentionMs = WEEK_MS,
      keepEvents = true,
      restarts,
      cluster,
    } = this.#options
    return new Supervisor({
      environment: this.environment,
      ledger: {
        keyTypes: this.#keyTypes.types,
        association: association
          ? guardAssociation(association, (error) => this.fail('rules', error))
          : defaultAssociation,
        retentionMs,
        manualEviction: cluster !== undefined,
        keepEvents,
        hasStore: this.hasStore,
        onError: (source, error) => this.fail(source, error),
      },
      restarts: { ...defaultRestarts, ...restarts },
      autostart: !cluster,
      onStatus: (status) =>
        this.#member ? this.#member.noteStatus(status) : this.#sources.publish(status),
      onError: (error) => this.#errors.announce(error),
      drain: () => this.#drain(),
    })
  }

  #join(cluster: Cluster): ClusterMember {
    const { intake, records } = this.#flow
    const { ledger, sources } = this.#supervisor
    return cluster.join(
      {
        environment: this.environment,
        intake,
        ledger,
        records,
        sources,
        reports: {
          reconcile: (event, sent) => this.#upgrades.reconcile(event, sent),
          upgrade: (ids) => this.#sources.upgradeReports(ids),
          reword: (copy) => this.views.report(copy.report, undefined, { ...copy, seq: 0 }),
        },
        sender: this.#senders,
      },
      {
        onStatus: (status) => this.#sources.publish(status),
        onUnlisted: (last) => this.#sources.unlist(last),
        onError: (error) => this.fail('cluster', error),
      },
    )
  }

  async #start(): Promise<void> {
    const { signal } = this.#options
    this.#starting = true
    try {
      signal?.throwIfAborted()
      signal?.addEventListener('abort', this.#onAbort)
      this.#flow.open(() => this.#upgrades.plan())
      this.places.start(this.#flow.records.space('places'))
      this.#senders.start()
      this.#supervisor.start()
      await (this.#member ? this.#member.start() : this.#startAlone())
    } catch (error) {
      await this.stop()
      throw error
    } finally {
      this.#starting = false
    }
  }

  #startAlone(): void {
    const { records } = this.#flow
    // A cluster that this node came from will not have what it now takes in.
    records.space('cluster').set('position', undefined)
    this.#senders.run(records.space('notify'), this.#life.signal)
  }

  async #drain(): Promise<void> {
    this.#life.abort()
    this.places.stop()
    // Even without a cluster, this lets the supervisor finish its transition before the last batch.
    await this.#member?.stop().catch((error: unknown) => this.fail('cluster', error))
    try {
      this.#flow.close()
    } catch (error) {
      this.fail('store', error)
    }
  }

  /** Shows a durable update to the senders and to the listeners. */
  #publish(update: LedgerUpdate): void {
    const removals = this.#sources.note(update)
    this.#senders.note(update)
    this.#publisher.publish(update.changes)
    for (const change of removals) this.#publishSource(change)
  }

  #publishSource(change: SourceChange): void {
    this.#senders.noteChange()
    this.#publisher.publish([change])
  }
}
