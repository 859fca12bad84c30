/**
 * Carries bulk data in an actor's event without showing it to inspectors, which copy every event
 * and may send it to a third party. It serialises, clones and prints as an empty object.
 */
export class Sealed<Value = unknown> {
  readonly #value: Value

  constructor(value: Value) {
    this.#value = value
  }

  static open<Value>(sealed: Sealed<Value>): Value {
    return sealed.#value
  }
}
