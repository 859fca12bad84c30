/** Sorts the server's answer about a place into what the page says of it. */
import { coverageOf, isWarning } from '../../../machines/area.ts'
import { hasSurface } from '../../../machines/geometry.ts'
import type { HeldReport } from '../../../machines/report.ts'
import { isAheadOfShaking } from '../../../machines/shaking/index.ts'
import type { Impact, PlaceShaking, PlaceWarning } from '../../places/impact.ts'
import type { ShownGroup } from '../live/model.ts'

export interface Quake extends PlaceShaking {
  entry: ShownGroup | undefined
  /** The figure comes from an early warning that is still ongoing. */
  isImminent: boolean
}

export interface Situation {
  warnings: (PlaceWarning & { report: HeldReport | undefined })[]
  /** Of the last 24 hours, the imminent first and then the newest. */
  quakes: Quake[]
  /** The ids of the ongoing groups that concern the place. */
  concerning: Set<string>
  areas: string[]
  unresolved: string[]
  /** How many groups have a warning in force that says nothing of where. */
  unplaced: number
}

/** The page may know before the next answer that a report has been covered or has run out. */
export function situationOf(
  impact: Impact,
  entries: readonly ShownGroup[],
  now: number,
): Situation {
  const byId = new Map(entries.map((entry) => [entry.id, entry]))
  const reportOf = (of: { groupId: string; reportId: string }): HeldReport | undefined =>
    byId.get(of.groupId)?.reports.find(({ id }) => id === of.reportId)
  // A watch for tomorrow can be graded above a warning for now.
  const pressure = ({ onset, level }: PlaceWarning): number =>
    Number(!(Date.parse(onset ?? '') > now)) + Number(level !== 'watch')
  const warnings = impact.warnings
    .map((warning) => ({ ...warning, report: reportOf(warning) }))
    .filter(({ report, until }) => report?.state !== 'expired' && !(now > Date.parse(until ?? '')))
    .sort(
      (a, b) =>
        Number(b.status === 'actual') - Number(a.status === 'actual') || pressure(b) - pressure(a),
    )
  const quakes = impact.shaking
    .map((shaking): Quake => {
      const [entry, report] = [byId.get(shaking.groupId), reportOf(shaking)]
      const isWarned = entry?.reports.some((r) => r.state === 'ongoing' && isAheadOfShaking(r))
      const isImminent = Boolean(isWarned && (!report || isAheadOfShaking(report)))
      return { ...shaking, entry, isImminent }
    })
    .sort((a, b) => Number(b.isImminent) - Number(a.isImminent))
  const pressing = [...warnings, ...quakes.filter(({ isImminent }) => isImminent)]
  return {
    warnings,
    quakes,
    concerning: new Set(pressing.map(({ groupId }) => groupId)),
    areas: impact.areas,
    unresolved: impact.unresolved,
    unplaced: entries.filter(isUnplaced).length,
  }
}

/** A point says where a fire is, but in a tsunami bulletin it is only the epicentre. */
function isUnplaced({ ongoing, summary, reports }: ShownGroup): boolean {
  if (!ongoing || summary.status !== 'actual') return false
  const warnings = reports.flatMap(coverageOf).filter(isWarning)
  return (
    warnings.length > 0 &&
    warnings.every(({ report, area, geometry }) =>
      area?.codes?.length ? false : report.hazard === 'tsunami' ? !hasSurface(geometry) : !geometry,
    )
  )
}
