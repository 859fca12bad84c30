import { createActor, emit, fromCallback, waitFor, type Actor } from 'xstate'
import type { LedgerReader } from '../machines/ledger/ledger.ts'
import { Sealed } from '../machines/sealed.ts'
import { supervisorMachine } from '../machines/supervisor-machine.ts'
import type { SupervisorEvent } from '../machines/supervisor-machine.ts'
import type { Arrival, LedgerUpdate, Provenance } from './batch.ts'
import type { Replacement, SavedLedger, Trailer } from './batch.ts'
import { itemError } from './errors.ts'
import { LedgerInspection } from './ledger-inspection.ts'
import { LedgerWriter, type LedgerWriterOptions } from './ledger-writer.ts'
import { SourcePool, type SourcePoolOptions } from './source-pool.ts'

export interface SupervisorOptions extends SourcePoolOptions {
  ledger: LedgerWriterOptions
  /** Finishes pending work once the sources have stopped. Must not reject. */
  drain: () => Promise<void>
}

/** What is sealed in the events that change the ledger. Each type of event has its own part. */
interface Payload {
  arrivals?: readonly Arrival[]
  saved?: SavedLedger
  replacement?: Replacement
  trailer?: Trailer
  /** Set when loading has failed. */
  error?: unknown
}

function takePayload(event: SupervisorEvent): Payload {
  return 'data' in event && event.data ? (Sealed.take(event.data) as Payload) : {}
}

/**
 * Binds the supervisor machine to the ledger and to the source actors. The methods that change the
 * ledger only send the machine an event, and what that did comes out through `onUpdate`.
 */
export class Supervisor {
  readonly ref: Actor<typeof supervisorMachine>
  readonly sources: SourcePool
  readonly #options: SupervisorOptions
  readonly #writer: LedgerWriter
  readonly #inspection: LedgerInspection | undefined
  readonly #listeners: ((update: LedgerUpdate) => void)[] = []
  #scheduledFor = Infinity

  constructor(options: SupervisorOptions) {
    const { environment, restarts } = options
    const { clock, inspect } = environment
    this.#options = options
    this.#writer = new LedgerWriter(options.ledger)
    this.sources = new SourcePool(options, this)
    this.ref = createActor(this.#bind(), { id: 'supervisor', input: { restarts }, clock, inspect })
    this.ref.on('changes', ({ data }) => {
      const update = Sealed.take(data) as LedgerUpdate
      for (const listener of this.#listeners) listener(update)
    })
    if (inspect) {
      const inspection = new LedgerInspection(environment, (event) => this.send(event))
      this.onUpdate((update) => inspection.note(update))
      this.#inspection = inspection
    }
    this.ref.start()
  }

  get ledger(): LedgerReader<Provenance> {
    return this.#writer.reader
  }

  get isRunning(): boolean {
    return this.ref.getSnapshot().matches('running')
  }

  onUpdate(listener: (update: LedgerUpdate) => void): void {
    this.#listeners.push(listener)
  }

  /** Does nothing once the supervisor has stopped. */
  send(event: SupervisorEvent): void {
    if (this.ref.getSnapshot().status === 'active') this.ref.send(event)
  }

  start(): void {
    this.send({ type: 'start' })
    this.#schedule()
  }

  /** Aborts every source at once, and resolves when pending work is done. */
  async stop(): Promise<void> {
    this.send({ type: 'stop' })
    await waitFor(this.ref, (snapshot) => snapshot.status === 'done')
    this.sources.close()
    this.#inspection?.stop()
  }

  /** @throws If the reports cannot be read, since a runtime must not start on half a ledger. */
  load(saved: SavedLedger): void {
    const payload: Payload = { saved }
    this.send({ type: 'load', data: new Sealed(payload) })
    if ('error' in payload) throw payload.error
  }

  take(arrivals: readonly Arrival[], trailer: Trailer): void {
    let count = 0
    for (const { drafts } of arrivals) count += drafts.length
    this.send({ type: 'reports', count, data: new Sealed<Payload>({ arrivals, trailer }) })
  }

  dismiss(reportIds: readonly string[], trailer: Trailer): void {
    this.send({ type: 'dismiss', reportIds, data: new Sealed<Payload>({ trailer }) })
  }

  forgetIdle(at: number, trailer: Trailer): void {
    this.send({ type: 'forget', at, data: new Sealed<Payload>({ trailer }) })
  }

  replace(replacement: Replacement, trailer: Trailer): void {
    this.send({ type: 'replace', data: new Sealed<Payload>({ replacement, trailer }) })
  }

  /** Brings the ledger up to the clock, ahead of the timer, if that would change anything. */
  tick(): void {
    if (this.#writer.isDue(this.#options.environment.clock.now())) this.send({ type: 'tick' })
  }

  #bind(): typeof supervisorMachine {
    const { sources } = this
    const writer = this.#writer
    const { drain } = this.#options
    return supervisorMachine.provide({
      actions: {
        startSources: () => sources.startAll(),
        stopSources: () => sources.stopAll(),
        restartSource: ({ event }) => 'source' in event && sources.restartIfFaulted(event.source),
        sweep: () => {
          this.#scheduledFor = Infinity
          this.#apply({ type: 'tick' })
        },
        updateLedger: ({ event }) => this.#apply(event),
        emitChanges: emit(() => {
          const update = writer.takeUpdate()
          return { type: 'changes', count: update.changes.length, data: new Sealed(update) }
        }),
        planSweep: () => this.#schedule(),
      },
      actors: {
        drain: fromCallback(({ sendBack }) => {
          void drain().then(() => sendBack({ type: 'drained' }))
        }),
      },
    })
  }

  #apply(event: SupervisorEvent): void {
    const { environment, ledger } = this.#options
    const writer = this.#writer
    const payload = takePayload(event)
    writer.append(payload.trailer)
    try {
      writer.advance(environment.clock.now())
      if (payload.arrivals) writer.add(payload.arrivals)
      if (payload.saved) writer.load(payload.saved)
      if (payload.replacement) writer.replace(payload.replacement)
      if (event.type === 'dismiss') writer.dismiss(event.reportIds)
      if (event.type === 'forget') writer.forgetIdle(event.at)
      if (event.type === 'reassess') writer.reassess(event.keyType)
    } catch (error) {
      // An action that throws ends its actor, and without the supervisor every source is unheard.
      if (payload.saved) payload.error = error
      else queueMicrotask(() => ledger.onError('supervisor', itemError(event.type, error)))
    }
  }

  /** Sets the one timer anew, if something is now due sooner than it would fire. */
  #schedule(): void {
    const due = this.ledger.nextDue
    if (due >= this.#scheduledFor || !this.isRunning) return
    this.#scheduledFor = due
    this.send({ type: 'schedule', inMs: due - this.#options.environment.clock.now() })
  }
}
