import { setMaxListeners } from 'node:events'
import { setImmediate } from 'node:timers/promises'
import type { Clock } from '../../../actors/clock.ts'
import { ClientError } from '../../../actors/errors.ts'
import type { Json } from '../../../machines/report.ts'
import type { Arrival } from '../../../actors/batch.ts'
import type { RecordSpace } from '../../store/records.ts'
import { toReceived } from '../replica/arrivals.ts'
import { sourceOf, type StreamEntry, type StreamEntryOf } from '../nats/format.ts'
import type { SharedState } from '../replica/shared-state.ts'
import { Conditions } from '../waiting.ts'

/** The way into the stream, across connections. */
export interface StreamWriter {
  /** Tries until the entry is in the stream, and this node has applied it. */
  send(entry: StreamEntry, id: string): Promise<void>
  /** How much one entry can carry. */
  readonly maxBytes: number
}

export interface TermOptions {
  clock: Clock
  state: SharedState
  writer: StreamWriter
  onError: (error: unknown) => void
}

type Write = StreamEntryOf<'write'>

/** Something to be written. It has neither an event nor a record when it only ends a message. */
interface Item {
  bytes: number
  event?: Write['events'][number]
  record?: Write['records'][number]
  more?: boolean
}

/** With this much waiting for NATS, the source is made to wait. */
const MAX_WAITING_BYTES = 4 * 1024 * 1024

/** Every node takes an entry in one go, so this bounds how long that keeps it from all else. */
const MAX_EVENTS_PER_WRITE = 200

/**
 * One node's time in one role. Its events and records go into the stream in the order made, one
 * write at a time, so a checkpoint is never ahead of its events, nor what was told of the outbox.
 */
export class RoleTerm implements RecordSpace {
  readonly role: string
  readonly id: string
  readonly #options: TermOptions
  readonly #records: Map<string, Json>
  readonly #life = new AbortController()
  readonly #progress = new Conditions()
  readonly #queue: Item[] = []
  #waitingBytes = 0
  #queued = 0
  #written = 0
  #writes = 0
  #writing: Promise<void> | undefined
  #inMessage: boolean

  constructor(role: string, id: string, options: TermOptions) {
    const { state } = options
    this.role = role
    this.id = id
    this.#options = options
    this.#records = state.recordsOf(role)
    this.#inMessage = state.isReading(sourceOf(role) ?? '')
    setMaxListeners(0, this.signal)
  }

  /** Aborts when the term ends. What it had taken by then is still written. */
  get signal(): AbortSignal {
    return this.#life.signal
  }

  end(): void {
    this.#life.abort()
  }

  /** Resolves when nothing is left to write. */
  async drained(): Promise<void> {
    while (this.#writing) await this.#writing
  }

  /** Returns a promise when the source should wait. */
  deliver(arrival: Arrival): Promise<void> | undefined {
    const event = toReceived(arrival)
    const bytes = sizeOf(event)
    if (bytes > this.#options.writer.maxBytes) throw this.#tooLarge('it', bytes)
    this.#inMessage = arrival.more
    this.#add({ bytes, event, more: arrival.more })
    const hasRoom = (): boolean => this.#waitingBytes < MAX_WAITING_BYTES
    return hasRoom() ? undefined : this.#progress.until(hasRoom, this.signal).catch(() => {})
  }

  endMessage(): void {
    if (this.#inMessage) this.#add({ bytes: 0, more: false })
    this.#inMessage = false
  }

  entries(): Iterable<[string, Json]> {
    return this.#records
  }

  get(key: string): Json | undefined {
    return this.#records.get(key)
  }

  set(key: string, value: Json | undefined): void {
    const before = this.#records.get(key)
    if (value === undefined) this.#records.delete(key)
    else this.#records.set(key, value)
    // Workers set the same values with each poll. The very same object may have been changed, though.
    const mayBeChanged = value === before && typeof value === 'object' && value !== null
    if (!mayBeChanged && JSON.stringify(value) === JSON.stringify(before)) return

    const bytes = sizeOf({ key, value })
    if (bytes <= this.#options.writer.maxBytes) {
      return this.#add({ bytes, record: { key, value: structuredClone(value) } })
    }
    // An outdated value could make the next node skip something. With none, it only repeats.
    this.#add({ bytes: sizeOf({ key }), record: { key } })
    this.#options.onError(this.#tooLarge(`${this.role}: the record "${key}"`, bytes))
  }

  saved(): Promise<void> {
    const queued = this.#queued
    return this.#progress.until(() => this.#written >= queued, this.signal)
  }

  #add(item: Item): void {
    if (this.signal.aborted) return
    this.#queue.push(item)
    this.#queued += 1
    this.#waitingBytes += item.bytes
    this.#writing ??= this.#writeAll()
  }

  async #writeAll(): Promise<void> {
    try {
      // What is set in one tick, such as a notification and the record of it, goes in one write.
      await setImmediate()
      while (this.#queue.length > 0) await this.#write(this.#nextItems())
    } catch {
      this.end()
    }
    this.#writing = undefined
  }

  #nextItems(): Item[] {
    let count = 0
    let bytes = 0
    let events = 0
    for (const item of this.#queue) {
      bytes += item.bytes
      if (item.event) events += 1
      if (count > 0 && (bytes > this.#options.writer.maxBytes || events > MAX_EVENTS_PER_WRITE))
        break
      count += 1
    }
    return this.#queue.splice(0, count)
  }

  async #write(items: Item[]): Promise<void> {
    const { role, id: term } = this
    const n = ++this.#writes
    const entry: Write = {
      kind: 'write',
      role,
      term,
      n,
      at: this.#options.clock.now(),
      more: items.findLast(({ more }) => more !== undefined)?.more,
      events: items.flatMap(({ event }) => event ?? []),
      records: items.flatMap(({ record }) => record ?? []),
    }
    await this.#options.writer.send(entry, `${term} ${n}`)
    const holder = this.#options.state.holder(role)
    if (holder?.term !== term || holder.writes !== n) return this.end()
    this.#written += items.length
    for (const { bytes } of items) this.#waitingBytes -= bytes
    this.#progress.check()
  }

  #tooLarge(what: string, bytes: number): Error {
    return new ClientError(
      `${what} takes ${bytes} bytes, and NATS has room for ${this.#options.writer.maxBytes}; raise its max_payload`,
    )
  }
}

/** With the comma after it. */
function sizeOf(value: object): number {
  return Buffer.byteLength(JSON.stringify(value)) + 1
}
