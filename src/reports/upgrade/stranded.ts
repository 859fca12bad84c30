import type { Provenance } from '../../../actors/batch.ts'
import type { LedgerReader } from '../../../machines/ledger/ledger.ts'
import type { Draft } from '../../../machines/ledger/repeats.ts'
import { union } from '../../../machines/ledger/rewriting.ts'
import {
  isCancellation,
  type HeldReport,
  type Report,
  type UnitKey,
} from '../../../machines/report.ts'
import { haveAlikeKeys, isEnding, isSameKey, shareAnArea } from './likeness.ts'

/**
 * Lets a lifting reach a warning that still has an earlier version's keys, because its event could
 * not give the new ones and the feed has not listed it again. The lifting takes the warning's keys
 * if they are in one unit, or if it ends nothing else and its ids are spellings of the warning's.
 *
 * @param candidates The ids of the source's reports that may have such keys.
 */
export function reachStranded(
  draft: Draft,
  candidates: Iterable<string>,
  ledger: LedgerReader<Provenance>,
): Draft {
  const { report } = draft
  if (!isEnding(report) || (isCancellation(report) && !report.lifted)) return draft
  const units = ledger.unitIdsOf(report)
  const unitOf = ({ id }: HeldReport): string => ledger.placeOf(id)?.unitId ?? ''
  const targets = [...candidates]
    .flatMap((id) => ledger.get(id)?.report ?? [])
    .filter(
      (old) => old.state === 'ongoing' && hasOtherKeys(old, report) && isWhollyEnded(old, report),
    )
    .filter((old) => (units.length > 0 ? units.includes(unitOf(old)) : haveAlikeKeys(old, report)))
  if (new Set(targets.map(unitOf)).size !== 1) return draft
  const unitKeys = union(
    draft.lineage?.unitKeys,
    targets.flatMap((old) => old.unitKeys ?? []),
  )
  return {
    ...draft,
    lineage: { ...draft.lineage, unitKeys },
    outdates: targets.map(({ id }) => id),
  }
}

/** Gives an ending the former keys of the warnings that it ends, by which other nodes may know them. */
export function withFormerKeys(draft: Draft, ledger: LedgerReader<Provenance>): Draft {
  const { report } = draft
  if (!isEnding(report)) return draft
  const isNamed = ({ type, id }: UnitKey): boolean =>
    report.unitKeys?.some(
      (key) => key.type === type && (key.id === id || key.aliases?.includes(id)),
    ) ?? false
  const former = ledger
    .unitIdsOf(report)
    .flatMap((unitId) => ledger.unit(unitId))
    .filter((old) => old.unitKeys?.every(isNamed))
    .flatMap((old) => old.lineage?.unitKeys ?? [])
  if (former.length === 0) return draft
  return {
    ...draft,
    lineage: { ...draft.lineage, unitKeys: union(draft.lineage?.unitKeys, former) },
  }
}

/** A draft's report for the other nodes of a cluster, which may have only an earlier version's keys. */
export function reportToSend({ report, lineage }: Draft): Report {
  const own = report.unitKeys ?? []
  const former = lineage?.unitKeys?.filter((key) => !own.some((other) => isSameKey(key, other)))
  return former?.length && isEnding(report) ? { ...report, unitKeys: [...own, ...former] } : report
}

/** Other ids of the same type name another warning, unless the report is known to be outdated. */
function hasOtherKeys(
  { unitKeys = [], lineage }: HeldReport,
  { unitKeys: others = [] }: Report,
): boolean {
  return !unitKeys.some((key) =>
    others.some((other) => (lineage?.outdated ? isSameKey(key, other) : key.type === other.type)),
  )
}

/** A lifting for some of a warning's places must not become an all-clear for the rest. */
function isWhollyEnded(old: HeldReport, lifting: Report): boolean {
  const { location = '', areas = [] } = old
  const isPart =
    lifting.location && location !== lifting.location && location.includes(lifting.location)
  const isNamed = (area: (typeof areas)[number]): boolean =>
    area.state !== 'ongoing' || !lifting.areas || shareAnArea({ ...old, areas: [area] }, lifting)
  return (
    old.hazard === lifting.hazard &&
    (old.status ?? 'actual') === (lifting.status ?? 'actual') &&
    (old.matter ?? lifting.matter) === (lifting.matter ?? old.matter) &&
    !isPart &&
    areas.every(isNamed)
  )
}
