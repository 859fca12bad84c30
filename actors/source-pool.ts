import type { RestartPolicy, SupervisorEvent } from '../machines/supervisor-machine.ts'
import { ClientError, type RuntimeError } from './errors.ts'
import { SourceActor } from './source-actor.ts'
import type { Environment, SourceSpec, SourceStatus } from './source-actor.ts'

export type SourceCommand = 'start' | 'stop' | 'restart'

export interface SourcePoolOptions {
  environment: Environment
  restarts: RestartPolicy
  /** Whether sources start with the supervisor. In a cluster they wait for their lease. */
  autostart: boolean
  onStatus: (status: SourceStatus) => void
  onError: (error: RuntimeError) => void
}

/** The chart that decides when the sources run, and which faults earn a restart. */
interface Supervision {
  readonly isRunning: boolean
  send(event: SupervisorEvent): void
}

/** The supervisor's source actors, with the restarts that each has had. */
export class SourcePool {
  readonly #actors = new Map<string, SourceActor>()
  readonly #options: SourcePoolOptions
  readonly #supervision: Supervision
  readonly #restartTimes = new WeakMap<SourceActor, number[]>()

  constructor(options: SourcePoolOptions, supervision: Supervision) {
    this.#options = options
    this.#supervision = supervision
  }

  get actors(): ReadonlyMap<string, SourceActor> {
    return this.#actors
  }

  statuses(): SourceStatus[] {
    return Array.from(this.#actors.values(), (source) => source.status())
  }

  add(spec: SourceSpec): void {
    if (this.#actors.has(spec.id)) {
      throw new ClientError(`two sources have the id "${spec.id}"; give one of them another id`)
    }
    const source = new SourceActor(spec, this.#options.environment, {
      onStatus: (changed) => this.#noteStatus(changed),
      onError: this.#options.onError,
    })
    this.#actors.set(spec.id, source)
    if (this.#supervision.isRunning) this.#autostart(source)
  }

  /** Returns the source's last status. */
  remove(id: string): SourceStatus {
    const source = this.#find(id)
    if (this.#supervision.isRunning) this.command(id, 'stop')
    source.ref.stop()
    this.#actors.delete(id)
    return source.status()
  }

  command(id: string, type: SourceCommand): void {
    const source = this.#find(id)
    if (!this.#supervision.isRunning) {
      throw new ClientError(`cannot ${type} "${id}": the runtime is not running`)
    }
    this.#restartTimes.delete(source)
    this.#supervision.send({ type: 'source.commanded', source: id })
    source.ref.send({ type })
  }

  startAll(): void {
    for (const source of this.#actors.values()) this.#autostart(source)
  }

  stopAll(): void {
    for (const source of this.#actors.values()) source.ref.send({ type: 'stop' })
  }

  /** Ends the actors themselves. Their last statuses can still be read. */
  close(): void {
    for (const source of this.#actors.values()) source.ref.stop()
  }

  restartIfFaulted(id: string): void {
    const source = this.#actors.get(id)
    if (source?.state !== 'faulted') return
    const now = this.#options.environment.clock.now()
    this.#restartTimes.set(source, [...this.#recentRestarts(source), now])
    source.ref.send({ type: 'restart' })
  }

  #find(id: string): SourceActor {
    const source = this.#actors.get(id)
    if (!source) throw new ClientError(`no source has the id "${id}"`)
    return source
  }

  #autostart(source: SourceActor): void {
    if (this.#options.autostart) source.ref.send({ type: 'start' })
  }

  #noteStatus(source: SourceActor): void {
    const status = source.status()
    if (status.state === 'faulted' && this.#supervision.isRunning) {
      this.#supervision.send({
        type: 'source.faulted',
        source: source.id,
        reportable: status.lastError?.kind === 'unexpected',
        recentRestarts: this.#recentRestarts(source).length,
      })
    }
    this.#options.onStatus(status)
  }

  #recentRestarts(source: SourceActor): number[] {
    const since = this.#options.environment.clock.now() - this.#options.restarts.windowMs
    return (this.#restartTimes.get(source) ?? []).filter((time) => time > since)
  }
}
