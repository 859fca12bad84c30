import { pino } from 'pino'
import { systemClock } from '../../actors/clock.ts'
import { ClientError, RuntimeError } from '../../actors/errors.ts'
import { createRedactor, type Redact } from '../../actors/secrets.ts'
import type { Environment, SourceStatus, Tap } from '../../actors/source-actor.ts'
import { Supervisor, type SourceCommand } from '../../actors/supervisor.ts'
import type { Source } from '../../extensions/sdk/extension.ts'
import { defaultAssociation } from '../../machines/association.ts'
import type { KeyType } from '../../machines/key-type.ts'
import type { Draft } from '../../machines/ledger/repeats.ts'
import { defaultRestarts } from '../../machines/supervisor-machine.ts'
import { asOneSystem } from '../inspect/one-system.ts'
import { Notifier } from '../notify/notifier.ts'
import { standAlone, type Coordinator, type Host } from './coordinator.ts'
import { ReportGenerator } from '../reports/generator.ts'
import { guardAssociation, guardKeyType } from './guarded-rules.ts'
import { Intake } from './intake.ts'
import { checkOptions } from './options.ts'
import { Publisher } from './publisher.ts'
import { checkQuery, groupQuerySchema, historyQuerySchema } from '../query/queries.ts'
import type { Freshness, HistoryPage, Runtime, RuntimeOptions, Snapshot } from './runtime.ts'
import { specOf } from './source-spec.ts'
import type { Provenance } from '../store/store.ts'
import { Views, type GroupDetail, type GroupQuery } from '../query/views.ts'

const WEEK_MS = 7 * 86_400_000

/** What the command line adds to a runtime, to record and to replay. */
export interface EngineHooks {
  tap?(source: string): Tap | undefined
  /** Changes a report's arrival, or leaves the report out. */
  stamp?(draft: Draft): Draft | undefined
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
  readonly notifier: Notifier
  readonly #options: RuntimeOptions
  readonly #hooks: EngineHooks
  readonly #redact: Redact
  readonly #generators = new Map<string, ReportGenerator>()
  readonly #keyTypes = new Map<string, KeyType>()
  readonly #publisher: Publisher
  readonly #supervisor: Supervisor<Provenance>
  readonly #intake: Intake
  readonly #coordinator: Coordinator
  readonly #onAbort = (): void => void this.stop()
  #started: Promise<void> | undefined
  #stopped: Promise<void> | undefined
  #starting = false

  constructor(options: RuntimeOptions, hooks: EngineHooks = {}) {
    checkOptions(options)
    const { clock = systemClock, random = Math.random, deadlines = {}, store, cluster } = options
    const log = options.logger ?? pino({ level: 'silent' }, { write: () => {} })
    const inspect =
      options.inspect && asOneSystem(options.inspect, (error) => this.fail('inspector', error))
    this.environment = { clock, random, log, deadlines, inspect }
    this.#options = options
    this.#hooks = hooks
    this.#redact = createRedactor(options.secrets ?? [])
    this.#publisher = new Publisher((error, name) => this.fail('listener', error, name !== 'error'))

    this.#supervisor = new Supervisor({
      environment: this.environment,
      ledger: {
        keyTypes: this.#keyTypes,
        association: options.association
          ? guardAssociation(options.association, (error) => this.fail('rules', error))
          : defaultAssociation,
        retentionMs: options.retentionMs ?? WEEK_MS,
        forgetsWhenTold: cluster !== undefined,
        onForgotten: (filing, groupId) => this.#intake.retire(filing, groupId),
      },
      restarts: { ...defaultRestarts, ...options.restarts },
      autostart: !cluster,
      onDue: () => this.#intake.flush(),
      onStatus: (status) => this.#coordinator.noteStatus(status),
      onError: (error) => this.#announce(error, true),
      drain: () => this.#drain(),
    })
    this.#intake = new Intake({
      supervisor: this.#supervisor,
      store,
      clock,
      keepEvents: options.keepEvents ?? true,
      publish: (changes) => {
        this.notifier.note(changes)
        this.#publisher.publish(changes)
      },
      onError: (error) => this.fail('store', error),
    })
    this.views = new Views(this.#supervisor.ledger, this.#generators)
    this.notifier = new Notifier(options.notify ?? [], {
      environment: this.environment,
      locale: options.locale ?? 'en',
      ledger: this.#supervisor.ledger,
      freshness: () => this.freshness(),
      flush: () => this.#intake.flush(),
      onError: (error) => this.fail('notify', error),
    })
    this.#coordinator = cluster ? cluster.join(this.#host()) : standAlone(this.#host())
    for (const source of options.sources ?? []) this.add(source)
  }

  get actors(): Runtime['actors'] {
    const { ref, sources } = this.#supervisor
    return {
      supervisor: ref,
      sources: new Map([...sources].map(([id, source]) => [id, source.ref])),
    }
  }

  get isRunning(): boolean {
    return this.#supervisor.isRunning
  }

  get hasStore(): boolean {
    return this.#options.store !== undefined
  }

  start(): Promise<void> {
    if (this.#stopped)
      return Promise.reject(new ClientError('this runtime has stopped; make a new one'))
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
    return this.#coordinator.statuses()
  }

  freshness(): Freshness {
    const at = new Date(this.environment.clock.now()).toISOString()
    const sources = this.sources()
    return this.#starting || this.#intake.isBlocked || this.#coordinator.stale
      ? { at, stale: true, sources }
      : { at, sources }
  }

  snapshot(query: GroupQuery = {}): Snapshot {
    checkQuery(groupQuerySchema, query)
    this.#intake.flush()
    return { ...this.freshness(), ...this.views.page(query) }
  }

  group(id: string, options?: { locale?: string }): GroupDetail | undefined {
    this.#intake.flush()
    return this.views.detail(id, options?.locale)
  }

  readonly history: Runtime['history'] = async (query = {}, options = {}): Promise<HistoryPage> => {
    const { store } = this.#options
    if (!store) throw new ClientError('history needs a store; on the command line, give --data')
    checkQuery(historyQuerySchema, query)
    this.#intake.flush()
    const { reports, next } = await store.search(query, options.signal)
    return {
      reports: reports.map((stored) => this.views.stored(stored, query.locale)),
      ...(next && { next }),
    }
  }

  add(source: Source): void {
    if (this.#stopped) throw new ClientError('this runtime has stopped; make a new one')
    const { id, extension } = source
    const generate = (event: unknown): Draft[] =>
      this.#generate(id, event, this.environment.clock.now())
    const spec = specOf(source, generate, this.#coordinator, this.#options.secrets ?? [])
    this.#supervisor.addSource({ ...spec, tap: this.#hooks.tap?.(id) })
    this.#generators.set(id, new ReportGenerator(source, this.#options))
    for (const [name, keyType] of Object.entries(extension.keyTypes ?? {})) {
      if (this.#keyTypes.has(name)) continue
      this.#keyTypes.set(
        name,
        guardKeyType(name, keyType, (error) => this.fail(id, error)),
      )
    }
  }

  remove(id: string): void {
    const status = this.#supervisor.removeSource(id)
    this.#generators.delete(id)
    this.#intake.records.release(`source ${id}`)
    this.#publisher.publish([{ type: 'source', ...status, removed: true }])
  }

  restart(id: string): void {
    this.command(id, 'restart')
  }

  command(id: string, command: SourceCommand): void {
    this.#coordinator.command(id, command)
  }

  /** Logs and publishes an error of the runtime's own. */
  fail(part: string, cause: unknown, publish = true): void {
    const error = new RuntimeError(part, cause, this.#redact)
    this.environment.log[error.kind === 'network' ? 'warn' : 'error'](
      { source: part, kind: error.kind },
      error.reason,
    )
    this.#announce(error, publish)
  }

  async #start(): Promise<void> {
    const { signal } = this.#options
    this.#starting = true
    try {
      signal?.throwIfAborted()
      signal?.addEventListener('abort', this.#onAbort)
      // The locale may have changed since a report was stored.
      this.#intake.open((report, from) => this.views.report(report, undefined, from))
      this.#supervisor.start()
      await this.#coordinator.start()
    } catch (error) {
      await this.stop()
      throw error
    } finally {
      this.#starting = false
    }
  }

  async #drain(): Promise<void> {
    await this.#coordinator.stop().catch((error: unknown) => this.fail('cluster', error))
    try {
      this.#intake.close()
    } catch (error) {
      this.fail('store', error)
    }
  }

  #generate(source: string, event: unknown, receivedAt: number): Draft[] {
    const generator = this.#generators.get(source)
    if (!generator) throw new ClientError(`no source has the id "${source}"`)
    const drafts = generator.drafts(event, receivedAt)
    const hooks = this.#hooks
    return hooks.stamp ? drafts.flatMap((draft) => hooks.stamp?.(draft) ?? []) : drafts
  }

  #announce(error: RuntimeError, publish: boolean): void {
    if (publish) this.#publisher.tell('error', error)
    const ignore = (): void => this.environment.log.error('the error reporter threw')
    try {
      if (error.reportable) Promise.resolve(this.#options.reportError?.(error)).catch(ignore)
    } catch {
      ignore()
    }
  }

  #host(): Host {
    return {
      environment: this.environment,
      statuses: () => [...this.#supervisor.sources.values()].map((source) => source.status()),
      command: (source, command) => this.#supervisor.command(source, command),
      records: (space) => this.#intake.records.space(space),
      generate: (source, event, receivedAt) => this.#generate(source, event, receivedAt),
      reword: (copy) => this.views.report(copy.report, undefined, { ...copy, seq: 0 }),
      ledger: this.#supervisor.ledger,
      intake: this.#intake,
      hasRules: Boolean(this.#options.notify?.length),
      setReading: (source, reading) => this.notifier.setReading(source, reading),
      notify: (records, signal) => this.notifier.run(records, signal),
      publish: (status: SourceStatus) => this.#publisher.publish([{ type: 'source', ...status }]),
      onError: (error) => this.fail('cluster', error),
    }
  }
}
