/** Gives a held report the content that another version of its generator makes. */
import type { GroupKey, HeldReport, Lineage, Report, UnitKey } from '../report.ts'
import { initialValidity } from '../validity-machine.ts'
import type { ReceivedReport, LedgerEntry } from './nodes.ts'
import { isSlip, isUndated } from './repeats.ts'

/** A held report with new content. It keeps its id, its arrival, and the links of its former keys. */
export function rewritten<Attachment>(
  held: ReceivedReport<Attachment>,
  made: Report,
  fingerprint: string,
): ReceivedReport<Attachment> {
  const { id, source, dismissed, lineage: before } = held.report
  const issuedAt = (!isSlip(made, held.receivedAt) && made.issuedAt) || held.report.issuedAt
  const report: HeldReport = { id, source, state: initialValidity, ...made, issuedAt }
  if (dismissed) report.dismissed = true

  // Another locale gives other words under the same fingerprint, which is no upgrade.
  const isUpgrade =
    fingerprint !== fingerprintIn(held.report) || made.areas?.length !== held.report.areas?.length
  const lineage = isUpgrade
    ? { ...keysAfter(held.report, made), fingerprint, upgrades: (before?.upgrades ?? 0) + 1 }
    : before
  if (lineage) report.lineage = lineage
  return {
    report,
    receivedAt: held.receivedAt,
    undated: isUndated(made),
    attachment: held.attachment,
  }
}

/** A held report that keeps the content and the keys of an earlier generator. */
export function outdated<Attachment>({
  report,
  receivedAt,
  undated,
  attachment,
}: ReceivedReport<Attachment>): ReceivedReport<Attachment> {
  const lineage = { ...report.lineage, outdated: true }
  return { report: { ...report, lineage }, receivedAt, undated, attachment }
}

/**
 * The other reports of an entry's unit that still have the keys which `made` is about to replace.
 * Once they are marked as outdated, those keys go on covering between them and the entry.
 */
export function leftBehind({ report: old, unit }: LedgerEntry, made: Report): LedgerEntry[] {
  const has = ({ unitKeys = [] }: Report, { type, id }: UnitKey): boolean =>
    unitKeys.some((key) => key.type === type && (key.id === id || key.aliases?.includes(id)))
  const hasType = ({ unitKeys = [] }: Report, { type }: UnitKey): boolean =>
    unitKeys.some((key) => key.type === type)
  const dropped = (old.unitKeys ?? []).filter((key) => !has(made, key))
  const added = (made.unitKeys ?? []).filter((key) => !hasType(old, key))
  const isOld = (report: Report): boolean =>
    dropped.some((key) => has(report, key) || (hasType(report, key) && !hasType(made, key))) ||
    (added.length > 0 && !added.some((key) => hasType(report, key)))
  return unit.entries.filter(
    ({ report }) =>
      report !== old && report.source === old.source && !report.lineage?.outdated && isOld(report),
  )
}

/** A held report as its generator made it. */
export function contentOf(held: ReceivedReport): Report {
  const {
    id: _id,
    source: _source,
    state: _state,
    dismissed: _dismissed,
    lineage: _lineage,
    ...content
  } = held.report
  const report: Report = content
  if (!hasOwnIssueTime(held)) report.issuedAt = undefined
  if (content.areas) report.areas = content.areas.map(({ state: _areaState, ...area }) => area)
  return report
}

/** Whether a report's issue time is the feed's. Otherwise its arrival stands for it. */
export function hasOwnIssueTime({ report, receivedAt, undated }: ReceivedReport): boolean {
  return !undated && Date.parse(report.issuedAt) !== Math.floor(receivedAt)
}

/** The fingerprint of a held report's present content. */
export function fingerprintIn({ id, lineage }: HeldReport): string {
  return lineage?.fingerprint ?? firstFingerprintOf(id)
}

/** The fingerprint that a report had when it arrived. Its id is that, perhaps with a suffix. */
export function firstFingerprintOf(id: string): string {
  return id.split('-')[0] as string
}

/** The keys that a report must remember when `made` takes its place. */
export function keysAfter(old: Report & { lineage?: Lineage | undefined }, made: Report): Lineage {
  const { unitKeys, groupKeys, aliases } = old.lineage ?? {}
  const own = (old.unitKeys ?? []).map((key, i) =>
    aliases?.[i]?.length ? { ...key, aliases: [...(key.aliases ?? []), ...aliases[i]] } : key,
  )
  const areSame = (a: unknown = [], b: unknown = []): boolean =>
    JSON.stringify(a) === JSON.stringify(b)
  const hasSameUnit = areSame(old.unitKeys, made.unitKeys)
  return {
    unitKeys: hasSameUnit ? unitKeys : union<UnitKey>(unitKeys, own),
    groupKeys: areSame(old.groupKeys, made.groupKeys) ? groupKeys : union(groupKeys, old.groupKeys),
    aliases: hasSameUnit ? aliases : undefined,
    outdated: hasSameUnit ? old.lineage?.outdated : undefined,
  }
}

export function union<Key extends GroupKey>(a: Key[] = [], b: Key[] = []): Key[] | undefined {
  const keys = [...new Map([...a, ...b].map((key) => [JSON.stringify(key), key])).values()]
  return keys.length > 0 ? keys : undefined
}
