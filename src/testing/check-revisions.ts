/** What follows from the samples' being oldest first, with no word from their author. */
import type { Source } from '../../extensions/sdk/extension.ts'
import { coverageOf, matterOf, type Coverage } from '../../machines/area.ts'
import { isCancellation, type HeldReport } from '../../machines/report.ts'
import { placeOf } from './expectation.ts'
import { Fault } from './fault.ts'
import { heldReports, warningsAt, type Moment } from './story.ts'

/** The number of the sample that first brought a report. */
type SampleOf = (report: HeldReport) => number

/** Returns the checks that the samples give no occasion for. */
export function checkRevisions(source: Source, moments: Moment[]): string[] {
  const firstSeen = new Map<string, number>()
  for (const [index, moment] of moments.entries()) {
    for (const { id } of heldReports(moment)) if (!firstSeen.has(id)) firstSeen.set(id, index + 1)
  }
  const sampleOf: SampleOf = ({ id }) => firstSeen.get(id) ?? 0

  let hasRevision = false
  let hasWarning = false
  let hasEnding = false
  for (const [index, moment] of moments.entries()) {
    for (const { reports } of moment.groups.flatMap(({ units }) => units)) {
      const newer = reports.filter((report) => sampleOf(report) === index + 1)
      const older = reports.filter((report) => sampleOf(report) <= index)
      if (newer.length === 0 || older.length === 0) continue
      hasRevision = true
      checkNewestStands(reports, sampleOf, index + 1)
      checkSerials(source, older, newer, sampleOf)
      checkAreaIds(reports, sampleOf)
    }
    const before = moments[index - 1]
    hasWarning ||= warningsAt(moment).length > 0
    if (before && checkEndings(before, moment, sampleOf, index + 1)) hasEnding = true
  }

  const last = moments.at(-1)
  if (last && !hasRevision) checkUnjoined(last, sampleOf)
  return [
    ...(hasRevision ? [] : ['revisions, as no two samples revise each other']),
    ...(hasWarning && !hasEnding
      ? ['liftings, as no sample ends a warning of an earlier one']
      : []),
  ]
}

function checkNewestStands(unit: HeldReport[], sampleOf: SampleOf, sample: number): void {
  const last = unit.at(-1) as HeldReport
  if (sampleOf(last) === sample) return
  const newest = unit.findLast((report) => sampleOf(report) === sample) as HeldReport
  throw new Fault(
    'an older revision stands in place of the newest',
    `the report of sample ${sample}`,
    `"${last.title}" of sample ${sampleOf(last)}; ${whyOutranked(newest, last)}`,
  )
}

function whyOutranked(newest: HeldReport, older: HeldReport): string {
  if (isCancellation(older)) return 'a cancellation ranks last unless the key type is newestWins'
  const isTie =
    newest.issuedAt === older.issuedAt && newest.revision?.serial === older.revision?.serial
  return isTie
    ? 'they have the same serial and issue time, so nothing tells which is newer'
    : 'check the serials and issue times, and that the samples are oldest first'
}

/** A cancellation wins whatever its serial, so a falling serial may not show in what stands. */
function checkSerials(
  { extension }: Source,
  older: HeldReport[],
  newer: HeldReport[],
  sampleOf: SampleOf,
): void {
  const [before, after] = [older.at(-1), newer.at(-1)] as [HeldReport, HeldReport]
  const [from, to] = [before.revision?.serial, after.revision?.serial]
  const hasOwnOrder = after.unitKeys?.some(
    ({ type }) => extension.keyTypes?.[type]?.compareRevisions,
  )
  if (hasOwnOrder || from === undefined || to === undefined || to >= from) return
  throw new Fault(
    'its serials run backwards',
    `${from} or more in sample ${sampleOf(after)}, since sample ${sampleOf(before)} has ${from}`,
    `${to}`,
  )
}

function checkAreaIds(unit: HeldReport[], sampleOf: SampleOf): void {
  const byName = new Map<string, Coverage>()
  for (const coverage of unit.flatMap(coverageOf)) {
    const { area, areaId, matter, state, report } = coverage
    // Two shapes may well have one name.
    if (!area || area.geometry || state === 'covered') continue
    const earlier = byName.get(`${matter} ${area.name}`)
    byName.set(`${matter} ${area.name}`, coverage)
    if (earlier?.state !== 'ongoing' || earlier.report === report) continue
    if (earlier.areaId === areaId) continue
    throw new Fault(
      `the area "${area.name}" changes its id, so a later message cannot replace its warning`,
      `${earlier.areaId} in sample ${sampleOf(report)}, as in sample ${sampleOf(earlier.report)}`,
      areaId,
    )
  }
}

/** Returns whether the sample has ended a warning. */
function checkEndings(before: Moment, after: Moment, sampleOf: SampleOf, sample: number): boolean {
  const keyOf = ({ report, matter, areaId }: Coverage): string => `${report.id} ${matter} ${areaId}`
  const inForce = new Set(warningsAt(after).map(keyOf))
  const earlier = warningsAt(before)
  const fresh = heldReports(after).filter((report) => sampleOf(report) === sample)
  const units = after.groups.flatMap((group) => group.units)
  let hasEnded = false
  for (const ending of fresh.flatMap(coverageOf).filter(isEnding)) {
    // An ending that revises something has found its subject, which need not be a warning.
    const unit = units.find(({ reports }) => reports.includes(ending.report))?.reports ?? []
    const isRevision = unit.some((report) => sampleOf(report) < sample)
    const meant = earlier
      .filter((warning) => mayEnd(ending, warning))
      .filter(({ report }) => !isRevision || unit.some(({ id }) => id === report.id))
    const [missed] = meant
    if (!missed) continue
    if (meant.every((warning) => inForce.has(keyOf(warning)))) {
      throw new Fault(
        `the ${isCancellation(ending.report) ? 'cancellation' : 'lifting'} in sample ${sample} ends nothing`,
        `"${missed.report.title}" of sample ${sampleOf(missed.report)} to end`,
        'it is still in force; the two need a unit key in common, and the same area ids',
      )
    }
    hasEnded = true
  }
  // A warning may also end by being lowered to a statement, or left out of a complete bulletin.
  return hasEnded || (fresh.length > 0 && inForce.size < earlier.length)
}

function isEnding({ report, area }: Coverage): boolean {
  return report.lifted === true || isCancellation(report) || area?.ended === 'lifted'
}

function mayEnd(ending: Coverage, warning: Coverage): boolean {
  const [here, there] = [placeOf(ending), placeOf(warning)]
  const isSamePlace = here === undefined || here === there || here === warning.report.location
  const isSameStatus = (ending.report.status ?? 'actual') === (warning.report.status ?? 'actual')
  return ending.matter === warning.matter && isSamePlace && isSameStatus
}

/** With nothing joined at all, two reports that read as revisions of each other are a fault. */
function checkUnjoined(moment: Moment, sampleOf: SampleOf): void {
  const seen = new Map<string, HeldReport>()
  const standing = heldReports(moment).filter(({ state }) => state !== 'covered')
  for (const report of standing.sort((a, b) => sampleOf(a) - sampleOf(b))) {
    const { authority, status, location, areas, unitKeys = [] } = report
    const where = location ?? areas?.map(({ name }) => name)
    const subject = JSON.stringify([authority, status, matterOf(report), where, unitKeys[0]?.type])
    const earlier = seen.get(subject)
    seen.set(subject, report)
    if (!earlier || sampleOf(earlier) === sampleOf(report)) continue
    const isNextSerial = (report.revision?.serial ?? 0) > (earlier.revision?.serial ?? Infinity)
    if (!isNextSerial && !(earlier.openEnded && where)) continue
    const keysOf = ({ unitKeys: keys = [] }: HeldReport): string =>
      keys.map(({ id }) => id).join(', ') || 'none'
    throw new Fault(
      `its revisions never join: sample ${sampleOf(report)} reads as a revision of sample ${sampleOf(earlier)}`,
      'a unit key in common',
      `the keys ${keysOf(earlier)} and ${keysOf(report)}`,
    )
  }
}
