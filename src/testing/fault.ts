/** A breach of the contract, as the kit words it. */
export class Fault extends Error {
  constructor(what: string, expected: string, actual: string) {
    super(`${what}\n  expected: ${expected}\n  actual:   ${actual}`)
  }
}
