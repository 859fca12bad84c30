import { setMaxListeners } from 'node:events'
import type { Logger } from 'pino'
import { assign, createActor, fromCallback } from 'xstate'
import type { Actor, InspectionEvent } from 'xstate'
import type { Draft } from '../machines/ledger/repeats.ts'
import { backoffOf, sourceMachine, sourceStateOf } from '../machines/source-machine.ts'
import type { Problem, SourceEvent, SourceState, SourceTiming } from '../machines/source-machine.ts'
import type { ReportSink } from './batch.ts'
import { sleep, type Clock } from './clock.ts'
import { choosePolicy, startDeadline } from './deadline.ts'
import type { DeadlineChoice, DeadlinePolicies } from './deadline.ts'
import { kindOf, NetworkError, RuntimeError } from './errors.ts'
import { Readability } from './readability.ts'
import { Reader, type Pipeline } from './reader.ts'
import type { Redact } from './secrets.ts'
import type { Checkpoint, MessageInfo, Worker, WorkerContext, WorkerPlace } from './worker.ts'

/** The state and freshness of a source. */
export interface SourceStatus {
  id: string
  state: SourceState
  /** Connected, and its messages can be read. */
  healthy: boolean
  /** Its last message could not be read. */
  unreadable: boolean
  /** When it entered `state`. */
  since: string
  /** Its last sign of life. */
  heardAt?: string
  /** When it runs again, while in `backoff`. */
  retryAt?: string
  errors: number
  lastError?: { kind: Problem['kind']; message: string; at: string }
  /** In a cluster, the node that runs it. */
  node?: string
  /** Nobody runs it any more. It is listed because some of its reports are still ongoing. */
  gone?: boolean
}

/** What all the actors of a runtime share. */
export interface Environment {
  clock: Clock
  random: () => number
  log: Logger
  deadlines: DeadlinePolicies
  inspect?: (event: InspectionEvent) => void
}

/** Sees what a source receives, before it is read. */
export interface Tap {
  message(message: Uint8Array, info: MessageInfo): void
  event(event: unknown, history: boolean): void
}

/** One source, ready to be run. */
export interface SourceSpec {
  id: string
  worker: Worker
  decode: Pipeline['decode']
  /** Makes an event's reports. Throws if the event is bad. */
  generate: (event: unknown) => Draft[]
  sink: ReportSink
  places: () => readonly WorkerPlace[]
  checkpoint: Checkpoint
  timing: Partial<SourceTiming>
  deadline: DeadlineChoice | undefined
  redact: Redact
  tap?: Tap
}

export interface SourceObserver {
  /** The state, or whether messages are readable, has changed. */
  onStatus(source: SourceActor): void
  onError(error: RuntimeError): void
}

interface Binding {
  run: (send: (event: SourceEvent) => void) => () => void
  random: () => number
}

/** By XState system, of which each source has its own. A machine for each would take 15 KB. */
const bindings = new WeakMap<object, Binding>()
const bindingOf = (system: object): Binding => bindings.get(system) as Binding

const machine = sourceMachine.provide({
  actors: { run: fromCallback(({ system, sendBack }) => bindingOf(system).run(sendBack)) },
  actions: {
    drawBackoff: assign({
      backoffMs: ({ context, system }) => backoffOf(context, bindingOf(system).random()),
    }),
  },
})

/** Binds the source machine to a worker, a clock and randomness. */
export class SourceActor {
  readonly id: string
  /** A root actor: XState starts and stops the children of one parent in quadratic time. */
  readonly ref: Actor<typeof sourceMachine>
  readonly #spec: SourceSpec
  readonly #environment: Environment
  readonly #observer: SourceObserver
  readonly #log: Logger
  readonly #readability: Readability
  #state: SourceState = 'stopped'
  #since: number
  #heardAt: number | undefined
  #lastError: SourceStatus['lastError']
  #openMessages = 0

  constructor(spec: SourceSpec, environment: Environment, observer: SourceObserver) {
    const { clock, random, log, inspect, deadlines } = environment
    choosePolicy(deadlines, spec.deadline)
    this.id = spec.id
    this.#spec = spec
    this.#environment = environment
    this.#observer = observer
    this.#log = log.child({ source: spec.id })
    this.#since = clock.now()
    const isStream = spec.worker.transport === 'webSocket'
    this.#readability = new Readability(isStream, () => observer.onStatus(this))

    this.ref = createActor(machine, { id: spec.id, input: spec.timing, clock, inspect })
    bindings.set(this.ref.system, { run: (send) => this.#run(send), random })
    this.ref.subscribe(() => this.#noteSnapshot())
    this.ref.on('silence', ({ problem }) => this.#publish(new NetworkError(problem.message)))
    this.ref.start()
  }

  get state(): SourceState {
    return this.#state
  }

  status(): SourceStatus {
    const state = this.#state
    const { errors, backoffMs } = this.ref.getSnapshot().context
    const { unreadable } = this.#readability
    const status: SourceStatus = {
      id: this.id,
      state,
      healthy: state === 'connected' && !unreadable,
      unreadable,
      since: iso(this.#since),
      errors,
    }
    if (this.#heardAt !== undefined) status.heardAt = iso(this.#heardAt)
    if (state === 'backoff') status.retryAt = iso(this.#since + backoffMs)
    if (this.#lastError) status.lastError = this.#lastError
    return status
  }

  /** Starts one run, and returns what aborts it. From then on, all that the run does is dropped. */
  #run(send: (event: SourceEvent) => void): () => void {
    const controller = new AbortController()
    const { signal } = controller
    setMaxListeners(0, signal)
    const fail = (type: 'error' | 'run.rejected', error: unknown): void => {
      if (signal.aborted) return
      const problem = this.#publish(error)
      if (!signal.aborted) send({ type, problem })
    }
    const context = this.#contextFor(signal, send, (error) => fail('error', error))
    // Begun after this transition, so that a worker's first words find the chart at rest.
    Promise.resolve()
      .then(() => (signal.aborted ? undefined : this.#spec.worker.run(context)))
      .then(
        () => signal.aborted || send({ type: 'run.resolved' }),
        (error: unknown) => fail('run.rejected', error),
      )
    return () => controller.abort()
  }

  #contextFor(
    signal: AbortSignal,
    send: (event: SourceEvent) => void,
    error: (error: unknown) => void,
  ): WorkerContext {
    const { clock, deadlines } = this.#environment
    const { tap, decode, places, deadline: policy, checkpoint: saved } = this.#spec
    const checkpoint: Checkpoint = {
      get: (key) => saved.get(key),
      set: (key, value) => {
        if (!signal.aborted) saved.set(key, value)
      },
    }
    const onRead = (readable: boolean): void => {
      if (!signal.aborted) this.#readability.noteMessage(readable, clock.now())
    }
    const hold = (): (() => void) => {
      this.#openMessages += 1
      return this.#closeMessage
    }
    const pipeline: Pipeline = {
      decode,
      hold,
      deliver: (event, history) => this.#deliver(event, history),
    }
    const reader = new Reader({ pipeline, checkpoint, signal, onError: error, onRead })
    const { heartbeatTimeoutMs } = this.ref.getSnapshot().context
    let paceMs: number | undefined
    let toldAt = -Infinity

    return {
      signal,
      checkpoint,
      clock,
      log: this.#log,
      emit: (event, info) => {
        if (!signal.aborted) tap?.event(event, info?.history === true)
        return reader.emit(event, info?.history === true)
      },
      receive: (message, info = {}) => {
        if (signal.aborted) return Promise.resolve(false)
        const bytes = typeof message === 'string' ? Buffer.from(message) : message
        tap?.message(bytes, info)
        return reader.receive(bytes, info)
      },
      heartbeat: (nextInMs = paceMs) => {
        if (signal.aborted) return
        const now = (this.#heardAt = clock.now())
        this.#readability.noteHeartbeat(now)
        // In a flood, the chart's deadline is set anew only once it has moved by a thousandth.
        const isSoon = now >= toldAt && now - toldAt <= (heartbeatTimeoutMs || 1_000) / 1_000
        if (isSoon && nextInMs === paceMs && this.#state === 'connected') return
        toldAt = now
        paceMs = nextInMs
        send({ type: 'heartbeat', nextInMs })
      },
      error: (cause) => {
        error(cause)
        if (kindOf(cause) === 'unexpected') onRead(false)
      },
      setMissing: (part, missing) => {
        if (!signal.aborted) this.#readability.setMissing(part, missing, clock.now())
      },
      places,
      holdNotifications: hold,
      deadline: (choice = policy) => startDeadline(clock, choosePolicy(deadlines, choice), signal),
      sleep: (ms) => sleep(clock, ms, signal),
    }
  }

  readonly #closeMessage = (): void => {
    if (--this.#openMessages === 0) this.#spec.sink.endMessage(this.id)
  }

  #deliver(event: unknown, history: boolean): Promise<void> | undefined {
    const { generate, sink } = this.#spec
    const drafts = generate(event)
    if (drafts.length === 0) return undefined
    return sink.deliver(this.id, { event, drafts, history, more: this.#openMessages > 0 })
  }

  /** Logs an error and tells the observer. Only the redacted text goes any further. */
  #publish(cause: unknown): Problem {
    const error = new RuntimeError(this.id, cause, this.#spec.redact)
    const { kind, reason: message } = error
    this.#lastError = { kind, message, at: iso(this.#environment.clock.now()) }
    this.#log[kind === 'network' ? 'warn' : 'error']({ kind }, message)
    this.#observer.onError(error)
    const retryAfterMs = kind === 'network' ? (cause as NetworkError).retryAfterMs : undefined
    return { kind, message, retryAfterMs }
  }

  #noteSnapshot(): void {
    const state = sourceStateOf(this.ref.getSnapshot())
    if (state === this.#state) return
    this.#state = state
    this.#since = this.#environment.clock.now()
    this.#log.info({ state }, state)
    this.#observer.onStatus(this)
  }
}

function iso(ms: number): string {
  return new Date(ms).toISOString()
}
