import type { Clock } from '../../../actors/clock.ts'
import type { NodeParts } from '../member.ts'

/**
 * Holds notifications back while a source is part of the way through a message. If its node dies
 * there, the hold lasts until the next node has read a message, but never for longer than the limit.
 */
export class NotificationGate {
  readonly #clock: Clock
  readonly #intake: NodeParts['intake']
  readonly #limitMs: number
  readonly #timers = new Map<string, unknown>()

  constructor(clock: Clock, intake: NodeParts['intake'], limitMs: number) {
    this.#clock = clock
    this.#intake = intake
    this.#limitMs = limitMs
  }

  hold(source: string, ms = this.#limitMs): void {
    this.#clearTimer(source)
    this.#timers.set(
      source,
      this.#clock.setTimeout(() => this.release(source), ms),
    )
    this.#intake.setReading(source, true)
  }

  release(source: string): void {
    this.#clearTimer(source)
    this.#intake.setReading(source, false)
  }

  /** @param reading The sources to hold, and when each last wrote. All others are released. */
  reset(reading: ReadonlyMap<string, number>): void {
    const now = this.#clock.now()
    for (const source of this.#timers.keys()) if (!reading.has(source)) this.release(source)
    for (const [source, at] of reading) {
      if (at + this.#limitMs > now) this.hold(source, this.#limitMs - Math.max(now - at, 0))
    }
  }

  #clearTimer(source: string): void {
    if (this.#timers.has(source)) this.#clock.clearTimeout(this.#timers.get(source))
    this.#timers.delete(source)
  }
}
