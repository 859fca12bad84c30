/** Works out why a warning that was told is no longer in force in an area. */
import { isWarning } from '../area.ts'
import { hasSurface } from '../geometry.ts'
import { isCancellation, type HeldReport } from '../report.ts'
import { compareIssue } from '../revision-order.ts'
import { isStepAbove } from './grade.ts'
import type { ToldArea } from './record.ts'
import { wasWarning, type Situation, type UnitCoverage } from './situation.ts'

export type Ending =
  /** The issuer has announced it. */
  | { kind: 'lifted' | 'withdrawn'; report: HeldReport; unit: string }
  /** It is `confirmed` if the issuer has said that it is running out. */
  | { kind: 'ranOut'; confirmed: boolean }
  | { kind: 'replaced' }
  /** It is in force as before, but the rule or its place has changed. */
  | { kind: 'deselected' }

export interface EndingQuery {
  situation: Situation
  matter: string
  hazard: string
  unit: string
  told: ToldArea
  /** The warnings that the rule selects, of matters that the subscriber has yet to hear of. */
  untold: readonly UnitCoverage[]
}

export function endingOf(query: EndingQuery): Ending {
  const { situation, matter, unit, told } = query
  const named = situation.coverages.filter(
    (each) => each.matter === matter && each.areaId === told.id,
  )
  const own = latest(named.filter((each) => each.unit === unit))
  if (!own) return whenLeftOut(query)
  if (isWarning(own)) {
    // A polygon that is drawn smaller lifts the warning for those who are now outside it.
    const isRedrawn = own.report.id !== told.reportId && hasSurface(own.geometry)
    return isRedrawn ? endedBy(own) : { kind: 'deselected' }
  }
  const lapsed = named.find((each) => each.unit === unit && wasWarning(each))
  if (!lapsed && own.area?.ended !== 'expired') return endedBy(own)

  // A warning that has run out can still be ended, but only by its own issuer.
  const { report: last } = lapsed ?? own
  const late = named.filter(
    (each) =>
      isAnnouncement(each) &&
      each.report.authority === last.authority &&
      compareIssue(each.report, last) > 0,
  )
  const announcement = latest(late)
  return announcement ? endedBy(announcement) : { kind: 'ranOut', confirmed: !lapsed }
}

/** The message that replaced the warning does not name the area, or not for this matter. */
function whenLeftOut({ situation, hazard, unit, told, untold }: EndingQuery): Ending {
  const isSuccessor = (each: UnitCoverage): boolean =>
    each.unit === unit && !isStepAbove(told.severity ?? 0, each.severity ?? told.severity ?? 0)
  if (untold.some(isSuccessor)) return { kind: 'replaced' }

  const inUnit = situation.coverages.filter((each) => each.unit === unit)
  const elsewhere = situation.coverages.filter(
    (each) =>
      isAnnouncement(each) &&
      each.report.hazard === hazard &&
      each.report.issuedAt >= told.issuedAt,
  )
  const last = latest(inUnit) ?? latest(elsewhere)
  if (!last) return { kind: 'replaced' }
  // A message without areas, or one told without them, speaks of the whole warning.
  if (!last.area || told.id === '') {
    if (isWarning(last)) return { kind: 'replaced' }
    const confirmed = last.area?.ended === 'expired'
    if (confirmed || wasWarning(last)) return { kind: 'ranOut', confirmed }
  }
  return endedBy(last)
}

function endedBy({ report, area, unit }: UnitCoverage): Ending {
  if (area?.ended === 'replaced') return { kind: 'replaced' }
  const isWithdrawn = isCancellation(report) && !report.lifted && area?.ended !== 'lifted'
  return { kind: isWithdrawn ? 'withdrawn' : 'lifted', report, unit }
}

function isAnnouncement({ report, area }: UnitCoverage): boolean {
  if (area?.ended) return area.ended !== 'expired'
  return report.lifted === true || isCancellation(report)
}

function latest(coverages: readonly UnitCoverage[]): UnitCoverage | undefined {
  let last = coverages[0]
  for (const each of coverages) if (last && compareIssue(each.report, last.report) > 0) last = each
  return last
}
