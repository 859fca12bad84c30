/** Decides, from a group and from what a rule has told of it so far, whether there is news. Pure. */
import { contains, geometryOf, isNear } from '../../machines/geometry.ts'
import type { Group, Unit } from '../../machines/group.ts'
import { isCancellation, isInvalidated, type HeldReport } from '../../machines/report.ts'
import { compareAccuracy, highestSeverity, magnitudeOf } from '../../machines/summary.ts'
import { atLeast, timeOf } from '../runtime/filter.ts'
import { reportsOf } from '../runtime/views.ts'
import type { GroupNotification } from './notification.ts'
import { allows, type Rule } from './rule.ts'

/** What a rule knows of a group. Each unit has a copy, so merges and splits need no bookkeeping. */
export type Told = {
  /** Notifications so far. At 0 the group was noted as history, and nobody was told. */
  count: number
  magnitude?: number
  severityStep?: number
  /** Of the gravest warning in force when last seen. Unlike the two above, it also falls. */
  warningStep?: number
  /** The units whose reports were sent. */
  units: string[]
  /** The units whose warnings have been in force and not yet been lifted. */
  warnings: { hazard: string; unit: string; inForce: boolean }[]
}

export interface News {
  kind: GroupNotification['kind']
  report: HeldReport
}

export interface Case {
  rule: Rule
  /** With only the reports that are not covered. */
  group: Group
  told: Told | undefined
  now: number
  isHistory: (report: HeldReport) => boolean
}

const RECENT_MS = 6 * 3_600_000
const SEVERITY_STEP = 0.25

/** So that 5.6 is 0.5 more than 5.1. */
const ROUNDING = 1e-9

export function judge(facts: Case): { news: News[]; told: Told | undefined } {
  const { rule, group } = facts
  const selected = reportsOf(group).filter((report) => isSelected(rule, group, report))
  const magnitude = highest(selected.map(magnitudeOf)) ?? group.summary.magnitude
  const severity = highest(selected.map((report) => highestSeverity(report.properties)))
  const matching =
    selected.length > 0 &&
    atLeast(magnitude, rule.when.minMagnitude) &&
    atLeast(severity, rule.when.minSeverity)

  let told = facts.told && ownPart(facts.told, group)
  if (told && told.count > 0 && group.summary.cancelled) return retraction(group, told)
  // Such as a unit that has split off from the quake that was told of.
  if (told && !matching && told.units.length + told.warnings.length === 0) told = undefined
  if (!told && !matching) return { news: [], told: undefined }

  const before: Told = told ?? { count: 0, units: [], warnings: [] }
  const ongoing = selected.filter((report) => report.state === 'ongoing')
  const { endings, warnings } = followWarnings(group, before, ongoing, matching)
  const news = before.count > 0 ? endings : []
  const warningStep = stepOf(highest(ongoing.map(gradeOf))) ?? before.warningStep
  const next: Told = { ...before, warnings, warningStep }

  const severityStep = stepOf(severity)
  const cause =
    matching && (told ? escalation(facts, told, selected, magnitude, severityStep) : lead(selected))
  if (cause) {
    next.magnitude = highest([magnitude, before.magnitude])
    next.severityStep = highest([severityStep, before.severityStep])
    if (
      before.count > 0 ||
      ongoing.length > 0 ||
      selected.some((report) => isFresh(facts, report))
    ) {
      news.push({ kind: before.units.length > 0 ? 'escalated' : 'new', report: cause })
      next.units = [...new Set([...before.units, unitOf(group, cause).id])]
    }
  } else if (matching) {
    // A first value, after none, is the one that later rises are measured from.
    next.magnitude ??= magnitude
    next.severityStep ??= severityStep
  }
  return { news, told: { ...next, count: before.count + news.length } }
}

/** What the copies on a group's units come to. */
export function mergeTold(copies: Told[]): Told | undefined {
  if (copies.length <= 1) return copies[0]
  const warnings = copies.flatMap((copy) => copy.warnings)
  return {
    count: Math.max(...copies.map((copy) => copy.count)),
    magnitude: highest(copies.map((copy) => copy.magnitude)),
    severityStep: highest(copies.map((copy) => copy.severityStep)),
    warningStep: highest(copies.map((copy) => copy.warningStep)),
    units: [...new Set(copies.flatMap((copy) => copy.units))],
    warnings: [
      ...new Map(
        warnings.map((warning) => [`${warning.unit} ${warning.hazard}`, warning]),
      ).values(),
    ],
  }
}

/** Whether a report holds and is of the rule's kind and place. Thresholds apply to the group. */
function isSelected({ when }: Rule, group: Group, report: HeldReport): boolean {
  if (isInvalidated(report) || isCancellation(report) || report.lifted) return false
  if (!allows(when.status ?? 'actual', report.status ?? 'actual')) return false
  if (!allows(when.hazard, report.hazard) || !allows(when.source, report.source)) return false
  const { near, inside } = when
  if (!near && !inside) return true
  // A warning that names its coasts only in words is taken to be where its quake is.
  const geometry =
    geometryOf(report) ?? geometryOf({ ...report, hypocenter: group.summary.hypocenter })
  return (!!near && isNear(geometry, near, near.km)) || (!!inside && contains(geometry, inside))
}

function isFresh({ rule, now, isHistory }: Case, report: HeldReport): boolean {
  return !isHistory(report) && now - timeOf(report) <= (rule.recentMs ?? RECENT_MS)
}

/** Leaves out what concerns units that have gone to another group, and follows merged units. */
function ownPart(told: Told, group: Group): Told {
  const idOf = (id: string): string[] =>
    group.units.filter((unit) => unit.id === id || unit.aliases.includes(id)).map((unit) => unit.id)
  return {
    ...told,
    units: told.units.flatMap(idOf),
    warnings: told.warnings.flatMap((warning) =>
      idOf(warning.unit).map((unit) => ({ ...warning, unit })),
    ),
  }
}

function retraction(group: Group, told: Told): { news: News[]; told: Told } {
  const news: News[] =
    told.units.length > 0 ? [{ kind: 'retracted', report: lead(reportsOf(group)) }] : []
  // Should the event be brought back, anything about it is above this, and so is news again.
  return {
    news,
    told: { count: told.count + news.length, severityStep: -1, units: [], warnings: [] },
  }
}

/** The report that makes a group worse than it was told to be, if there is one. */
function escalation(
  { rule, group }: Case,
  told: Told,
  selected: HeldReport[],
  magnitude: number | undefined,
  severityStep: number | undefined,
): HeldReport | undefined {
  const warnings = selected.filter((report) => isNewWarning(report, unitOf(group, report), told))
  if (warnings.length > 0) return lead(warnings)
  const raised = selected.filter(
    (report) => (stepOf(gradeOf(report)) ?? -1) > (told.warningStep ?? Infinity),
  )
  if (raised.length > 0) return lead(raised, gradeOf)
  if (told.severityStep === -1 || (severityStep ?? -1) > (told.severityStep ?? Infinity)) {
    return lead(selected, (report) => highestSeverity(report.properties))
  }
  const rise = (magnitude ?? -Infinity) - (told.magnitude ?? Infinity)
  return rise >= (rule.magnitudeStep ?? 0.5) - ROUNDING ? lead(selected, magnitudeOf) : undefined
}

/** An early estimate of a quake is pinned too, but is only a first word on what has been told. */
function isWarning({ state, hazard, accuracy = 0 }: HeldReport): boolean {
  return state === 'ongoing' && !(hazard === 'earthquake' && accuracy < 0)
}

/** A warning's own severity. That of the quake behind it would hide its being raised. */
function gradeOf(report: HeldReport): number | undefined {
  return isWarning(report) ? report.properties?.[0]?.severity : undefined
}

function stepOf(severity: number | undefined): number | undefined {
  return severity === undefined ? undefined : Math.floor(severity / SEVERITY_STEP + ROUNDING)
}

function isNewWarning(report: HeldReport, unit: Unit, { warnings }: Told): boolean {
  if (!isWarning(report)) return false
  return !warnings.some(
    (known) => known.hazard === report.hazard && (known.inForce || known.unit === unit.id),
  )
}

/**
 * A hazard's warnings have ended when none is in force and one has been revised into a lifting or
 * a cancellation. One that merely ran out is no news, since expiry is no all-clear.
 */
function followWarnings(
  group: Group,
  told: Told,
  ongoing: HeldReport[],
  matching: boolean,
): { endings: News[]; warnings: Told['warnings'] } {
  const endings: News[] = []
  const warnings: Told['warnings'] = []
  for (const hazard of new Set([...told.warnings, ...ongoing].map((each) => each.hazard))) {
    const known = told.warnings.filter((warning) => warning.hazard === hazard)
    const units = new Set(
      ongoing
        .filter((report) => report.hazard === hazard)
        .map((report) => unitOf(group, report).id),
    )
    if (units.size > 0) {
      if (matching || known.length > 0)
        for (const unit of units) warnings.push({ hazard, unit, inForce: true })
      continue
    }
    const reports = known.flatMap(
      ({ unit }) => group.units.find(({ id }) => id === unit)?.reports ?? [],
    )
    const ending =
      reports.find((report) => report.lifted) ??
      reports.find(isCancellation) ??
      (reports.every(({ state }) => state === 'current') ? reports[0] : undefined)
    if (ending)
      endings.push({
        kind: isCancellation(ending) && !ending.lifted ? 'retracted' : 'lifted',
        report: ending,
      })
    else warnings.push(...known.map((warning) => ({ ...warning, inForce: false })))
  }
  return { endings, warnings }
}

/** The report that scores highest; by default an ongoing one, the most severe first. */
function lead(
  reports: HeldReport[],
  score = (report: HeldReport): number | undefined =>
    Number(report.state === 'ongoing') * 10 + (highestSeverity(report.properties) ?? 0),
): HeldReport {
  return reports.reduce((a, b) =>
    ((score(a) ?? -10) - (score(b) ?? -10) || compareAccuracy(a, b)) > 0 ? a : b,
  )
}

function unitOf(group: Group, report: HeldReport): Unit {
  return group.units.find((unit) => unit.reports.includes(report)) as Unit
}

function highest(values: (number | undefined)[]): number | undefined {
  const known = values.filter((value) => value !== undefined)
  return known.length > 0 ? Math.max(...known) : undefined
}
