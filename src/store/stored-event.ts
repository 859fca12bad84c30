/**
 * An event that stays in the store until someone asks for it. Few ever are, and reading them all
 * would take much of a restart's time and memory.
 */
export class StoredEvent {
  readonly #read: (seq: number) => unknown
  readonly #seq: number

  /** @param seq That of a report which was made from it. */
  constructor(read: (seq: number) => unknown, seq: number) {
    this.#read = read
    this.#seq = seq
  }

  /** An event as the feed published it, wherever it is kept. */
  static unwrap(event: unknown): unknown {
    return event instanceof StoredEvent ? event.toJSON() : event
  }

  /** Gives nothing once the store has closed. */
  toJSON(): unknown {
    return this.#read(this.#seq)
  }
}
