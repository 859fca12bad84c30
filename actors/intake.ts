import type { Arrival, RecordWrites, Replacement, ReportSink, Trailer } from './batch.ts'
import { CommitPace } from './commit-pace.ts'
import type { Supervisor } from './supervisor.ts'

const MAX_ARRIVALS = 1_000

/** More messages than this in one turn of the event loop are a flood. */
const FLOOD_MESSAGES = 8

export interface IntakeOptions {
  /** Hands over the unsaved records. Left out where there is no store. */
  takeWrites: ((which: 'all' | 'no checkpoints') => RecordWrites | undefined) | undefined
  /**
   * Whether the messages of a flood share a batch even without a store. A replay or a test sets
   * its clock between messages, and so needs each to be taken at once.
   */
  batchesFloods: boolean
}

/**
 * Gathers what sources deliver into batches for the supervisor. Without a store, a batch is a
 * message, except in a flood. With one, a batch is a commit, so a busy source's messages share one,
 * while a source that has been quiet overtakes them.
 */
export class Intake implements ReportSink {
  readonly #supervisor: Supervisor
  readonly #takeWrites: IntakeOptions['takeWrites']
  readonly #batchesFloods: boolean
  #messagesThisTurn = 0
  #wasFlooded = false
  #queue: Arrival[] = []
  /** A list, since nearly every message enters and leaves it, and a set would be rebuilt for that. */
  readonly #reading: string[] = []
  /** The sources that the last batch announced as part of the way through a message. */
  #announced: readonly string[] = []
  readonly #pace = new CommitPace()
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
    if (arrival.more) this.setReading(source, true)
    return this.push(source, [arrival])
  }

  endMessage(source: string): void {
    // A message that has lasted into a batch is a long one, and stays behind its beginning.
    const isShort = !this.#announced.includes(source)
    this.setReading(source, false)
    if (isShort && this.#isOpen && !this.#pause && this.#pace.takeLead(source)) this.#lead(source)
  }

  /** Commits some arrivals and the unsaved records, ahead of the queue and so without checkpoints. */
  sendAhead(arrivals: readonly Arrival[] = []): void {
    if (!this.#isOpen || this.#pause) return
    this.#supervisor.take(arrivals, this.#takeTrailer('no checkpoints'))
  }

  /** The arrivals stay in one batch. Returns a promise when the source should wait. */
  push(source: string, arrivals: readonly Arrival[]): Promise<void> | undefined {
    for (const arrival of arrivals) this.#queue.push(arrival)
    if (this.#queue.length >= MAX_ARRIVALS) {
      this.flush()
    } else if (this.#takeWrites) {
      this.flushSoon(this.#pace.noteWaiting(source))
    } else if (this.#reading.includes(source)) {
      this.flushSoon(true)
    } else {
      this.flush()
    }
    return this.#pause?.over ?? this.#pace.restOf(source)
  }

  /** Says whether a source is part of the way through a message, which holds its notifications back. */
  setReading(source: string, reading: boolean): void {
    const index = this.#reading.indexOf(source)
    if (reading === index >= 0) return
    if (reading) return void this.#reading.push(source)
    this.#reading.splice(index, 1)
    // A busy source would be in its next message by the time of the next batch, and so on for ever.
    if (this.#announced.includes(source)) return this.flush()
    if (this.#takeWrites) return
    const isFlood = ++this.#messagesThisTurn > FLOOD_MESSAGES || this.#wasFlooded
    if (isFlood && this.#batchesFloods) this.flushSoon(true)
    else this.flush()
  }

  /** Plans a batch. */
  flushSoon(isUrgent: boolean): void {
    if (this.#immediate || !this.#isOpen || (this.#timer && !isUrgent)) return
    const waitMs = isUrgent ? 0 : this.#pace.waitMs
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
    if (this.#takeWrites) this.#pace.noteCommit()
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

  #lead(source: string): void {
    const isOwn = ({ drafts }: Arrival): boolean => drafts[0]?.source === source
    const own = this.#queue.filter(isOwn)
    if (own.length === this.#queue.length && this.#reading.length === 0) return this.flush()
    this.#queue = this.#queue.filter((arrival) => !isOwn(arrival))
    this.sendAhead(own)
    this.#pace.noteOvertaking(source)
    this.#cancelTimers()
    this.flushSoon(false)
  }

  #takeTrailer(which: 'all' | 'no checkpoints' = 'all'): Trailer {
    this.#announced = [...this.#reading]
    return { writes: this.#takeWrites?.(which), reading: this.#announced }
  }

  #cancelTimers(): void {
    clearImmediate(this.#immediate)
    clearTimeout(this.#timer)
    this.#immediate = this.#timer = undefined
  }
}
