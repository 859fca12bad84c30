/** Chooses the long-covered revisions that can leave a family which stays, as a gauge's does for ever. */
import type { Covering } from './covering.ts'
import { lastExpiryOf } from './expiries.ts'
import { groupKeysOf, unitKeysOf } from './key-index.ts'
import { bySeq, classOf, entriesOf } from './nodes.ts'
import type { Family, ReceivedReport, KeyClass, LedgerEntry } from './nodes.ts'

const FIRST_REVIEW = 32

/** Trimming rebuilds the family, so it waits until this share of the reports can leave. */
const WORTHWHILE = 0.25

/**
 * A family is looked at each time that it has doubled. That spreads the cost, and every node of a
 * cluster looks at the same point, whenever it last restarted.
 */
export function isDueForTrimming({ size }: Family): boolean {
  return size >= FIRST_REVIEW && (size & (size - 1)) === 0
}

/**
 * The edits that trim a family and leave its ids, units and states as they are.
 *
 * @param before Reports that arrived, were issued and ran out before this time may leave.
 */
export function trim(
  family: Family,
  covering: Covering,
  before: number,
): Map<LedgerEntry, ReceivedReport | undefined> {
  const edits = new Map<LedgerEntry, ReceivedReport | undefined>()
  const isOld = ({ report, receivedAt }: LedgerEntry): boolean =>
    receivedAt < before &&
    report.state === 'covered' &&
    Math.max(Date.parse(report.issuedAt), lastExpiryOf(report)) < before
  if (!(family.oldest.receivedAt < before)) return edits

  const entries = entriesOf(family).sort(bySeq)
  const kept = new Set([
    ...entries.filter((entry) => !isOld(entry)),
    ...namers(family),
    ...linkers(entries),
  ])
  for (const entry of kept) {
    for (const keyClass of entry.classes) kept.add(classOf(keyClass).latest)
    for (const key of entry.areaKeys) kept.add(entry.unit.latestByArea?.get(key) ?? entry)
    for (const coverer of covering.coverersOf(entry)) kept.add(coverer)
  }
  if (entries.length - kept.size < entries.length * WORTHWHILE) return edits

  for (const entry of entries) if (!kept.has(entry)) edits.set(entry, undefined)
  for (const [entry, aliases] of bridges([...kept].sort(bySeq))) {
    const { report } = entry
    if (JSON.stringify(aliases) === JSON.stringify(report.lineage?.aliases)) continue
    edits.set(entry, { ...entry, report: { ...report, lineage: { ...report.lineage, aliases } } })
  }
  return edits
}

/** The entries that ids are made of, and the one that may place the family. */
function namers({ oldest, founders, units, lastLocated }: Family): LedgerEntry[] {
  const ofUnits = units.flatMap((unit) => [unit.founder, ...unit.cofounders])
  return [oldest, lastLocated ?? oldest, ...founders, ...ofUnits]
}

/** The first entry with each combination of keys and catalog. Between them they make every link. */
function linkers(entries: LedgerEntry[]): LedgerEntry[] {
  const nameOf = ({ type, id }: { type: string; id: string }): string => `${type}\n${id}`
  const unitNames = ({ report }: LedgerEntry): string[] =>
    unitKeysOf(report).flatMap(({ type, id, aliases = [] }) =>
      [id, ...aliases].map((each) => nameOf({ type, id: each })),
    )
  const groupNames = ({ report }: LedgerEntry): string[] => groupKeysOf(report).map(nameOf)
  const asGroupKey = new Set(entries.flatMap(groupNames))
  const uses = new Map<string, number>()
  const namesOf = (entry: LedgerEntry): string[] => [
    ...groupNames(entry),
    ...unitNames(entry).filter((name) => asGroupKey.has(name)),
  ]
  for (const name of entries.flatMap(namesOf)) uses.set(name, (uses.get(name) ?? 0) + 1)

  const numbers = new Map<KeyClass, number>()
  const numberOf = (keyClass: KeyClass): number => {
    if (!numbers.has(keyClass)) numbers.set(keyClass, numbers.size)
    return numbers.get(keyClass) as number
  }
  const firsts = new Map<string, LedgerEntry>()
  for (const entry of entries) {
    const combination = JSON.stringify([
      entry.classes.map(classOf).map(numberOf),
      namesOf(entry).filter((name) => uses.get(name) !== 1),
      entry.report.hypocenter?.catalog,
    ])
    if (!firsts.has(combination)) firsts.set(combination, entry)
  }
  return [...firsts.values()]
}

/**
 * Where each message names only the one before, those that leave would break the chain. So for each
 * key, one entry that stays takes the names of the pieces as aliases. It is the earliest that can,
 * or a piece would found a unit of its own when the reports are next loaded.
 */
function bridges(kept: LedgerEntry[]): Map<LedgerEntry, string[][]> {
  const carriers = new Map<KeyClass, { entry: LedgerEntry; index: number }[]>()
  for (const entry of kept) {
    entry.classes.map(classOf).forEach((keyClass, index) => {
      if (!carriers.has(keyClass)) carriers.set(keyClass, [])
      carriers.get(keyClass)?.push({ entry, index })
    })
  }
  const aliases = new Map<LedgerEntry, string[][]>()
  for (const list of carriers.values()) {
    const isAfterMerges = ({ entry }: (typeof list)[number]): boolean =>
      entry.seq > (entry.unit.cofounders.at(-1)?.seq ?? -1)
    const bridge = list.find(isAfterMerges) ?? (list.at(-1) as (typeof list)[number])
    const reached = new Set<string>()
    const added: string[] = []
    for (const carrier of [bridge, ...list]) {
      const { id, aliases: others = [] } = carrier.entry.report.unitKeys?.[carrier.index] ?? {
        id: '',
      }
      const names = [id, ...others]
      if (carrier !== bridge && !names.some((name) => reached.has(name))) added.push(id)
      for (const name of names) reached.add(name)
    }
    if (added.length === 0) continue
    const own = aliases.get(bridge.entry) ?? bridge.entry.classes.map(() => [])
    aliases.set(bridge.entry, own.with(bridge.index, added))
  }
  return aliases
}
