import type { Engine } from '../runtime/engine.ts'
import type { Change } from '../query/change.ts'
import { HttpProblem } from './problem.ts'

/** How far back a reader can resume, and so how far behind it may fall. A USGS week makes 6,600. */
const KEPT_CHANGES = 20_000
const MAX_READERS = 1_000
const CHANGES_PER_CHUNK = 100

/** Often enough for a reader to notice a dead connection, and for a proxy not to close a live one. */
const FRESHNESS_MS = 10_000

interface StreamClient {
  /** How many changes it has been given or has passed over. */
  position: number
  owesFreshness: boolean
  wake: (() => void) | undefined
  end: () => void
}

/**
 * The runtime's changes as server-sent events. All readers share one ring of recent changes, and
 * each takes from it at its own pace, so nothing is buffered for any one of them.
 */
export class ChangeFeed {
  readonly #runtime: Engine
  /** Tells this feed's ids from those of another process or node. */
  readonly #epoch = crypto.randomUUID().slice(0, 8)
  readonly #ring: Change[] = []
  readonly #readers = new Set<StreamClient>()
  #count = 0
  #timer: unknown

  constructor(runtime: Engine, stopping: AbortSignal) {
    this.#runtime = runtime
    const off = runtime.on('change', (change) => this.#add(change))
    stopping.addEventListener('abort', () => {
      off()
      for (const reader of this.#readers) reader.end()
    })
  }

  get lastEventId(): string {
    return `${this.#epoch}-${this.#count}`
  }

  get readers(): number {
    return this.#readers.size
  }

  /** Streams what follows `lastEventId`, or else says `reset` and streams from now on. */
  open(
    lastEventId: string | undefined,
    locale: string | undefined,
    signal: AbortSignal,
  ): ReadableStream<Uint8Array> {
    if (this.#readers.size >= MAX_READERS) {
      throw new HttpProblem(503, `there are ${MAX_READERS} readers already, which is the limit`)
    }
    const resumed = lastEventId === undefined ? this.#count : this.#positionOf(lastEventId)
    let reader: StreamClient
    return new ReadableStream<Uint8Array>({
      start: (controller) => {
        reader = {
          position: resumed ?? this.#count,
          owesFreshness: true,
          wake: undefined,
          end: () => {
            if (this.#leave(reader)) controller.close()
          },
        }
        this.#join(reader)
        signal.addEventListener('abort', () => reader.end())
        if (resumed !== undefined) return
        const reason = 'the changes since that id are not known; load the groups again'
        controller.enqueue(Buffer.from(eventText('reset', { reason }, this.lastEventId)))
      },
      pull: async (controller) => {
        if (reader.position === this.#count && !reader.owesFreshness) {
          await new Promise<void>((resolve) => (reader.wake = resolve))
        }
        if (this.#readers.has(reader)) controller.enqueue(Buffer.from(this.#next(reader, locale)))
      },
      cancel: () => void this.#leave(reader),
    })
  }

  #positionOf(id: string): number | undefined {
    const position = Number(id.slice(this.#epoch.length + 1))
    const isKept = position <= this.#count && position >= Math.max(0, this.#count - KEPT_CHANGES)
    return isKept && id === `${this.#epoch}-${Math.floor(position)}` ? position : undefined
  }

  /** Freshness is sent only to a reader that has caught up, since it vouches for all before it. */
  #next(reader: StreamClient, locale: string | undefined): string {
    let text = ''
    const end = Math.min(this.#count, reader.position + CHANGES_PER_CHUNK)
    while (reader.position < end) {
      const change = this.#ring[reader.position++ % KEPT_CHANGES] as Change
      const id = `${this.#epoch}-${reader.position}`
      text += eventText(change.type, this.#runtime.views.change(change, locale), id)
    }
    if (!reader.owesFreshness || end < this.#count) return text
    reader.owesFreshness = false
    return text + eventText('freshness', this.#runtime.freshness(), this.lastEventId)
  }

  #add(change: Change): void {
    this.#ring[this.#count++ % KEPT_CHANGES] = change
    for (const reader of this.#readers) {
      if (this.#count - reader.position > KEPT_CHANGES) reader.end()
      else reader.wake?.()
    }
  }

  #join(reader: StreamClient): void {
    const tick = (): void => {
      this.#timer = this.#runtime.environment.clock.setTimeout(tick, FRESHNESS_MS)
      for (const each of this.#readers) {
        each.owesFreshness = true
        each.wake?.()
      }
    }
    if (this.#readers.add(reader).size === 1) tick()
  }

  #leave(reader: StreamClient): boolean {
    if (!this.#readers.delete(reader)) return false
    if (this.#readers.size === 0) this.#runtime.environment.clock.clearTimeout(this.#timer)
    reader.wake?.()
    return true
  }
}

/** JSON has no line breaks, so feed text cannot begin an event of its own. */
function eventText(name: string, data: unknown, id: string): string {
  return `id: ${id}\nevent: ${name}\ndata: ${JSON.stringify(data)}\n\n`
}
