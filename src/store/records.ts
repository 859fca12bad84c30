import type { RecordWrites, StoredRecord } from '../../actors/batch.ts'
import { itemError, messageOf } from '../../actors/errors.ts'
import type { Checkpoint } from '../../actors/worker.ts'
import type { Json } from '../../machines/report.ts'

/** Values by key. Reads come from memory; writes become durable later, in the order made. */
export interface RecordSpace {
  entries(): Iterable<[string, Json]>
  get(key: string): Json | undefined
  /** `undefined` deletes. */
  set(key: string, value: Json | undefined): void
  /** Resolves once all that has been set so far is durable. */
  saved(): Promise<void>
}

/** How records get to a store. */
export interface Persistence {
  /** Asks for a commit. It is urgent when someone is waiting for it. */
  commitSoon(isUrgent: boolean): void
  onBadCheckpoint(source: string, error: Error): void
}

const CHECKPOINT = 'source '

/** All of a runtime's records, and those of them that have yet to be committed. */
export class Records {
  readonly #spaces = new Map<string, Map<string, Json>>()
  /** By space, the keys that have been set since the last commit. */
  readonly #unsaved = new Map<string, Set<string>>()
  readonly #persistence: Persistence | undefined
  /** Who waits for the unsaved records, and who for the last ones that were taken. */
  #waiting: (() => void)[] = []
  #waitingForTaken: (() => void)[] | undefined

  /** @param persistence Left out where there is no store. */
  constructor(persistence?: Persistence) {
    this.#persistence = persistence
  }

  /** Whether anyone waits for records that are not yet on their way to the store. */
  get isAwaited(): boolean {
    return this.#waiting.length > 0
  }

  load(records: Iterable<StoredRecord>): void {
    for (const { space, key, value } of records) {
      if (value !== undefined) this.#valuesOf(space).set(key, value)
    }
  }

  space(space: string): RecordSpace {
    return {
      entries: () => this.#spaces.get(space) ?? [],
      get: (key) => this.#spaces.get(space)?.get(key),
      set: (key, value) => this.#set(space, key, value),
      saved: () => new Promise((resolve) => this.#whenSaved(resolve)),
    }
  }

  checkpoint(source: string): Checkpoint {
    const space = this.space(CHECKPOINT + source)
    // An extension in JavaScript may pass any key, and the store takes only text.
    return {
      get: (key: unknown) => space.get(String(key)),
      set: (key: unknown, value) => space.set(String(key), value),
    }
  }

  /** Forgets a source's checkpoint, unless a store keeps it. */
  releaseCheckpoint(source: string): void {
    if (!this.#persistence) this.#spaces.delete(CHECKPOINT + source)
  }

  /** Hands over the unsaved records, for a commit. */
  takeWrites(which: 'all' | 'no checkpoints'): RecordWrites | undefined {
    const records: StoredRecord[] = []
    for (const [space, keys] of this.#unsaved) {
      if (which !== 'all' && space.startsWith(CHECKPOINT)) continue
      const values = this.#valuesOf(space)
      for (const key of keys) records.push(this.#storable({ space, key, value: values.get(key) }))
      this.#unsaved.delete(space)
    }
    if (records.length === 0) return undefined
    const waiting = (this.#waitingForTaken = this.#waiting)
    this.#waiting = []
    const onSaved = (): void => {
      if (this.#waitingForTaken === waiting) this.#waitingForTaken = undefined
      for (const resolve of waiting) resolve()
    }
    return { records, onSaved }
  }

  #whenSaved(resolve: () => void): void {
    if (this.#unsaved.size > 0) {
      this.#waiting.push(resolve)
      this.#persistence?.commitSoon(true)
    } else if (this.#waitingForTaken) {
      this.#waitingForTaken.push(resolve)
    } else {
      resolve()
    }
  }

  /**
   * A checkpoint that is not JSON would fail every commit, and so hold up every source. It is
   * deleted instead: an outdated one could make its source skip something after a restart.
   */
  #storable(record: StoredRecord): StoredRecord {
    const { space, key, value } = record
    if (value === undefined || !space.startsWith(CHECKPOINT)) return record
    try {
      return { space, key, value: JSON.parse(JSON.stringify(value)) as Json }
    } catch (cause) {
      const error = itemError(
        `checkpoint "${key}"`,
        `not saved, as it is not JSON: ${messageOf(cause)}`,
      )
      queueMicrotask(() =>
        this.#persistence?.onBadCheckpoint(space.slice(CHECKPOINT.length), error),
      )
      return { space, key, value: undefined }
    }
  }

  #set(space: string, key: string, value: Json | undefined): void {
    const values = this.#valuesOf(space)
    const before = values.get(key)
    if (value === undefined) values.delete(key)
    else values.set(key, value)
    if (!this.#persistence || (value === before && typeof value !== 'object')) return
    this.#unsaved.set(space, (this.#unsaved.get(space) ?? new Set()).add(key))
    this.#persistence.commitSoon(false)
  }

  #valuesOf(space: string): Map<string, Json> {
    const values = this.#spaces.get(space) ?? new Map<string, Json>()
    this.#spaces.set(space, values)
    return values
  }
}
