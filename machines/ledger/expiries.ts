import TinyQueue from 'tinyqueue'
import type { HeldReport, Report } from '../report.ts'
import { NONE } from './nodes.ts'

/** Knows which reports the passing of time may have changed. */
export class Expiries {
  readonly #queue = new TinyQueue<{ at: number; id: string }>([], (a, b) => a.at - b.at)
  readonly #held: () => Iterable<{ report: HeldReport }>
  #lastPassed = -Infinity

  constructor(held: () => Iterable<{ report: HeldReport }>) {
    this.#held = held
  }

  /** The next expiry. It is due once it has passed. */
  get next(): number {
    return this.#queue.peek()?.at ?? Infinity
  }

  plan(report: HeldReport, now: number): void {
    for (const at of expiriesOf(report)) {
      if (at >= now) this.#queue.push({ at, id: report.id })
      else this.#lastPassed = Math.max(this.#lastPassed, at)
    }
  }

  /** The ids of the reports to assess anew. */
  takeDue(now: number): string[] {
    if (now <= this.#lastPassed) return this.#rewind(now)
    const ids: string[] = []
    for (let due = this.#queue.peek(); due && due.at < now; due = this.#queue.peek()) {
      this.#queue.pop()
      this.#lastPassed = Math.max(this.#lastPassed, due.at)
      ids.push(due.id)
    }
    return ids
  }

  /** The clock was set back past an expiry, so every expiry is planned and assessed anew. */
  #rewind(now: number): string[] {
    while (this.#queue.length > 0) this.#queue.pop()
    this.#lastPassed = -Infinity
    const reports = [...this.#held()]
      .map(({ report }) => report)
      .filter((report) => expiriesOf(report).length > 0)
    for (const report of reports) this.plan(report, now)
    return reports.map(({ id }) => id)
  }
}

/** When the last part of a report runs out, or `-Infinity` if no part has an end. */
export function lastExpiryOf(report: Report): number {
  return expiriesOf(report).reduce((a, b) => Math.max(a, b), -Infinity)
}

/** The times at which a report or one of its areas runs out, each once. */
function expiriesOf({ invalidatedAt, areas }: Report): readonly number[] {
  if (!areas?.length) return invalidatedAt === undefined ? NONE : [Date.parse(invalidatedAt)]
  const ends = new Set(areas.map(({ until }) => until ?? invalidatedAt))
  return [...ends].filter((end) => end !== undefined).map(Date.parse)
}
