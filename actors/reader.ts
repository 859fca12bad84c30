import { setImmediate } from 'node:timers/promises'
import { digest } from './digest.ts'
import { itemError } from './errors.ts'
import { fingerprintOf } from './fingerprint.ts'
import type { Checkpoint, Decoded, MessageInfo } from './worker.ts'

/** Where a source's messages and events go. */
export interface Pipeline {
  decode(message: Uint8Array, name: string | undefined): Iterable<Decoded<unknown>>
  /** Marks the source as part of the way through a message, and returns what ends that. */
  hold(): () => void
  /** Throws if the event is bad. Returns a promise only when the source should wait. */
  deliver(event: unknown, history: boolean): Promise<void> | undefined
}

export interface ReaderOptions {
  pipeline: Pipeline
  checkpoint: Checkpoint
  signal: AbortSignal
  onError: (error: Error) => void
  /** Called after each message, with whether anything in it could be read. */
  onRead: (readable: boolean) => void
}

/**
 * How long one source may keep the event loop before the others get a turn. A message's batch also
 * carries what others have queued, so with less time for whole messages a socket would fall behind.
 */
const TURN_MS = { withinMessage: 1, betweenMessages: 5 }

/** Further bad items of one message are only counted, so that rubbish cannot flood the log. */
const MAX_ERRORS_PER_MESSAGE = 20

/** A message with more bad items than this, and than good ones, is not read to its end. */
const MAX_BAD_ITEMS = 10_000

/** A source's spell with the event loop. `next` resolves when the others have had theirs. */
interface Turn {
  beganAt: number
  next: Promise<void>
}

/** Reads one run's messages item by item, so that a bad item costs only itself. */
export class Reader {
  readonly #options: ReaderOptions
  /** The digest of each list's last message, if all of it was read. */
  readonly #wholeLists = new Map<string, string>()
  #turn: Turn | undefined

  constructor(options: ReaderOptions) {
    this.#options = options
  }

  async emit(event: unknown, history: boolean): Promise<void> {
    const { pipeline, signal, onError, onRead } = this.#options
    let wait: Promise<void> | undefined
    this.#beginTurn()
    try {
      if (!signal.aborted) wait = pipeline.deliver(event, history)
      onRead(true)
    } catch (error) {
      onError(itemError(nameOf(event), error))
      onRead(false)
    }
    await (wait ?? this.#giveWay(TURN_MS.withinMessage))
  }

  receive(message: Uint8Array, info: MessageInfo): Promise<boolean> {
    const { listing } = info
    if (listing === undefined) return this.#read(message, info)
    const mark = digest(message)
    if (this.#wholeLists.get(listing) === mark) {
      this.#options.onRead(true)
      return Promise.resolve(true)
    }
    this.#wholeLists.delete(listing)
    return this.#read(message, info, () => this.#wholeLists.set(listing, mark))
  }

  async #read(
    message: Uint8Array,
    { name, history, listing }: MessageInfo,
    onFlawless?: () => void,
  ): Promise<boolean> {
    const { pipeline, checkpoint, signal, onError, onRead } = this.#options
    const list = listing === undefined ? undefined : new Listing(checkpoint, listing)
    let good = 0
    let bad = 0
    const setAside = (error: unknown): void => {
      if (++bad <= MAX_ERRORS_PER_MESSAGE) onError(itemError(name, error))
    }

    let whole = true
    let isFirst = true
    this.#beginTurn()
    const release = pipeline.hold()
    try {
      for (const item of pipeline.decode(message, name)) {
        // Giving way ahead of an item, and not after, lets a message of one item through in one go.
        const turn = isFirst ? undefined : this.#giveWay(TURN_MS.withinMessage)
        isFirst = false
        if (turn) await turn
        if (signal.aborted) return false
        let wait: Promise<void> | undefined
        if (item instanceof Error) {
          setAside(item)
        } else if (item !== undefined) {
          try {
            const mark = list?.markOf(item)
            if (!list?.had(mark)) wait = pipeline.deliver(item, history === true)
            list?.add(mark)
            good += 1
          } catch (error) {
            setAside(itemError(nameOf(item) ?? `item ${good + bad + 1}`, error))
          }
        }
        if (bad > MAX_BAD_ITEMS && bad > good) {
          throw new Error(`over the limit of ${MAX_BAD_ITEMS} bad items; the rest is not read`)
        }
        if (wait) await wait
      }
    } catch (error) {
      whole = false
      onError(itemError(name, error))
    } finally {
      release()
    }

    const unreported = bad - MAX_ERRORS_PER_MESSAGE
    if (unreported > 0) onError(itemError(name, `${unreported} more items could not be read`))
    const readable = whole && (good > 0 || bad === 0)
    if (good > 0 || readable) list?.save(readable)
    // A message with nothing in it, such as a relay's heartbeat, says nothing of the others.
    if (!readable || good > 0 || list) onRead(readable)
    if (whole && bad === 0) onFlawless?.()
    const turn = this.#giveWay(TURN_MS.betweenMessages)
    if (turn) await turn
    return readable
  }

  #beginTurn(): Turn {
    return (this.#turn ??= {
      beganAt: performance.now(),
      next: setImmediate().then(() => void (this.#turn = undefined)),
    })
  }

  #giveWay(afterMs: number): Promise<void> | undefined {
    const { beganAt, next } = this.#beginTurn()
    return performance.now() - beganAt < afterMs ? undefined : next
  }
}

/** The events of a list as it was last time, and as it is now. */
class Listing {
  readonly #checkpoint: Checkpoint
  readonly #key: string
  readonly #before: Set<string | undefined>
  readonly #now: string[] = []
  readonly #copies = new Map<string, number>()

  constructor(checkpoint: Checkpoint, name: string) {
    this.#checkpoint = checkpoint
    this.#key = `listing ${name}`
    this.#before = new Set(checkpoint.get(this.#key) as string[] | undefined)
  }

  /** Copies are numbered, so that a line added to a log counts though it reads like an older one. */
  markOf(event: unknown): string {
    const mark = fingerprintOf(event)
    const copies = this.#copies.get(mark) ?? 0
    this.#copies.set(mark, copies + 1)
    return copies === 0 ? mark : `${mark}-${copies}`
  }

  had(mark: string | undefined): boolean {
    return this.#before.has(mark)
  }

  add(mark: string | undefined): void {
    if (mark !== undefined) this.#now.push(mark)
  }

  /** A list that broke off says nothing of its rest, which stays as seen. */
  save(whole: boolean): void {
    const marks = whole ? this.#now : ([...new Set([...this.#before, ...this.#now])] as string[])
    const same = marks.length === this.#before.size && marks.every((mark) => this.had(mark))
    if (!same) this.#checkpoint.set(this.#key, marks)
  }
}

function nameOf(event: unknown): string | undefined {
  const id = typeof event === 'object' && event !== null && 'id' in event ? event.id : undefined
  return typeof id === 'string' || typeof id === 'number' ? `event ${id}` : undefined
}
