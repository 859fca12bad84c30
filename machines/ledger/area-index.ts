/** Finds, for each area of a unit, the latest report that names it. That report holds there. */
import { areaIdOf, matterOf } from '../area.ts'
import type { KeyType, KeyTypes } from '../key-type.ts'
import type { Report } from '../report.ts'
import { compareRevisions } from '../revision-order.ts'
import { NONE, type LedgerEntry, type Linked, type UnitNode } from './nodes.ts'

/** One key for each of a report's areas. Two matters in one area are two warnings. */
export function areaKeysOf(report: Report): readonly string[] {
  return report.areas?.map((area) => `${matterOf(report, area)}\n${areaIdOf(area)}`) ?? NONE
}

/** The key type that orders a unit's revisions. Reports of mixed types take the default order. */
export function keyTypeOf({ keyType }: UnitNode, keyTypes: KeyTypes): KeyType | undefined {
  return keyType === undefined ? undefined : keyTypes.get(keyType)
}

/** Indexes a new entry, and returns the others whose areas it may have covered or uncovered. */
export function indexAreas(
  { entry, reordered }: Linked,
  keyTypes: KeyTypes,
): readonly LedgerEntry[] {
  const { unit } = entry
  if (!reordered) return indexEntry(entry, keyTypeOf(unit, keyTypes))
  unit.latestByArea = undefined
  for (const each of unit.entries) indexEntry(each, keyTypeOf(unit, keyTypes))
  return unit.entries.filter((each) => each !== entry && each.areaKeys.length > 0)
}

/** The later entry that holds in one of an entry's areas, if there is one. */
export function areaCovererOf(entry: LedgerEntry, areaIndex: number): LedgerEntry | undefined {
  const latest = entry.unit.latestByArea?.get(entry.areaKeys[areaIndex] as string)
  return latest === entry ? undefined : latest
}

/** Returns the entries that it took areas from. */
function indexEntry(entry: LedgerEntry, keyType: KeyType | undefined): readonly LedgerEntry[] {
  if (entry.areaKeys.length === 0) return NONE
  const latestByArea = (entry.unit.latestByArea ??= new Map<string, LedgerEntry>())
  const replaced = new Set<LedgerEntry>()
  for (const key of entry.areaKeys) {
    const latest = latestByArea.get(key)
    if (latest && compareRevisions(entry.report, latest.report, keyType) <= 0) continue
    if (latest) replaced.add(latest)
    latestByArea.set(key, entry)
  }
  return replaced.size > 0 ? [...replaced] : NONE
}
