import { createActor, fromCallback, waitFor, type Actor } from 'xstate'
import type { LedgerChange } from '../machines/group.ts'
import { Ledger, type LedgerOptions } from '../machines/ledger/ledger.ts'
import type { Draft } from '../machines/ledger/repeats.ts'
import { supervisorMachine, type RestartPolicy } from '../machines/supervisor-machine.ts'
import { ClientError, type RuntimeError } from './errors.ts'
import { SourceActor } from './source-actor.ts'
import type { Environment, SourceSpec, SourceStatus } from './source-actor.ts'

export interface SupervisorOptions<Attachment> {
  environment: Environment
  ledger: LedgerOptions<Attachment>
  restarts: RestartPolicy
  /** Whether sources start with the supervisor. In a cluster they wait for their lease. */
  autostart: boolean
  /** The timer for expiry and retention has fired. Answer by calling `advance`. */
  onDue: () => void
  onStatus: (status: SourceStatus) => void
  onError: (error: RuntimeError) => void
  /** Finishes pending work once the sources have stopped. Must not reject. */
  drain: () => Promise<void>
}

export type SourceCommand = 'start' | 'stop' | 'restart'

/** Binds the supervisor machine to the ledger and to the source actors. */
export class Supervisor<Attachment> {
  readonly ref: Actor<typeof supervisorMachine>
  readonly ledger: Ledger<Attachment>
  readonly sources = new Map<string, SourceActor>()
  readonly #options: SupervisorOptions<Attachment>
  readonly #restartTimes = new WeakMap<SourceActor, number[]>()
  #scheduledFor = Infinity

  constructor(options: SupervisorOptions<Attachment>) {
    const { clock, inspect } = options.environment
    this.#options = options
    this.ledger = new Ledger(options.ledger)
    const machine = supervisorMachine.provide({
      actions: {
        startSources: () => this.sources.forEach((source) => this.#autostart(source)),
        stopSources: () => this.sources.forEach((source) => source.ref.send({ type: 'stop' })),
        restartSource: ({ event }) => 'source' in event && this.#restartFaulted(event.source),
        sweep: () => {
          this.#scheduledFor = Infinity
          options.onDue()
        },
      },
      actors: {
        drain: fromCallback(({ sendBack }) => {
          void options.drain().then(() => sendBack({ type: 'drained' }))
        }),
      },
    })
    const input = { restarts: options.restarts }
    this.ref = createActor(machine, { id: 'supervisor', input, clock, inspect }).start()
  }

  get isRunning(): boolean {
    return this.ref.getSnapshot().matches('running')
  }

  start(): void {
    this.ref.send({ type: 'start' })
    this.#scheduledFor = Infinity
    this.#schedule()
  }

  /** Aborts every source at once, and resolves when pending work is done. */
  async stop(): Promise<void> {
    if (this.ref.getSnapshot().status === 'active') this.ref.send({ type: 'stop' })
    await waitFor(this.ref, (snapshot) => snapshot.status === 'done')
    for (const source of this.sources.values()) source.ref.stop()
  }

  addSource(spec: SourceSpec): void {
    if (this.sources.has(spec.id)) {
      throw new ClientError(`two sources have the id "${spec.id}"; give one of them another id`)
    }
    const source = new SourceActor(spec, this.#options.environment, {
      onStatus: (changed) => this.#noteStatus(changed),
      onError: (error) => this.#options.onError(error),
    })
    this.sources.set(spec.id, source)
    if (this.isRunning) this.#autostart(source)
  }

  /** Returns the source's last status. */
  removeSource(id: string): SourceStatus {
    const source = this.#source(id)
    if (this.isRunning) this.command(id, 'stop')
    source.ref.stop()
    this.sources.delete(id)
    return source.status()
  }

  command(id: string, type: SourceCommand): void {
    const source = this.#source(id)
    if (!this.isRunning) throw new ClientError(`cannot ${type} "${id}": the runtime is not running`)
    this.#restartTimes.delete(source)
    this.ref.send({ type: 'source.commanded', source: id })
    source.ref.send({ type })
  }

  /** Brings the ledger up to the clock. */
  advance(): LedgerChange[] {
    const changes = this.ledger.advance(this.#options.environment.clock.now())
    this.#schedule()
    return changes
  }

  /** Takes a report into the ledger, at the time of the last `advance`. */
  take(draft: Draft, attachment: Attachment): LedgerChange[] {
    const changes = this.ledger.add(draft, attachment)
    this.#schedule()
    return changes
  }

  /** Sets the one timer anew, if something is now due sooner than it would fire. */
  #schedule(): void {
    const due = this.ledger.nextDue
    if (due >= this.#scheduledFor || !this.isRunning) return
    this.#scheduledFor = due
    this.ref.send({ type: 'schedule', inMs: due - this.#options.environment.clock.now() })
  }

  #source(id: string): SourceActor {
    const source = this.sources.get(id)
    if (!source) throw new ClientError(`no source has the id "${id}"`)
    return source
  }

  #autostart(source: SourceActor): void {
    if (this.#options.autostart) source.ref.send({ type: 'start' })
  }

  #noteStatus(source: SourceActor): void {
    const status = source.status()
    if (status.state === 'faulted' && this.isRunning) {
      this.ref.send({
        type: 'source.faulted',
        source: source.id,
        reportable: status.lastError?.kind === 'unexpected',
        recentRestarts: this.#recentRestarts(source).length,
      })
    }
    this.#options.onStatus(status)
  }

  #restartFaulted(id: string): void {
    const source = this.sources.get(id)
    if (source?.state !== 'faulted') return
    const now = this.#options.environment.clock.now()
    this.#restartTimes.set(source, [...this.#recentRestarts(source), now])
    source.ref.send({ type: 'restart' })
  }

  #recentRestarts(source: SourceActor): number[] {
    const since = this.#options.environment.clock.now() - this.#options.restarts.windowMs
    return (this.#restartTimes.get(source) ?? []).filter((time) => time > since)
  }
}
