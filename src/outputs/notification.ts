import type { SourceStatus } from '../../actors/source-actor.ts'
import type { GroupOutline } from '../../machines/group.ts'
import type { HeldReport, Level } from '../../machines/report.ts'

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
  /** It is sent in the rule's quiet hours, and makes no sound where the output allows that. */
  quiet?: boolean
  /** Where to read more. */
  url?: string
  /** The names of the areas that it is about. */
  areas?: string[]
}

/** News of a group. */
export interface GroupNotification extends NotificationBase {
  kind: 'new' | 'escalated' | 'eased' | 'lifted' | 'retracted'
  group: GroupOutline
  /** The report that caused it, without its geometry, which can be very large. */
  report: HeldReport
  /** What the warning warns of, such as a tsunami or a tornado. */
  matter?: string
  level?: Level
}

/** News of a source. */
export interface SourceNotification extends NotificationBase {
  kind: 'deaf' | 'recovered'
  source: SourceStatus
}

/** Several pieces of small news in one. */
export interface DigestNotification extends NotificationBase {
  kind: 'digest'
  /** How many notifications it stands for. */
  count: number
}

/** What a rule sends. */
export type Notification = GroupNotification | SourceNotification | DigestNotification
