/**
 * Carries bulk data in an actor's event without showing it to inspectors, which copy every event
 * and may send it to a third party. It serialises, clones and prints as an empty object.
 */
export class Sealed<Value = unknown> {
  #value: Value | undefined

  constructor(value: Value) {
    this.#value = value
  }

  /**
   * Takes the value out, and leaves the envelope empty. A closure of XState's keeps every event
   * alive until the next full garbage collection, and a batch must not stay with it.
   */
  static take<Value>(sealed: Sealed<Value>): Value | undefined {
    const value = sealed.#value
    sealed.#value = undefined
    return value
  }
}
