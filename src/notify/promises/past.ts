import { coverageOf, isWarning, type Coverage } from '../../../machines/area.ts'
import type { Group } from '../../../machines/group.ts'
import type { HeldReport } from '../../../machines/report.ts'
import type { GroupNotification } from '../../outputs/notification.ts'
import {
  endOf,
  idsIn,
  isDanger,
  isLiveQuake,
  issueOf,
  names,
  reaches,
  reportsIn,
  wasInForce,
} from './terms.ts'

/** How things stood once the sources were between messages. */
export interface Moment {
  now: number
  /** With all their reports. */
  groups: Group[]
  /** What the rule sent since the moment before. */
  sent: GroupNotification[]
  /** What the rule asked for. Default: everything that is no drill or test. */
  rule?: Subscription
}

export interface Subscription {
  /** Area codes. A rule that has them is told of no quakes here. */
  area?: string[]
  minSeverity?: number
  minMagnitude?: number
}

interface Sent extends GroupNotification {
  moment: number
}

const HOUR_MS = 3_600_000

/** Questions about the history, each answered by looking through all of it. */
export class Past {
  readonly moments: readonly Moment[]
  readonly last: number
  readonly present: Moment
  readonly sent: Sent[]

  constructor(moments: readonly Moment[]) {
    this.moments = moments
    this.last = moments.length - 1
    this.present = moments[this.last] as Moment
    this.sent = moments.flatMap(({ sent }, moment) => sent.map((each) => ({ ...each, moment })))
  }

  groupOf({ id }: HeldReport, moment: number): Group {
    return this.moments[moment]?.groups.find((group) => idsIn(group).has(id)) as Group
  }

  isNew({ id }: HeldReport): boolean {
    return !this.moments[this.last - 1]?.groups.some((group) => idsIn(group).has(id))
  }

  ruleChanged(): boolean {
    return new Set(this.moments.map(({ rule }) => JSON.stringify(rule))).size > 1
  }

  /** The ids of the reports that have ever been in a group with this one's, or repeat one of them. */
  related(group: Group): Set<string> {
    const ids = idsIn(group)
    const issues = new Set(reportsIn(group).map(issueOf))
    for (let size = 0; size < ids.size;) {
      size = ids.size
      for (const other of this.moments.flatMap(({ groups }) => groups)) {
        const reports = reportsIn(other)
        if (!reports.some((each) => ids.has(each.id) || (each.areas && issues.has(issueOf(each)))))
          continue
        for (const each of reports) {
          ids.add(each.id)
          issues.add(issueOf(each))
        }
      }
    }
    return ids
  }

  hasReissue(group: Group): boolean {
    const issues = new Set(
      reportsIn(group)
        .filter(({ areas }) => areas)
        .map(issueOf),
    )
    return this.present.groups.some(
      (other) => other !== group && reportsIn(other).some((each) => issues.has(issueOf(each))),
    )
  }

  /** Whether there was a moment when a report's unit had no quake left that held. */
  gaveWay({ id }: HeldReport): boolean {
    return this.moments
      .flatMap(({ groups }) => groups.flatMap(({ units }) => units))
      .some(({ reports }) => reports.some((each) => each.id === id) && !reports.some(isLiveQuake))
  }

  quakesAt(moment: number, report: HeldReport): HeldReport[] {
    return reportsIn(this.groupOf(report, moment)).filter(isLiveQuake)
  }

  /** The areas of some reports that were not covered at a moment. */
  areasAt(moment: number, ids: ReadonlySet<string>): Coverage[] {
    return (this.moments[moment]?.groups ?? [])
      .flatMap((group) => this.selected(group, moment))
      .filter(({ report, state }) => ids.has(report.id) && state !== 'covered')
  }

  selected(group: Group, moment: number): Coverage[] {
    const codes = this.moments[moment]?.rule?.area
    return reportsIn(group)
      .filter(({ status = 'actual' }) => status === 'actual')
      .flatMap(coverageOf)
      .filter(({ area }) => !codes || area?.codes?.some((code) => codes.includes(code)))
  }

  wanted(group: Group, moment: number): Coverage[] {
    const { minSeverity, minMagnitude } = this.moments[moment]?.rule ?? {}
    if (minMagnitude !== undefined && !((group.summary.magnitude ?? NaN) >= minMagnitude)) return []
    return this.selected(group, moment).filter(
      (each) =>
        isWarning(each) && (minSeverity === undefined || (each.severity ?? NaN) >= minSeverity),
    )
  }

  /**
   * Whether the subscriber was told of an area at its grade by some moment, on one of some reports,
   * and it has held ever since, but for lapses of under an hour. `surely` asks for a notification
   * that leaves no doubt: one that has just this grade, on a report whose unit has carried it since.
   */
  knows(area: Coverage, ids: ReadonlySet<string>, until: number, surely = false): boolean {
    const isSame = (each: Coverage): boolean =>
      each.matter === area.matter && each.areaId === area.areaId && reaches(each, area, !surely)
    const stands = (moment: number, among: ReadonlySet<string>): boolean => {
      const now = this.moments[moment + 1]?.now ?? this.present.now
      return this.areasAt(moment, among).some(
        (each) =>
          isSame(each) &&
          wasInForce(each) &&
          ((!surely && isWarning(each)) || now - endOf(each) <= HOUR_MS),
      )
    }
    return this.sent.some((told) => {
      if (told.moment > until || !ids.has(told.report.id) || !isDanger(told)) return false
      if (told.matter !== area.matter || !names(told, area) || !reaches(told, area, false))
        return false
      const unit = this.groupOf(told.report, this.last).units.find(({ reports }) =>
        reports.some(({ id }) => id === told.report.id),
      )
      const among = surely ? new Set(unit?.reports.map(({ id }) => id)) : ids
      for (let moment = told.moment; moment <= until; moment++)
        if (!stands(moment, among)) return false
      return true
    })
  }
}
