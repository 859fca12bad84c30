import { setTimeout as sleep } from 'node:timers/promises'

/** A busy source's commits are at least this far apart. A warning may have to wait for one. */
const GAP_MS = 5

/**
 * Decides whose reports are committed at once and whose share a commit. It paces disk writes, so
 * it goes by real time and not by the runtime's clock.
 */
export class CommitPace {
  /** The sources with reports that wait for a commit. */
  #waiting = new Set<string>()
  /** Those whose reports were in the last commit that had any, and when that was. */
  #last = { sources: new Set<string>(), at: -Infinity }
  #gapBeganAt = -Infinity
  #overtakenAt = -Infinity
  #rest: Promise<void> | undefined

  /** How long what is not urgent has yet to wait. */
  get waitMs(): number {
    return this.#gapBeganAt + GAP_MS - performance.now()
  }

  /** Notes that a source's reports wait. Returns whether they are urgent, as a quiet source's are. */
  noteWaiting(source: string): boolean {
    this.#waiting.add(source)
    return !this.#last.sources.has(source)
  }

  noteCommit(): void {
    const at = (this.#gapBeganAt = performance.now())
    if (this.#waiting.size === 0) return
    this.#last = { sources: this.#waiting, at }
    this.#waiting = new Set()
  }

  /** Whether a source's waiting reports get a commit of their own. One quiet source's do in each gap. */
  takeLead(source: string): boolean {
    if (!this.#waiting.has(source)) return false
    const now = performance.now()
    const isBusy = this.#last.sources.has(source) && now - this.#last.at < 2 * GAP_MS
    if (isBusy || now - this.#overtakenAt < GAP_MS) return false
    this.#overtakenAt = now
    return true
  }

  /** A source has overtaken the others. They rest for a gap, in which what it caused can be sent. */
  noteOvertaking(source: string): void {
    this.#waiting.delete(source)
    this.#gapBeganAt = performance.now()
    this.#rest ??= sleep(GAP_MS).then(() => (this.#rest = undefined))
  }

  /** What a source has to wait for before it reads on, if anything. */
  restOf(source: string): Promise<void> | undefined {
    return this.#last.sources.has(source) ? this.#rest : undefined
  }
}
