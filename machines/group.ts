import type { HeldReport, Hypocenter, Level, Property, Report, ReportState } from './report.ts'

/** What a group comes to: its leading report's words, with the best values of all that hold. */
export interface Summary {
  /** The id of the leading report: an ongoing one if there is any. */
  reportId: string
  title: string
  authority: string
  hazard: string
  status: NonNullable<Report['status']>
  /** Of the gravest area that is in force, where the leading report gives them. */
  matter?: string
  level?: Level
  /** The leading report's, unless some of its areas have since been covered or have run out. */
  headline?: string
  /** For a live warning, the areas where it is in force. */
  location?: string
  predicate?: string
  time?: string
  timeZone?: string
  /** The newest issue time. */
  updatedAt: string
  /** Nothing but cancellations still stands. */
  cancelled?: boolean
  hypocenter?: Hypocenter
  magnitude?: number
  /** A quake's highest. A warning's is its own: the quake behind it does not count. */
  severity?: number
  /** The best property of each type, the leading report's first. */
  properties: Property[]
}

/** The name of a unit. It takes the id of its oldest report; merged units live on as aliases. */
export interface UnitOutline {
  id: string
  aliases: string[]
}

/** Reports that revise each other. */
export interface Unit extends UnitOutline {
  /** In revision order, the latest last. */
  reports: HeldReport[]
}

/** A group without its reports. */
export interface GroupOutline {
  id: string
  /** Ids of the groups that were merged into this one. */
  aliases: string[]
  ongoing: boolean
  summary: Summary
  units: UnitOutline[]
}

/** The units about one happening. */
export interface Group extends GroupOutline {
  units: Unit[]
}

/** One thing that ties a report to its group. */
export type Link =
  | { by: 'unitKey' | 'groupKey'; type: string; id: string }
  | { by: 'hypocenter'; reportId: string; apartMs: number; apartKm: number }

/** Why a report is in its group, and what covered it. */
export interface Reasons {
  /** Empty for a report that is alone. */
  links: Link[]
  /** Report ids. Empty unless the report is covered. */
  coveredBy: string[]
}

/** A report is new, or it or one of its areas has another state. */
export interface ReportChange {
  type: 'report'
  report: HeldReport
  groupId: string
  unitId: string
  /** The state before, which is the same if only areas changed. Absent when the report is new. */
  previous?: ReportState
  /** The report was already in the feed when its source first read it. */
  history?: boolean
  /** An upgrade of its source gave a held report other content. The issuer said nothing new. */
  rewritten?: boolean
}

/** A group is new, different, or has left memory. It follows the report changes that caused it. */
export interface GroupChange {
  type: 'group'
  /** `merged` took units from other groups; `split` lost some, or is the part that left. */
  kind: 'created' | 'updated' | 'merged' | 'split' | 'removed'
  /** The other groups that its units came from. */
  from: string[]
  group: GroupOutline
  /** The ids of long-covered reports that have left memory while the group stays. */
  forgotten?: string[]
}

export type LedgerChange = ReportChange | GroupChange
