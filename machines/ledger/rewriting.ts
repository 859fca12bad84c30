/** Gives a held report the content that another version of its generator makes. */
import type { GroupKey, HeldReport, Lineage, Report, UnitKey } from '../report.ts'
import { initialValidity } from '../validity-machine.ts'
import type { Filing } from './nodes.ts'
import { isSlip, isUndated } from './repeats.ts'

/** A held report with new content. It keeps its id, its arrival, and the links of its former keys. */
export function rewritten<Attachment>(
  held: Filing<Attachment>,
  made: Report,
  fingerprint: string,
): Filing<Attachment> {
  const { id, source, dismissed, lineage: before } = held.report
  const issuedAt = (!isSlip(made, held.receivedAt) && made.issuedAt) || held.report.issuedAt
  const report: HeldReport = { id, source, state: initialValidity, ...made, issuedAt }
  if (dismissed) report.dismissed = true

  // Another locale gives other words under the same fingerprint, which is no upgrade.
  const isUpgrade =
    fingerprint !== fingerprintIn(held.report) || made.areas?.length !== held.report.areas?.length
  const lineage = isUpgrade
    ? { ...keysAfter(held.report, made), fingerprint, upgrades: (before?.upgrades ?? 0) + 1 }
    : before && { ...before, outdated: undefined }
  if (lineage) report.lineage = lineage
  return {
    report,
    receivedAt: held.receivedAt,
    undated: isUndated(made),
    attachment: held.attachment,
  }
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
  }
}

export function union<Key extends GroupKey>(a: Key[] = [], b: Key[] = []): Key[] | undefined {
  const keys = [...new Map([...a, ...b].map((key) => [JSON.stringify(key), key])).values()]
  return keys.length > 0 ? keys : undefined
}
