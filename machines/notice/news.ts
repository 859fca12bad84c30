import type { NewsKind, NoticeStep } from '../notice-machine.ts'
import type { Shaking } from '../place.ts'
import type { HeldReport } from '../report.ts'
import type { Interest } from './interest.ts'
import type { GroupRecord, Measures, ToldArea } from './record.ts'
import type { Situation, UnitCoverage } from './situation.ts'

/** What the assessment of one group for one rule goes by. */
export interface Assessment {
  interest: Interest
  situation: Situation
  /** The rule's records on this group. The assessment brings them up to date. */
  records: GroupRecord
  now: number
  /** Whether an occurrence is too old to be news, was there before anyone listened, or neither. */
  ageOf: (report: HeldReport) => 'old' | 'history' | 'fresh'
  /** What the rule has told of the same warning as issued earlier under another identifier. */
  toldAsReissue: (coverage: UnitCoverage) => readonly ToldArea[]
  /** Whether another group keeps the matter in force in these areas, and if the rule has told that. */
  inForceElsewhere: (
    matter: string,
    areas: readonly ToldArea[],
  ) => 'no' | 'untold' | { told: UnitCoverage[] }
}

/** Something to tell. */
export interface News {
  kind: NewsKind
  /** The report that caused it, and its unit. */
  report: HeldReport
  unit: string
  /** Absent for an occurrence. */
  matter?: string
  /** The areas that it is news for, the gravest first. */
  areas: UnitCoverage[]
  /** What the subscriber knew of those areas, or of those that have ended. */
  before: ToldArea[]
  /** What holds for this rule; for an ending, what held. */
  severity: number | undefined
  shaking?: Shaking | undefined
  /** For an occurrence that was told before, how large it was then. */
  earlier?: Measures | undefined
  /** For an occurrence that has ended, where it was said to be. */
  location?: string | undefined
}

/** The move of one notice. */
export interface Outcome {
  /** Absent for the occurrence. */
  matter?: string
  step: NoticeStep
  news: News | undefined
}
