/** Compares a quake, an eruption or a statement with what a rule has told of it. */
import { stepNotice } from '../notice-machine.ts'
import { isCancellation, isInvalidated, type HeldReport } from '../report.ts'
import { magnitudeOf } from '../summary.ts'
import { atLeast } from './grade.ts'
import { allows } from './interest.ts'
import { hasRisen, highest, joinMeasures, sightingsOf, type Sighting } from './measures.ts'
import type { Assessment, Outcome } from './news.ts'
import { jointState, recordOn, warningNoticesOf } from './record.ts'
import type { Measures, OccurrenceNotice } from './record.ts'

type Known = [unit: string, notice: OccurrenceNotice]

/** Agencies' magnitudes for one quake lie closer than this, and so do honest revisions. */
const SLIP = 1

/** Without a threshold to fall below, a magnitude must fall this far to have been a slip. */
const GROSS_SLIP = 2

export function assessOccurrence(assessment: Assessment): Outcome[] {
  const sightings = sightingsOf(assessment)
  if (sightings.length === 0 && assessment.records.size === 0) return []
  const outcomes = [followEnding(assessment, sightings), followRise(assessment, sightings)]
  return outcomes.filter((outcome) => outcome !== undefined)
}

/** Records the occurrence as told or as history, at its present size, without telling it. */
export function assumeKnown(
  assessment: Assessment,
  unit: string,
  state: 'warned' | 'noted',
  earlier: Measures,
): void {
  const measures = joinMeasures([earlier, ...sightingsOf(assessment).map((each) => each.measures)])
  const { minMagnitude } = assessment.interest.when
  recordOn(assessment.records, unit).occurrence = { state, measures, minMagnitude }
}

function followRise(assessment: Assessment, sightings: Sighting[]): Outcome | undefined {
  const { interest, records, ageOf } = assessment
  const [lead] = sightings
  if (!lead) return undefined
  const known = knownOf(assessment)
  const state = jointState([...records.values()].flatMap(({ occurrence }) => occurrence ?? []))
  const told = joinMeasures(known.map(([, { measures }]) => measures))
  const present = joinMeasures(sightings.map(({ measures }) => measures))
  const cause = known[0]
    ? sightings.find((each) => hasRisen(each, told, interest.magnitudeStep))
    : lead
  if (!cause) {
    keepBaseline(assessment, known, lead.unit, firstValues(present, told))
    return undefined
  }

  const ages = sightings.map(({ report }) => (report.state === 'ongoing' ? 'fresh' : ageOf(report)))
  const isNews = state === 'warned' || state === 'retracted' || ages.includes('fresh')
  // What is merely too old leaves no record, so a clock that is wrong silences nothing for good.
  if (!isNews && !ages.includes('history')) return undefined
  const step = stepNotice(state, isNews ? 'raised' : 'predated')
  const record = recordOn(records, cause.unit)
  record.occurrence = {
    state: step.to,
    measures: joinMeasures([record.occurrence?.measures ?? {}, present]),
    minMagnitude: interest.when.minMagnitude,
    location: cause.report.location,
  }
  const { report, unit, areas, shaking, severity } = cause
  const earlier = state === 'warned' ? told : undefined
  const news = { report, unit, areas, before: [], severity, shaking, earlier }
  return { step, news: step.news && { kind: step.news, ...news } }
}

/**
 * Keeps first known values, which later rises are measured from. The record stays on the unit that
 * was told, so that another quake which was wrongly grouped with it is told when it splits off.
 * It moves only when that unit has nothing left to say.
 */
function keepBaseline(assessment: Assessment, known: Known[], lead: string, first: Measures): void {
  const [unit, notice] = known[0] as Known
  const isSpent = known.every(([each]) => reportsIn(assessment, each).every(isInvalidated))
  const heir = isSpent ? lead : unit
  // The heir may have been told of too, and as larger.
  const own = known.find(([each]) => each === heir)?.[1] ?? notice
  recordOn(assessment.records, unit).occurrence = undefined
  recordOn(assessment.records, heir).occurrence = {
    ...notice,
    state: jointState([notice, own]),
    measures: joinMeasures([notice.measures, own.measures, first]),
  }
}

function followEnding(assessment: Assessment, sightings: Sighting[]): Outcome | undefined {
  const { records } = assessment
  const known = knownOf(assessment)
  const ended = known.flatMap(([unit, notice]) => {
    const report = endingIn(assessment, unit) ?? correctionOf(assessment, [unit, notice], sightings)
    return report ? [{ unit, notice, report }] : []
  })
  const [first] = ended
  if (!first) return undefined
  const { unit, report } = first
  const state = jointState(ended.map(({ notice }) => notice))
  const earlier = joinMeasures(ended.map(({ notice }) => notice.measures))

  // One agency may drop its entry for a quake that another confirms.
  const remaining = known.find(([each]) => !ended.some((other) => other.unit === each))
  const heir = remaining?.[0] ?? sightings[0]?.unit
  const magnitude =
    remaining?.[1].measures.magnitude ?? highest(holding(assessment).map(magnitudeOf))
  const isConfirmed = magnitude === undefined || !atLeast(earlier.magnitude, magnitude + SLIP)
  if (heir !== undefined && isConfirmed) {
    for (const each of ended) recordOn(records, each.unit).occurrence = undefined
    const measures = joinMeasures([earlier, remaining?.[1].measures ?? {}])
    const joint = jointState([{ state }, remaining?.[1] ?? { state }])
    recordOn(records, heir).occurrence = { ...first.notice, state: joint, measures }
    return undefined
  }

  // Where a statement has grown into a warning, the warning's ending is the one to tell.
  const isOvertaken = warningNoticesOf(records).some(({ hazard }) => hazard === report.hazard)
  const event = report.lifted ? 'lifted' : 'withdrawn'
  const step = stepNotice(state, isOvertaken && state === 'warned' ? 'replaced' : event)
  for (const each of ended) {
    const isKept = step.to !== 'untold' && step.to !== 'noted'
    recordOn(records, each.unit).occurrence = isKept ? { state: step.to, measures: {} } : undefined
  }
  const severity = highest([earlier.magnitudeSeverity, earlier.intensitySeverity, earlier.severity])
  const news = {
    report,
    unit,
    areas: [],
    before: [],
    severity,
    earlier,
    location: first.notice.location,
  }
  return { step, news: step.news && { kind: step.news, ...news } }
}

/** The cancellation or lifting that is all that is left of a unit. */
function endingIn(assessment: Assessment, unit: string): HeldReport | undefined {
  const { group, reports } = assessment.situation
  const own = reportsIn(assessment, unit)
  if (own.length === 0 && group.summary.cancelled) return reports.find(isCancellation)
  return own.every((report) => isCancellation(report) || report.lifted) ? own[0] : undefined
}

/** The report that shows the magnitude that was told to have been a slip. */
function correctionOf(
  assessment: Assessment,
  [unit, { measures, minMagnitude }]: Known,
  sightings: Sighting[],
): HeldReport | undefined {
  if (sightings.length > 0 || measures.magnitude === undefined) return undefined
  // An early estimate is corrected by the reports that cover it.
  const own = reportsIn(assessment, unit).filter((report) => !isInvalidated(report))
  const reports = own.length > 0 ? own : holding(assessment)
  const magnitude = highest(reports.map(magnitudeOf))
  const limit = minMagnitude === undefined ? measures.magnitude - GROSS_SLIP : minMagnitude - SLIP
  if (magnitude === undefined || !atLeast(limit, magnitude)) return undefined
  return reports.find((report) => magnitudeOf(report) === magnitude)
}

function holding({ interest, situation }: Assessment): HeldReport[] {
  return situation.reports.filter(
    (report) =>
      !isInvalidated(report) &&
      !isCancellation(report) &&
      allows(interest.when.source, report.source),
  )
}

function knownOf({ records }: Assessment): Known[] {
  return [...records].flatMap(([unit, { occurrence }]): Known[] =>
    occurrence?.state === 'warned' || occurrence?.state === 'noted' ? [[unit, occurrence]] : [],
  )
}

function reportsIn({ situation }: Assessment, unit: string): HeldReport[] {
  return situation.group.units.find(({ id }) => id === unit)?.reports ?? []
}

function firstValues(present: Measures, told: Measures): Measures {
  const isFirst = ([name]: [string, unknown]): boolean => told[name as keyof Measures] === undefined
  return Object.fromEntries(Object.entries(present).filter(isFirst))
}
