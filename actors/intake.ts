import type { Arrival, RecordWrites, Replacement, ReportSink, Trailer } from './batch.ts'
import type { Supervisor } from './supervisor.ts'

/** Under load, commits are at least this far apart or this large. */
const COMMIT = { gapMs: 20, arrivals: 1_000 }

/** More messages than this in one turn of the event loop are a flood. */
const FLOOD_MESSAGES = 8

export interface IntakeOptions {
  /** Hands over the unsaved records. Left out where there is no store. */
  takeWrites: (() => RecordWrites | undefined) | undefined
  /**
   * Whether the messages of a flood share a batch even without a store. A replay or a test sets
   * its clock between messages, and so needs each to be taken at once.
   */
  batchesFloods: boolean
}

/**
 * Gathers what sources deliver into batches for the supervisor. Without a store, a batch is a
 * message, except in a flood. With one, a batch is a commit, so a busy source's messages share one, while a source
 * that has been quiet never waits for them.
 */
export class Intake implements ReportSink {
  readonly #supervisor: Supervisor
  readonly #takeWrites: (() => RecordWrites | undefined) | undefined
  readonly #batchesFloods: boolean
  #messagesThisTurn = 0
  #wasFlooded = false
  #queue: Arrival[] = []
  readonly #reading = new Set<string>()
  /** The sources that the last batch announced as part of the way through a message. */
  #announced: readonly string[] = []
  #sources = new Set<string>()
  #busySources = new Set<string>()
  #sentAt = -Infinity
  #immediate: NodeJS.Immediate | undefined
  #timer: NodeJS.Timeout | undefined
  #pause: { over: Promise<void>; end: () => void } | undefined
  #isOpen = false

  constructor(supervisor: Supervisor, { takeWrites, batchesFloods }: IntakeOptions) {
    this.#supervisor = supervisor
    this.#takeWrites = takeWrites
    this.#batchesFloods = batchesFloods
  }

  open(): void {
    this.#isOpen = true
    this.flush()
  }

  /** Sends a last batch, even while paused. */
  close(): void {
    this.resume()
    this.flush()
    this.#isOpen = false
    this.resume()
    this.#cancelTimers()
  }

  /** Holds batches back, and has sources wait. */
  pause(): void {
    let end = (): void => {}
    this.#pause ??= { over: new Promise((resolve) => (end = resolve)), end }
  }

  resume(): void {
    const pause = this.#pause
    if (!pause) return
    this.#pause = undefined
    pause.end()
    this.flush()
  }

  deliver(source: string, arrival: Arrival): Promise<void> | undefined {
    if (arrival.more) this.#reading.add(source)
    return this.push(source, [arrival])
  }

  endMessage(source: string): void {
    this.setReading(source, false)
  }

  /** The arrivals stay in one batch. Returns a promise when the source should wait. */
  push(source: string, arrivals: readonly Arrival[]): Promise<void> | undefined {
    for (const arrival of arrivals) this.#queue.push(arrival)
    if (this.#queue.length >= COMMIT.arrivals) {
      this.flush()
    } else if (this.#takeWrites) {
      this.#sources.add(source)
      this.flushSoon(!this.#busySources.has(source))
    } else if (this.#reading.has(source)) {
      this.flushSoon(true)
    } else {
      this.flush()
    }
    return this.#pause?.over
  }

  /** Says whether a source is part of the way through a message, which holds its notifications back. */
  setReading(source: string, reading: boolean): void {
    if (reading) return void this.#reading.add(source)
    if (!this.#reading.delete(source)) return
    // A busy source would be in its next message by the time of the next batch, and so on for ever.
    if (this.#announced.includes(source)) return this.flush()
    if (this.#takeWrites) return
    const isFlood = ++this.#messagesThisTurn > FLOOD_MESSAGES || this.#wasFlooded
    if (isFlood && this.#batchesFloods) this.flushSoon(true)
    else this.flush()
  }

  /** Plans a batch. It paces disk writes, so it goes by real time and not by the runtime's clock. */
  flushSoon(isUrgent: boolean): void {
    if (this.#immediate || !this.#isOpen || (this.#timer && !isUrgent)) return
    const waitMs = isUrgent ? 0 : this.#sentAt + COMMIT.gapMs - performance.now()
    if (waitMs > 0) {
      this.#timer = setTimeout(() => {
        this.#timer = undefined
        this.flush()
      }, waitMs)
    } else {
      this.#immediate = setImmediate(() => {
        this.#immediate = undefined
        this.#wasFlooded = this.#messagesThisTurn > FLOOD_MESSAGES
        this.#messagesThisTurn = 0
        this.flush()
      })
    }
  }

  /** Sends what is waiting, or else brings the ledger up to the clock. */
  flush(): void {
    if (!this.#isOpen || this.#pause) return
    const arrivals = this.#queue
    const announced = this.#announced
    const trailer = this.#takeTrailer()
    const { reading, writes } = trailer
    const isSame =
      reading.length === announced.length && announced.every((id) => reading.includes(id))
    if (arrivals.length === 0 && !writes && isSame) return this.#supervisor.tick()
    this.#queue = []
    this.#supervisor.take(arrivals, trailer)
    if (this.#takeWrites) this.#noteCommit(arrivals.length > 0)
  }

  /** Flushes. Returns a promise while the store is in the way. */
  settle(): Promise<void> | undefined {
    this.flush()
    return this.#pause?.over
  }

  /** Like `forgetIdle` and `replace`, it must follow a `settle` that returned nothing. */
  dismiss(reportIds: readonly string[]): void {
    this.#supervisor.dismiss(reportIds, this.#takeTrailer())
  }

  forgetIdle(at: number): void {
    this.#supervisor.forgetIdle(at, this.#takeTrailer())
  }

  replace(replacement: Replacement): void {
    this.#supervisor.replace(replacement, this.#takeTrailer())
  }

  #takeTrailer(): Trailer {
    this.#announced = [...this.#reading]
    return { writes: this.#takeWrites?.(), reading: this.#announced }
  }

  #noteCommit(hadArrivals: boolean): void {
    this.#sentAt = performance.now()
    if (!hadArrivals) return
    this.#busySources = this.#sources
    this.#sources = new Set()
  }

  #cancelTimers(): void {
    clearImmediate(this.#immediate)
    clearTimeout(this.#timer)
    this.#immediate = this.#timer = undefined
  }
}
