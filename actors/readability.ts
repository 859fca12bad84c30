/** How long a socket counts as unreadable after a single bad frame, if nothing else comes. */
const STRAY_FRAME_MS = 60_000

/** Whether what a source receives can be read. It outlives the source's runs. */
export class Readability {
  readonly #isPushed: boolean
  readonly #onChange: () => void
  readonly #missingParts = new Set<string>()
  #failuresInARow = 0
  #firstFailureAt = 0
  #unreadable = false

  /** @param isPushed The feed sends each message once, so no later poll will read it again. */
  constructor(isPushed: boolean, onChange: () => void) {
    this.#isPushed = isPushed
    this.#onChange = onChange
  }

  get unreadable(): boolean {
    return this.#unreadable
  }

  noteMessage(readable: boolean, now: number): void {
    if (this.#failuresInARow === 0) this.#firstFailureAt = now
    this.#failuresInARow = readable ? 0 : this.#failuresInARow + 1
    this.#update(now)
  }

  /** One bad frame on a quiet socket is forgiven in time. A second in a row is not. */
  noteHeartbeat(now: number): void {
    if (this.#unreadable) this.#update(now)
  }

  setMissing(part: string, missing: boolean, now: number): void {
    if (missing) this.#missingParts.add(part)
    else this.#missingParts.delete(part)
    this.#update(now)
  }

  #update(now: number): void {
    const isForgiven =
      this.#isPushed && this.#failuresInARow === 1 && now - this.#firstFailureAt >= STRAY_FRAME_MS
    const unreadable = this.#missingParts.size > 0 || (this.#failuresInARow > 0 && !isForgiven)
    if (unreadable === this.#unreadable) return
    this.#unreadable = unreadable
    this.#onChange()
  }
}
