import type { GroupOutline } from '../group.ts'
import { compareText } from '../revision-order.ts'
import { parseTime } from '../time.ts'
import type { GroupNode } from './nodes.ts'

/** A search looks among so many of the newest groups first, since most changes are to those. */
const RECENT = 16

/** A group's place in a listing: ongoing groups first, then the newest, then by id. */
export interface Rank {
  id: string
  ongoing: boolean
  /** The time of the happening, or else of the newest report. */
  timeMs: number
}

/** All groups, kept in the order of a listing, so that a page costs the same however many are held. */
export class GroupList {
  /** Both are in reverse, so that a new group usually goes at the end. */
  readonly #ongoing: GroupNode[] = []
  readonly #others: GroupNode[] = []

  get counts(): { groups: number; ongoing: number } {
    return { groups: this.#ongoing.length + this.#others.length, ongoing: this.#ongoing.length }
  }

  /** In listing order. */
  *[Symbol.iterator](): Generator<GroupNode> {
    yield* this.list(true)
    yield* this.list(false)
  }

  has(group: GroupNode): boolean {
    return !Number.isNaN(group.timeMs)
  }

  delete(group: GroupNode): void {
    if (!this.has(group)) return
    const list = this.#listOf(group)
    list.splice(countAfter(list, group), 1)
    group.timeMs = NaN
  }

  /** Adds a group, or moves it, to the place that its outline gives it. */
  rank(group: GroupNode, { ongoing, summary }: GroupOutline): void {
    const timeMs = parseTime(summary.time ?? summary.updatedAt)
    if (group.ongoing === ongoing && group.timeMs === timeMs) return
    this.delete(group)
    group.ongoing = ongoing
    group.timeMs = timeMs
    const list = this.#listOf(group)
    const index = countAfter(list, group)
    if (index === list.length) list.push(group)
    else list.splice(index, 0, group)
  }

  /** The ongoing groups or the others, in listing order, from the one that follows `after`. */
  *list(ongoing: boolean, after?: Rank): Generator<GroupNode> {
    if (ongoing && after?.ongoing === false) return
    const list = ongoing ? this.#ongoing : this.#others
    const end = after?.ongoing === ongoing ? countAfter(list, after) : list.length
    for (let index = end - 1; index >= 0; index--) yield list[index] as GroupNode
  }

  #listOf({ ongoing }: GroupNode): GroupNode[] {
    return ongoing ? this.#ongoing : this.#others
  }
}

/** How many of a list's groups come after a rank. */
function countAfter(list: readonly Rank[], { timeMs, id }: Rank): number {
  const isAfter = (index: number): boolean => {
    const other = list[index] as Rank
    return (timeMs - other.timeMs || compareText(other.id, id)) > 0
  }
  let high = list.length
  let low = high > RECENT && isAfter(high - RECENT) ? high - RECENT : 0
  while (low < high) {
    const middle = (low + high) >>> 1
    if (isAfter(middle)) low = middle + 1
    else high = middle
  }
  return low
}
