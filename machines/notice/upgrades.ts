/**
 * An upgrade of a source rewrites its reports under the same ids, with other areas, matters or
 * grades. The issuer has said nothing new, so a rule's record is rewritten to match.
 */
import type { HeldReport } from '../report.ts'
import { isGraveEnough, selects } from './interest.ts'
import { joinMeasures, sightingsOf } from './measures.ts'
import type { Assessment } from './news.ts'
import { warningNoticesOf, type ToldArea } from './record.ts'
import { assumeTold } from './warnings.ts'

/** Call it before a group is assessed. */
export function adoptUpgrades(assessment: Assessment): void {
  const { situation, records } = assessment
  if (records.size === 0) return
  const seen = [...records.values()].flatMap(({ versions = [] }) => versions)
  for (const report of situation.reports) {
    const version = versionOf(report)
    if (version === undefined || seen.includes(version)) continue
    adoptWarnings(assessment, report)
    if (report.lineage?.upgrades) adoptOccurrence(assessment, report)
  }
}

/** Call it afterwards, so that each rewriting is adopted once. */
export function noteVersions({ situation, records }: Assessment): void {
  if (records.size === 0) return
  const versions = situation.reports.flatMap((report) => versionOf(report) ?? [])
  for (const record of records.values())
    record.versions = versions.length > 0 ? versions : undefined
}

function adoptWarnings(assessment: Assessment, report: HeldReport): void {
  const { interest, situation, records } = assessment
  const notices = warningNoticesOf(records)
  // One message may now give several reports, which all have its issue time.
  const isFrom = ({ reportId, issuedAt }: ToldArea): boolean =>
    reportId === report.id || (!!report.lineage?.upgrades && issuedAt === report.issuedAt)
  if (!notices.some(({ areas }) => areas.some(isFrom))) return
  const inForce = situation.warnings.filter(
    (each) =>
      each.report === report &&
      selects(interest, each, situation) &&
      isGraveEnough(interest, each, situation),
  )
  if (inForce.length === 0) return
  for (const notice of notices) {
    notice.areas = notice.areas.filter(({ reportId }) => reportId !== report.id)
  }
  assumeTold(assessment, inForce)
}

function adoptOccurrence(assessment: Assessment, report: HeldReport): void {
  const present = sightingsOf(assessment).filter((each) => each.report === report)
  for (const record of assessment.records.values()) {
    const { occurrence } = record
    if (occurrence?.state !== 'warned' && occurrence?.state !== 'noted') continue
    const measures = joinMeasures([occurrence.measures, ...present.map((each) => each.measures)])
    record.occurrence = { ...occurrence, measures }
  }
}

/** Absent for a report that is as it first came. */
function versionOf({ id, lineage }: HeldReport): string | undefined {
  const { upgrades, fingerprint } = lineage ?? {}
  return upgrades || fingerprint ? `${id} ${upgrades ?? 0} ${fingerprint ?? ''}` : undefined
}
