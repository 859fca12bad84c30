import { ClientError, type RuntimeError } from '../../actors/errors.ts'
import { suggest } from '../../extensions/sdk/spelling.ts'
import type { GroupChange, ReportChange } from '../../machines/group.ts'
import type { Change, SourceChange } from '../query/change.ts'

/** What can be listened to, by name. */
export interface RuntimeEvents {
  source: SourceChange
  report: ReportChange
  group: GroupChange
  /** All three of those, in order. */
  change: Change
  /** Every error, reportable or not. */
  error: RuntimeError
}

type Listener<Event> = (event: Event) => unknown

/** A reader of `changes()` that is this far behind is given up, or memory would grow without end. */
const MAX_BACKLOG = 100_000

/** Tells listeners of changes, in order. What a listener throws costs nobody else anything. */
export class Publisher {
  #listeners: { [Name in keyof RuntimeEvents]: Listener<RuntimeEvents[Name]>[] } = noListeners()
  readonly #endings = new Set<() => void>()
  readonly #onListenerError: (error: unknown, name: keyof RuntimeEvents) => void
  #queue: Change[] | undefined
  #closed = false

  constructor(onListenerError: (error: unknown, name: keyof RuntimeEvents) => void) {
    this.#onListenerError = onListenerError
  }

  on<Name extends keyof RuntimeEvents>(
    name: Name,
    listener: Listener<RuntimeEvents[Name]>,
  ): () => void {
    if (!Object.hasOwn(this.#listeners, name)) {
      throw new ClientError(
        `no event is named "${name}"${suggest(name, Object.keys(noListeners()))}`,
      )
    }
    // Lists are replaced, never changed, so a listener may come or go in the middle of a round.
    const lists = this.#listeners as Record<Name, Listener<RuntimeEvents[Name]>[]>
    const entry: typeof listener = (event) => listener(event)
    lists[name] = [...lists[name], entry]
    return () => void (lists[name] = lists[name].filter((each) => each !== entry))
  }

  /** Takes over the array. Changes that a listener causes are told after those under way. */
  publish(changes: Change[]): void {
    if (this.#queue) {
      for (const change of changes) this.#queue.push(change)
      return
    }
    this.#queue = changes
    for (const change of changes) {
      this.tell(change.type, change)
      this.tell('change', change)
    }
    this.#queue = undefined
  }

  tell<Name extends keyof RuntimeEvents>(name: Name, event: RuntimeEvents[Name]): void {
    for (const listener of this.#listeners[name]) {
      try {
        const result = listener(event)
        if (result instanceof Promise) result.catch((error) => this.#onListenerError(error, name))
      } catch (error) {
        this.#onListenerError(error, name)
      }
    }
  }

  /** Collects changes from now on. Ends with the runtime, or when the signal aborts. */
  changes(signal?: AbortSignal): AsyncIterableIterator<Change> {
    let stop = (): void => {}
    const stream = new ReadableStream<Change>(
      {
        start: (controller) => {
          const off = this.on('change', (change) => {
            if ((controller.desiredSize ?? 0) > 0) return controller.enqueue(change)
            stop()
            controller.error(new Error(`the reader fell more than ${MAX_BACKLOG} changes behind`))
          })
          const end = (): void => {
            stop()
            controller.close()
          }
          stop = () => {
            off()
            this.#endings.delete(end)
            signal?.removeEventListener('abort', end)
          }
          this.#endings.add(end)
          signal?.addEventListener('abort', end)
          if (this.#closed || signal?.aborted) end()
        },
        cancel: () => stop(),
      },
      { highWaterMark: MAX_BACKLOG },
    )
    return stream.values()
  }

  close(): void {
    this.#closed = true
    for (const end of this.#endings) end()
    this.#listeners = noListeners()
  }
}

function noListeners(): Record<keyof RuntimeEvents, never[]> {
  return { source: [], report: [], group: [], change: [], error: [] }
}
