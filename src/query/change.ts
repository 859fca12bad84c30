import type { SourceStatus } from '../../actors/source-actor.ts'
import type { GroupChange, ReportChange } from '../../machines/group.ts'

/** A source has another state, or its messages have become readable or unreadable. */
export interface SourceChange extends SourceStatus {
  type: 'source'
  /** It has been taken away, and snapshots no longer list it. */
  removed?: boolean
}

/** Applied in order to a snapshot, changes give the next snapshot. */
export type Change = SourceChange | ReportChange | GroupChange
