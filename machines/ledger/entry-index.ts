import type { Entry } from './nodes.ts'

/**
 * Entries by report id. A `Map` must visit each string that it compares, which is slow once there
 * are too many for the processor's cache. So this one goes by a number drawn from the id.
 */
export class EntryIndex {
  readonly #byLot = new Map<number, Entry>()
  /** The few whose number was taken. */
  readonly #others = new Map<string, Entry>()

  get(id: string): Entry | undefined {
    const entry = this.#byLot.get(lotOf(id))
    return entry?.report.id === id ? entry : this.#others.get(id)
  }

  add(entry: Entry): void {
    const lot = lotOf(entry.report.id)
    if (this.#byLot.has(lot)) this.#others.set(entry.report.id, entry)
    else this.#byLot.set(lot, entry)
  }

  delete({ report: { id } }: Entry): void {
    if (!this.#others.delete(id)) this.#byLot.delete(lotOf(id))
  }

  /** In no particular order. */
  all(): Entry[] {
    return [...this.#byLot.values(), ...this.#others.values()]
  }
}

/** The FNV-1a hash of an id. */
export function lotOf(id: string): number {
  let hash = 0x811c9dc5
  for (let index = 0; index < id.length; index++) {
    hash = Math.imul(hash ^ id.charCodeAt(index), 0x01000193)
  }
  return hash
}
