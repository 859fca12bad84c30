import TinyQueue from 'tinyqueue'
import type { GroupNode } from './nodes.ts'

/** Knows which groups have been idle for long enough to leave memory. */
export class Retention {
  readonly #queue = new TinyQueue<{ at: number; group: GroupNode }>([], (a, b) => a.at - b.at)
  readonly #retentionMs: number

  constructor(retentionMs: number) {
    this.#retentionMs = retentionMs
  }

  /** When the next group may be idle. It is due once that has passed. */
  get next(): number {
    return this.#queue.peek()?.at ?? Infinity
  }

  /** Call it whenever a group changes. One that has only become busier keeps its place in line. */
  plan(group: GroupNode): void {
    const at = this.#idleAt(group)
    if (at >= group.reviewAt) return
    group.reviewAt = at
    this.#queue.push({ at, group })
  }

  /** Each idle group is given once, and not again until it is planned anew. */
  takeIdle(now: number): GroupNode[] {
    const idle: GroupNode[] = []
    for (let due = this.#queue.peek(); due && due.at < now; due = this.#queue.peek()) {
      this.#queue.pop()
      const { at, group } = due
      if (at !== group.reviewAt) continue
      group.reviewAt = Infinity
      if (this.#idleAt(group) < now) idle.push(group)
      else this.plan(group)
    }
    return idle
  }

  #idleAt({ families }: GroupNode): number {
    let busyUntil = -Infinity
    for (const family of families) busyUntil = Math.max(busyUntil, family.busyUntil)
    return busyUntil + this.#retentionMs
  }
}
