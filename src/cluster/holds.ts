import type { Host } from './host.ts'

/**
 * Holds notifications back while a source is part of the way through a message. If its node dies
 * there, the hold lasts until the next node has read a message, but never for longer than the limit.
 */
export class Holds {
  readonly #host: Host
  readonly #limitMs: number
  readonly #timers = new Map<string, unknown>()

  constructor(host: Host, limitMs: number) {
    this.#host = host
    this.#limitMs = limitMs
  }

  hold(source: string, ms = this.#limitMs): void {
    const { clock } = this.#host.environment
    this.#clearTimer(source)
    this.#timers.set(
      source,
      clock.setTimeout(() => this.release(source), ms),
    )
    this.#host.intake.setReading(source, true)
  }

  release(source: string): void {
    this.#clearTimer(source)
    this.#host.intake.setReading(source, false)
  }

  /** @param reading The sources to hold, and when each last wrote. All others are released. */
  reset(reading: ReadonlyMap<string, number>): void {
    const now = this.#host.environment.clock.now()
    for (const source of this.#timers.keys()) if (!reading.has(source)) this.release(source)
    for (const [source, at] of reading) {
      if (at + this.#limitMs > now) this.hold(source, this.#limitMs - Math.max(now - at, 0))
    }
  }

  #clearTimer(source: string): void {
    if (this.#timers.has(source))
      this.#host.environment.clock.clearTimeout(this.#timers.get(source))
    this.#timers.delete(source)
  }
}
