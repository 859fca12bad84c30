import { hash } from 'node:crypto'
import { itemError } from '../../../actors/errors.ts'
import type { SourceCommand } from '../../../actors/source-pool.ts'
import type { NodeParts } from '../member.ts'
import type { Arrival } from '../../../actors/batch.ts'
import { adopt } from './adopt.ts'
import { isDated, toArrival } from './arrivals.ts'
import { NewerFormatError, readEntry, sourceOf } from '../nats/format.ts'
import type { StreamEntry, StreamEntryOf, Position } from '../nats/format.ts'
import type { NatsLink } from '../nats/link.ts'
import { NotificationGate } from './notification-gate.ts'
import type { Settings } from '../options.ts'
import { SharedState } from './shared-state.ts'
import { capture, readParts, writeParts } from './snapshot.ts'
import { abortable, Conditions } from '../waiting.ts'

export interface ReplicaObserver {
  onHolder(role: string): void
  onCommand(source: string, command: SourceCommand): void
  /** All is about to be replaced by a snapshot. */
  onReset(): void
  onError(error: unknown): void
}

type ReplicaParts = Omit<NodeParts, 'sender'>

type Message = { seq: number; data: Uint8Array }

/**
 * Applies the stream to this node, in order. Whether a claim or a write counts depends on nothing
 * but the messages before it, so all nodes judge alike, and one that is out of date can do no harm.
 */
export class Replica {
  readonly state: SharedState
  readonly gate: NotificationGate
  readonly #parts: ReplicaParts
  readonly #observer: ReplicaObserver
  readonly #progress = new Conditions()

  constructor(parts: ReplicaParts, settings: Settings, observer: ReplicaObserver) {
    this.state = new SharedState(parts)
    this.gate = new NotificationGate(parts.environment.clock, parts.intake, settings.leaseMs * 3)
    this.#parts = parts
    this.#observer = observer
  }

  /** The sequence number of the last message applied. */
  get seq(): number {
    return this.state.position?.seq ?? 0
  }

  reach(seq: number, signal: AbortSignal): Promise<void> {
    return this.#progress.until(() => this.seq >= seq, signal)
  }

  /** Finds where to read on from: where it left off if the stream still has that, or else a snapshot. */
  async resume(link: NatsLink): Promise<void> {
    if (!(await this.#isInStream(link))) await this.#restore(link)
    this.gate.reset(this.state.reading())
  }

  /** Ends only by throwing. */
  async follow(link: NatsLink): Promise<void> {
    for await (const message of await link.entriesFrom(this.seq + 1)) {
      if (message.seq > this.seq + 1) await this.#noteGap(link, message.seq)
      const entry = this.#read(message)
      if (entry?.kind === 'snapshot' && !entry.position) {
        await this.#restore(link)
        throw new Error('the stream was emptied, and has begun anew')
      }
      if (entry?.kind === 'forget' || entry?.kind === 'dismiss') await this.#settle(link.signal)
      link.signal.throwIfAborted()
      // Set first, as applying may commit.
      this.state.position = positionOf(message)
      const wait = entry && this.#apply(entry, message.seq)
      this.#progress.check()
      if (wait) await abortable(wait, link.signal)
    }
  }

  #read({ seq, data }: Message): StreamEntry | undefined {
    try {
      return readEntry(data)
    } catch (error) {
      if (error instanceof NewerFormatError) throw error
      this.#observer.onError(itemError(`message ${seq} of the stream was set aside`, error))
      return undefined
    }
  }

  #apply(entry: StreamEntry, seq: number): Promise<void> | undefined {
    if (entry.kind === 'write') return this.#write(entry, seq)
    if (entry.kind === 'forget') this.#parts.intake.forgetIdle(entry.at)
    if (entry.kind === 'dismiss') this.#parts.intake.dismiss(entry.reports)
    if (entry.kind === 'claim' && entry.after === this.state.holder(entry.role)?.term) {
      this.state.setHolder(entry.role, {
        term: entry.term,
        node: entry.node,
        expected: entry.expected,
        since: seq,
        writes: 0,
      })
      this.#observer.onHolder(entry.role)
    }
    if (entry.kind === 'command') {
      this.state.setStopped(entry.source, entry.command === 'stop')
      this.#observer.onCommand(entry.source, entry.command)
    }
    return undefined
  }

  #write(entry: StreamEntryOf<'write'>, seq: number): Promise<void> | undefined {
    const { role, term, n, at, more, records } = entry
    const holder = this.state.holder(role)
    const counts = holder?.term === term && n === holder.writes + 1
    if (counts) {
      this.state.setHolder(role, { ...holder, writes: n })
      for (const { key, value } of records) this.state.setRecord(role, key, value)
    }
    const source = sourceOf(role)
    if (source === undefined) return undefined

    // A deposed node may be the only one that heard these. Being dated, they cannot undo anything.
    const arrivals = this.#arrivals(source, entry, seq).filter((each) => counts || isDated(each))
    if (counts && more !== undefined) this.state.setReading(source, more ? at : undefined)
    if (counts && more) this.gate.hold(source)
    const wait = arrivals.length > 0 ? this.#parts.intake.push(source, arrivals) : undefined
    if (counts && more === false) this.gate.release(source)
    return wait
  }

  #arrivals(source: string, { events }: StreamEntryOf<'write'>, seq: number): Arrival[] {
    return events.flatMap((received) => {
      try {
        return toArrival(this.#parts.reports, source, received)
      } catch (error) {
        this.#observer.onError(
          itemError(`${source}: an event of message ${seq} was set aside`, error),
        )
        return []
      }
    })
  }

  async #isInStream(link: NatsLink): Promise<boolean> {
    const { position } = this.state
    const message = position && (await link.get(position.seq))
    return !!message && positionOf(message).digest === position?.digest
  }

  /** A snapshot makes up for trimming. Only someone else's deletions leave a true gap. */
  async #noteGap(link: NatsLink, next: number): Promise<void> {
    const snapshot = await this.#lastSnapshot(link)
    if (snapshot && snapshot.position.seq > this.seq && !(await this.#isInStream(link))) {
      throw new Error('the stream was trimmed ahead of this node')
    }
    this.#observer.onError(
      new Error(`messages ${this.seq + 1} to ${next - 1} of the stream are gone`),
    )
  }

  async #lastSnapshot(
    link: NatsLink,
  ): Promise<{ position: Position; parts: number[] } | undefined> {
    const message = await link.get('snapshot')
    const entry = message && this.#read(message)
    if (!message || entry?.kind !== 'snapshot') return undefined
    return { position: entry.position ?? positionOf(message), parts: entry.parts }
  }

  async #restore(link: NatsLink): Promise<void> {
    const last = (await this.#lastSnapshot(link)) ?? (await this.#beginStream(link))
    const snapshot = last && (await readParts(link, last.parts))
    if (!last || !snapshot) throw new Error("the stream's last snapshot is not whole")
    await this.#settle(link.signal)
    this.#observer.onReset()
    this.state.replace(snapshot.records, last.position)
    adopt(this.#parts, snapshot)
    this.#progress.check()
  }

  /** Begins the stream from what this node has. Of several that try, NATS takes one, by its id. */
  async #beginStream(link: NatsLink): Promise<{ position: Position; parts: number[] } | undefined> {
    await this.#settle(link.signal)
    const parts = await writeParts(link, capture(this.#parts.ledger, this.state.initialRecords()))
    const { first_seq } = await link.state()
    if (!(await this.#lastSnapshot(link))) {
      await link.append({ kind: 'snapshot', parts }, `beginning ${first_seq}`)
    }
    return this.#lastSnapshot(link)
  }

  async #settle(signal: AbortSignal): Promise<void> {
    for (let wait; (wait = this.#parts.intake.settle());) await abortable(wait, signal)
    signal.throwIfAborted()
  }
}

function positionOf({ seq, data }: Message): Position {
  return { seq, digest: hash('sha1', data).slice(0, 24) }
}
