import type { Json } from '../../machines/report.ts'
import type { StoredRecord } from './store.ts'

/** Values by key. Reads come from memory; writes become durable later, in the order made. */
export interface RecordSpace {
  entries(): Iterable<[string, Json]>
  get(key: string): Json | undefined
  /** `undefined` deletes. */
  set(key: string, value: Json | undefined): void
  /** Resolves once all that has been set so far is durable. */
  saved(): Promise<void>
}

/** All of a runtime's records, and those of them that have yet to be committed. */
export class Records {
  readonly #spaces = new Map<string, Map<string, Json>>()
  readonly #unsaved = new Map<string, StoredRecord>()
  readonly #commitSoon: (() => void) | undefined
  #waiting: (() => void)[] = []

  /** @param commitSoon Called when there is something to commit. Left out where there is no store. */
  constructor(commitSoon?: () => void) {
    this.#commitSoon = commitSoon
  }

  get unsaved(): StoredRecord[] {
    return [...this.#unsaved.values()]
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
      set: (key, value) => this.#set({ space, key, value }),
      saved: () =>
        new Promise((resolve) =>
          this.#unsaved.size > 0 ? this.#waiting.push(resolve) : resolve(),
        ),
    }
  }

  /** Forgets a space, unless a store keeps it. */
  release(space: string): void {
    if (!this.#commitSoon) this.#spaces.delete(space)
  }

  markSaved(): void {
    this.#unsaved.clear()
    for (const resolve of this.#waiting.splice(0)) resolve()
  }

  #set(record: StoredRecord): void {
    const { space, key, value } = record
    const values = this.#valuesOf(space)
    const before = values.get(key)
    if (value === undefined) values.delete(key)
    else values.set(key, value)
    if (!this.#commitSoon || (value === before && typeof value !== 'object')) return
    this.#unsaved.set(JSON.stringify([space, key]), record)
    this.#commitSoon()
  }

  #valuesOf(space: string): Map<string, Json> {
    const values = this.#spaces.get(space) ?? new Map<string, Json>()
    this.#spaces.set(space, values)
    return values
  }
}
