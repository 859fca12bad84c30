import type { SourceStatus } from '../../actors/source-actor.ts'
import type { Group } from '../../machines/group.ts'
import type { HeldReport } from '../../machines/report.ts'

/** How fresh the runtime's knowledge is. It comes with every answer about groups. */
export interface Freshness {
  at: string
  /**
   * Set while reports may be missing whatever the sources say: the node is catching up, or its
   * store or cluster is failing.
   */
  stale?: boolean
  sources: SourceStatus[]
}

/** The groups, ongoing first and then newest first, and the state of every source. */
export interface Snapshot extends Freshness {
  groups: Group[]
  /** The cursor of the next page, if `limit` cut this one short. */
  next?: string
}

/** One page of history, newest first. */
export interface HistoryPage {
  reports: (HeldReport & { groupId: string })[]
  /** The cursor of the next page, if there is one. */
  next?: string
}
