import type { Clock } from './clock.ts'

interface Timer {
  at: number
  callback: () => void
}

/** A clock that moves only when told, and steps from timer to timer on the way. */
export class ManualClock implements Clock {
  readonly #timers = new Set<Timer>()
  #elapsed = 0
  #epoch: number

  /** @param start Milliseconds since 1970, or an ISO 8601 time. */
  constructor(start: number | string = 0) {
    this.#epoch = new Date(start).getTime()
  }

  /** How long each waiting timer has left, soonest first. */
  get pending(): number[] {
    return [...this.#timers].map(({ at }) => at - this.#elapsed).sort((a, b) => a - b)
  }

  now(): number {
    return this.#epoch + this.#elapsed
  }

  setTimeout(callback: () => void, ms: number): unknown {
    const timer = { at: this.#elapsed + Math.max(0, ms), callback }
    this.#timers.add(timer)
    return timer
  }

  clearTimeout(timer: unknown): void {
    this.#timers.delete(timer as Timer)
  }

  /** Lets time pass. Each timer fires at its own time, those set along the way too. */
  advance(ms: number): void {
    const target = this.#elapsed + ms
    for (let timer = this.#next(); timer && timer.at <= target; timer = this.#next()) {
      this.#timers.delete(timer)
      this.#elapsed = timer.at
      timer.callback()
    }
    this.#elapsed = target
  }

  /** Sets the time of day, as an operator might. Timers do not notice. */
  set(time: number | string): void {
    this.#epoch = new Date(time).getTime() - this.#elapsed
  }

  #next(): Timer | undefined {
    let next: Timer | undefined
    for (const timer of this.#timers) if (!next || timer.at < next.at) next = timer
    return next
  }
}
