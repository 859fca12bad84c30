/** How large an occurrence is for a rule, and which of its measures has risen. */
import { higher, severityOf, WARNING_SEVERITY } from '../area.ts'
import type { Shaking } from '../place.ts'
import type { HeldReport } from '../report.ts'
import { shakingSeverity } from '../shaking/index.ts'
import { classFloor } from '../shaking/scales.ts'
import { compareAccuracy, magnitudeOf } from '../summary.ts'
import { byGravity } from '../in-force.ts'
import { atLeast, higherLevel, isLevelAbove, isStepAbove } from './grade.ts'
import { allows, isDoubtful, isGraveEnough, isLocal, selects, selectsReport } from './interest.ts'
import type { Interest } from './interest.ts'
import { shakingFor } from './local-shaking.ts'
import type { Assessment } from './news.ts'
import { warningNoticesOf, type Measures } from './record.ts'
import { isPublicWarning, type Situation, type UnitCoverage } from './situation.ts'

/** One report's part in an occurrence that a rule selects. */
export interface Sighting {
  report: HeldReport
  unit: string
  areas: UnitCoverage[]
  measures: Measures
  severity: number | undefined
  shaking?: Shaking
}

/** From JMA 5- or MMI 6 on, shaking does damage. */
export const STRONG_SEVERITY = 0.75

/** What a rule sees of a group besides its warnings, the best report first. Empty if too small. */
export function sightingsOf(assessment: Assessment): Sighting[] {
  const { interest, situation } = assessment
  const { minMagnitude, minSeverity } = interest.when
  const sightings = situation.occurrences.flatMap((each) => sight(assessment, each) ?? [])
  const felt = isLocal(interest.when) ? sightShaking(interest, situation) : undefined
  if (felt) sightings.push(felt)

  const magnitude = highest(sightings.map(({ report }) => magnitudeOf(report)))
  const isLargeEnough =
    atLeast(magnitude ?? situation.group.summary.magnitude, minMagnitude) &&
    atLeast(highest(sightings.map(({ severity }) => severity)), minSeverity)
  return isLargeEnough ? sightings.sort(byImportance) : []
}

export function joinMeasures(all: readonly Measures[]): Measures {
  const [first = {}, ...rest] = all
  return rest.reduce(
    (a, b) => ({
      magnitude: higher(a.magnitude, b.magnitude),
      magnitudeSeverity: higher(a.magnitudeSeverity, b.magnitudeSeverity),
      intensitySeverity: higher(a.intensitySeverity, b.intensitySeverity),
      severity: higher(a.severity, b.severity),
      shaking: higher(a.shaking, b.shaking),
      level: higherLevel(a.level, b.level),
      warnedAreas: a.warnedAreas
        ? [...new Set([...a.warnedAreas, ...(b.warnedAreas ?? [])])]
        : b.warnedAreas,
    }),
    first,
  )
}

/** Whether a report makes an occurrence worse than it was told to be. */
export function hasRisen({ measures, shaking }: Sighting, told: Measures, step: number): boolean {
  if (isLevelAbove(measures.level, told.level)) return true
  if (measures.warnedAreas?.some((id) => !told.warnedAreas?.includes(id))) return true
  if (shaking) {
    if (told.shaking === undefined) return true
    return classFloor(shaking).value > told.shaking && shakingSeverity(shaking) >= STRONG_SEVERITY
  }
  // A first value is news only if it says more than all that was told.
  const gravest = highest([told.magnitudeSeverity, told.intensitySeverity, told.severity]) ?? 0
  const rises = (name: 'magnitudeSeverity' | 'intensitySeverity' | 'severity'): boolean =>
    isStepAbove(measures[name], told[name] ?? gravest)
  return (
    (told.magnitude !== undefined && atLeast(measures.magnitude, told.magnitude + step)) ||
    (told.intensitySeverity === undefined &&
      atLeast(measures.intensitySeverity, STRONG_SEVERITY)) ||
    rises('magnitudeSeverity') ||
    rises('intensitySeverity') ||
    rises('severity')
  )
}

export function highest(values: readonly (number | undefined)[]): number | undefined {
  return values.reduce(higher, undefined)
}

function sight(
  { interest, situation, records }: Assessment,
  { report, unit, coverages }: Situation['occurrences'][number],
): Sighting | undefined {
  const { when } = interest
  const isQuake = report.hazard === 'earthquake'
  if (!selectsReport(when, report) || (isQuake && isLocal(when))) return undefined
  const areas = coverages.filter(
    (each) => selects(interest, each, situation) && isWorthTelling(interest, each),
  )
  if (areas.length === 0) return undefined
  if (isQuake) {
    return {
      report,
      unit,
      areas: areas.filter(isPublicWarning),
      measures: quakeMeasures(report, areas),
      severity: severityOf(report),
    }
  }

  const severity = isLocal(when) ? highest(areas.map((each) => each.severity)) : severityOf(report)
  // Arrival times and readings that go with a warning add nothing, unless they are graver than it.
  const warnings = warningNoticesOf(records).filter(({ hazard }) => hazard === report.hazard)
  const peak = highest(warnings.map((each) => each.peak)) ?? WARNING_SEVERITY
  if (warnings.length > 0 && !isStepAbove(severity, peak)) return undefined
  const magnitude = when.minMagnitude === undefined ? undefined : magnitudeOf(report)
  return { report, unit, areas, measures: { magnitude, severity }, severity }
}

/** A statement is told only to a rule that asks for so little, or for the quake that it is about. */
function isWorthTelling({ when }: Interest, { report, level, severity }: UnitCoverage): boolean {
  const { minLevel, minMagnitude, minSeverity = WARNING_SEVERITY } = when
  if (isLevelAbove(minLevel, level ?? 'statement')) return false
  if (minLevel === 'statement' || minSeverity < WARNING_SEVERITY) return true
  if (isLocal(when)) return level !== 'statement' && atLeast(severity, WARNING_SEVERITY)
  return level !== 'statement' || report.hazard === 'earthquake' || minMagnitude !== undefined
}

function quakeMeasures(report: HeldReport, areas: UnitCoverage[]): Measures {
  const measures: Measures = { magnitude: magnitudeOf(report) }
  for (const { type, severity } of report.properties ?? []) {
    const name = type.startsWith('intensity')
      ? 'intensitySeverity'
      : type === 'magnitude'
        ? 'magnitudeSeverity'
        : 'severity'
    measures[name] = higher(measures[name], severity)
  }
  const warned = areas.filter(isPublicWarning)
  if (warned.length === 0) return measures
  return { ...measures, level: 'warning', warnedAreas: warned.map(({ areaId }) => areaId) }
}

function sightShaking(interest: Interest, situation: Situation): Sighting | undefined {
  const { when } = interest
  if (!allows(when.hazard, 'earthquake') || !allows(when.matter, 'earthquake')) return undefined
  const shaking = shakingFor(interest, situation)
  const source = shaking && situation.quakeReports().find(({ id }) => id === shaking.reportId)
  if (!shaking || !source) return sightDoubtfulWarning(interest, situation)
  // An intensity can come from a report that a relay's list without regions has since covered.
  const { report, unit } = situation.coverages.find((each) => each.report === source) ??
    situation.occurrences[0] ?? { report: source, unit: undefined }
  if (unit === undefined) return undefined
  const isWarned = situation.earlyWarnings.some((each) => selects(interest, each, situation))
  const level = isWarned ? 'warning' : undefined
  if (isLevelAbove(when.minLevel, level ?? 'statement')) return undefined
  const measures = { magnitude: magnitudeOf(report), shaking: shaking.value, level } as const
  const areas = situation.coverages.filter(
    (each) => each.report === report && each.area?.name === shaking.area && each.area !== undefined,
  )
  return { report, unit, areas, measures, severity: shakingSeverity(shaking), shaking }
}

/** A place whose region is not known is told of grave early warnings, wherever they are for. */
function sightDoubtfulWarning(interest: Interest, situation: Situation): Sighting | undefined {
  const areas = situation.earlyWarnings
    .filter((each) => isDoubtful(interest, each) && selects(interest, each, situation))
    .filter((each) => isGraveEnough(interest, each, situation))
    .sort(byGravity)
  if (!areas[0]) return undefined
  const { report, unit, severity } = areas[0]
  return { report, unit, areas, measures: { level: 'warning' }, severity }
}

/** A warning in force leads, then the gravest, then the most accurate. */
function byImportance(a: Sighting, b: Sighting): number {
  return (
    Number(b.measures.level !== undefined) - Number(a.measures.level !== undefined) ||
    (b.severity ?? 0) - (a.severity ?? 0) ||
    compareAccuracy(b.report, a.report)
  )
}
