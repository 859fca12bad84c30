import type { SourceStatus } from '../../actors/source-actor.ts'
import type { GroupOutline } from '../../machines/group.ts'
import type { HeldReport } from '../../machines/report.ts'

/** What every notification has. */
export interface NotificationBase {
  /** The same in every delivery of this notification. */
  id: string
  at: string
  /** One line of plain text. A drill or a test says so first. */
  title: string
  /** A few lines of plain text. */
  text: string
  /** Set when `replay --send` sends it: it is about the past. */
  replay?: boolean
  /** The name of the rule's place. */
  place?: string
  /** The severity that holds for this rule. For a warning it is never that of the quake behind it. */
  severity?: number
  /** A warning in force, its ending, or strong shaking. It is sent ahead of other notifications. */
  urgent?: boolean
  /** Where to read more. */
  url?: string
  /** The names of the areas that it is about. */
  areas?: string[]
}

/** News of a group. A digest of several groups carries the most severe of them. */
export interface GroupNotification extends NotificationBase {
  kind: 'new' | 'escalated' | 'eased' | 'lifted' | 'retracted' | 'digest'
  group: GroupOutline
  /** The report that caused it, without its geometry, which can be very large. */
  report: HeldReport
}

/** News of a source. */
export interface SourceNotification extends NotificationBase {
  kind: 'deaf' | 'recovered'
  source: SourceStatus
}

/** What a rule sends. */
export type Notification = GroupNotification | SourceNotification
