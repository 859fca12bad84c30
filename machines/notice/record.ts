/**
 * What a rule has told. It is stored with the unit whose report was told, so when groups merge or
 * split, each unit takes its own part along. All of it is plain JSON.
 */
import type { NoticeState } from '../notice-machine.ts'
import type { Level } from '../report.ts'

/** One area of a warning, as the subscriber knows it. */
export type ToldArea = {
  id: string
  /** For naming it in a lifting that merely leaves it out. */
  name: string | undefined
  title: string
  level: Level | undefined
  severity: number | undefined
  /** The report that last had it in force, and when that was issued. */
  reportId: string
  issuedAt: string
  /** When it runs out, or ran out. */
  until: number | undefined
  /** Its ending came while the warning went on elsewhere, so there was nothing to tell yet. */
  ended?: boolean
}

/** An area that was told, with the unit that it is recorded on. */
export type UnitArea = [unit: string, area: ToldArea]

export type WarningNotice = {
  matter: string
  hazard: string
  state: NoticeState
  /** The highest severity that it has had. Information below that is no news. */
  peak: number | undefined
  areas: ToldArea[]
}

/** How large an occurrence is. Each of these rises by itself. */
export type Measures = {
  magnitude?: number | undefined
  magnitudeSeverity?: number | undefined
  intensitySeverity?: number | undefined
  /** Of all other findings. */
  severity?: number | undefined
  /** At the rule's place, on that place's scale. */
  shaking?: number | undefined
  /** Of an early warning. */
  level?: Level | undefined
  /** The areas under a public early warning. */
  warnedAreas?: string[] | undefined
}

/** An occurrence is what happens rather than holds: a quake, an eruption, a statement. */
export type OccurrenceNotice = {
  state: NoticeState
  /** The highest that were told. */
  measures: Measures
  /** The rule's `minMagnitude` when it was told, since the rule may be edited. */
  minMagnitude?: number | undefined
  /** For naming it in a retraction, which may say no more than that. */
  location?: string | undefined
}

export type UnitRecord = {
  /** How many notifications have gone out on this unit's reports. */
  sent: number
  warnings: WarningNotice[]
  occurrence?: OccurrenceNotice | undefined
  /** The rewritings of the group's reports by upgrades that this record has been adapted to. */
  versions?: string[] | undefined
}

/** A rule's records on the units of one group, by unit id. */
export type GroupRecord = Map<string, UnitRecord>

/** When notices meet, the state that owes the subscriber most stands for all. */
const PRECEDENCE: readonly NoticeState[] = [
  'warned',
  'lapsed',
  'replaced',
  'lifted',
  'retracted',
  'noted',
]

export function jointState(notices: readonly { state: NoticeState }[]): NoticeState {
  return PRECEDENCE.find((state) => notices.some((notice) => notice.state === state)) ?? 'untold'
}

export function recordOn(records: GroupRecord, unit: string): UnitRecord {
  let record = records.get(unit)
  if (!record) records.set(unit, (record = { sent: 0, warnings: [] }))
  return record
}

export function toldAreasOf(records: GroupRecord, matter: string): UnitArea[] {
  const told: UnitArea[] = []
  for (const [unit, { warnings }] of records) {
    for (const notice of warnings) {
      if (notice.matter === matter) for (const area of notice.areas) told.push([unit, area])
    }
  }
  return told
}

export function warningNoticesOf(records: GroupRecord): WarningNotice[] {
  return [...records.values()].flatMap(({ warnings }) => warnings)
}
