/** What holds at a place: the warnings in force there, and the shaking of recent quakes. */
import { coverageOf, isWarning, WARNING_SEVERITY, type Coverage } from '../../machines/area.ts'
import type { Group } from '../../machines/group.ts'
import { concerns, DOUBTFUL_SEVERITY } from '../../machines/place.ts'
import type { LocatedPlace, Shaking } from '../../machines/place.ts'
import type { HeldReport, Level, Property, Report } from '../../machines/report.ts'
import { shakingAt } from '../../machines/shaking/index.ts'
import { checkQuery, groupQuerySchema } from '../query/queries.ts'
import type { Freshness } from '../query/snapshot.ts'

type Status = NonNullable<Report['status']>

/** A warning that is in force at a place. */
export interface PlaceWarning {
  groupId: string
  reportId: string
  status: Status
  hazard: string
  matter: string
  level?: Level
  title: string
  /** The name of the area that it was issued for. */
  area?: string
  /** Absent when the issuer has not graded it. */
  severity?: number
  /** The place's own area is not known, so the warning may be for somewhere else. */
  perhaps?: true
  instruction?: string
  /** Findings for the area, such as a wave's height. */
  properties?: Property[]
  onset?: string
  /** When it runs out, if the issuer said so. */
  until?: string
}

/** The shaking of one quake at a place. */
export interface PlaceShaking extends Shaking {
  groupId: string
  status: Status
  /** When the quake happened. */
  time: string
}

/** The answer of `runtime.impact`. */
export interface Impact extends Freshness {
  /** The codes of the areas that the place lies in. */
  areas: string[]
  /** The schemes in which its area is not known. */
  unresolved: string[]
  /** The most severe first. */
  warnings: PlaceWarning[]
  /** Of the last 24 hours, newest first, without quakes that would not be felt. */
  shaking: PlaceShaking[]
}

export interface ImpactQuery {
  /** Default: the runtime's own. */
  locale?: string | undefined
  /** Default: `actual` alone, so that a drill never passes for a real warning. */
  status?: readonly Status[] | undefined
}

/** What an answer is made from. */
export interface ImpactSources {
  freshness: Freshness
  /** At least the groups that are ongoing or happened since then, with their covered reports too. */
  groups(sinceMs: number): Iterable<Group>
  translate(report: HeldReport, locale: string): HeldReport
}

const SHAKING_MS = 86_400_000

const querySchema = groupQuerySchema.pick({ locale: true, status: true })

export function impactAt(place: LocatedPlace, query: ImpactQuery, from: ImpactSources): Impact {
  const { locale, status: statuses = ['actual'] } = checkQuery(querySchema, query)
  const sinceMs = Date.parse(from.freshness.at) - SHAKING_MS
  const warnings: PlaceWarning[] = []
  const shaking: PlaceShaking[] = []
  for (const { id: groupId, ongoing, summary, units } of from.groups(sinceMs)) {
    const { status, time = summary.updatedAt } = summary
    if (!statuses.includes(status)) continue
    const read = (reports: HeldReport[]): [Coverage[], Shaking | undefined] => [
      ongoing ? warningsAt(reports, place) : [],
      Date.parse(time) >= sinceMs ? shakingAt(reports, place, { arrivals: true }) : undefined,
    ]
    const reports = units.flatMap((unit) => unit.reports)
    let [held, felt] = read(reports)
    // Translating is slow, so it is left to the few groups that concern the place.
    if (locale !== undefined && (held.length > 0 || felt)) {
      ;[held, felt] = read(reports.map((report) => from.translate(report, locale)))
    }
    for (const each of held) warnings.push({ groupId, status, ...describe(each, place) })
    if (felt) shaking.push({ groupId, status, time, ...withoutUndefined(felt) })
  }
  return {
    ...from.freshness,
    areas: [...place.areas],
    unresolved: [...place.unresolved],
    warnings: warnings.sort((a, b) => weightOf(b) - weightOf(a)),
    shaking: shaking.sort((a, b) => Date.parse(b.time) - Date.parse(a.time)),
  }
}

/**
 * A warning can reach a place through several reports, and a doubtful one through many areas. The
 * gravest stands for each area of the place's own, and for all the doubtful areas of a matter.
 */
function warningsAt(reports: readonly HeldReport[], place: LocatedPlace): Coverage[] {
  const gravest = new Map<string, Coverage>()
  for (const report of reports) {
    if (report.state !== 'ongoing') continue
    for (const coverage of coverageOf(report)) {
      const answer = isWarning(coverage) ? concerns(coverage, place) : 'no'
      if (answer === 'no') continue
      if (answer === 'perhaps' && (coverage.severity ?? Infinity) < DOUBTFUL_SEVERITY) continue
      const key = JSON.stringify([coverage.matter, answer === 'yes' && coverage.areaId])
      const known = gravest.get(key)
      if (!known || weightOf(coverage) > weightOf(known)) gravest.set(key, coverage)
    }
  }
  return [...gravest.values()]
}

function describe(
  coverage: Coverage,
  place: LocatedPlace,
): Omit<PlaceWarning, 'groupId' | 'status'> {
  const { report, area, matter, level, severity } = coverage
  return withoutUndefined({
    reportId: report.id,
    hazard: report.hazard,
    matter,
    level,
    title: area?.title ?? report.title,
    area: area?.name ?? report.location,
    severity,
    perhaps: concerns(coverage, place) === 'perhaps' || undefined,
    instruction: area?.instruction ?? report.instruction,
    properties: area?.properties,
    onset: area?.onset,
    until: area?.until ?? (report.endAssumed ? undefined : report.invalidatedAt),
  })
}

function weightOf({ severity }: { severity?: number | undefined }): number {
  return severity ?? WARNING_SEVERITY
}

function withoutUndefined<T extends object>(value: T): T {
  return Object.fromEntries(Object.entries(value).filter(([, each]) => each !== undefined)) as T
}
