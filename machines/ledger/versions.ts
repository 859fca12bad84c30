/**
 * Relates the reports of two versions of a generator. An upgrade gives most reports new keys, and
 * they remember their former ones. Those that it could not rewrite are outdated, and have only old
 * keys. The old keys are then the only way for one kind to cover the other.
 */
import type { HeldReport, Report, UnitKey } from '../report.ts'
import { compareRevisions } from '../revision-order.ts'
import { KeyMap } from './key-map.ts'
import { NONE, type LedgerEntry } from './nodes.ts'

export class Versions {
  readonly #byFormerKey = new KeyMap<LedgerEntry[]>()
  readonly #outdatedByKey = new KeyMap<LedgerEntry[]>()

  /** Entries that had one of these keys before an upgrade. One of each unit is enough to join it. */
  formerCarriers(report: Report, key: UnitKey): readonly LedgerEntry[] {
    const lists = this.#byFormerKey.find(report, key)
    return lists.length > 0 ? lists.map(([first]) => first as LedgerEntry) : NONE
  }

  /** Indexes a new entry, and returns those of another version that it may cover. */
  add(entry: LedgerEntry): readonly LedgerEntry[] {
    const { report } = entry
    if (!report.lineage) return NONE
    const [former, outdated] = oldKeysOf(report)
    for (const key of former) index(this.#byFormerKey, key, entry)
    for (const key of outdated) index(this.#outdatedByKey, key, entry)
    return [
      ...former.flatMap((key) => this.#outdatedByKey.find(report, key).flat()),
      ...outdated.flatMap((key) => this.#byFormerKey.find(report, key).flat()),
    ]
  }

  /** Only whole families may be forgotten. */
  forget({ report }: LedgerEntry): void {
    const [former, outdated] = oldKeysOf(report)
    for (const key of former) this.#byFormerKey.delete(report, key)
    for (const key of outdated) this.#outdatedByKey.delete(report, key)
  }

  /** For each of an entry's old keys a later entry of another version; none unless each has one. */
  coverersOf({ report }: LedgerEntry): readonly LedgerEntry[] {
    if (!report.lineage) return NONE
    // Of two reports that were issued together, the one that is up to date stands.
    const isLater = ({ report: other }: LedgerEntry): boolean =>
      (compareRevisions({ ...other, id: report.id }, report) || Number(!other.lineage?.outdated)) >
      0
    const among = (entries: KeyMap<LedgerEntry[]>, keys: readonly UnitKey[]): LedgerEntry[] => {
      const found = keys.map((key) => entries.find(report, key).flat().findLast(isLater))
      return found.every((coverer) => coverer !== undefined) ? found : []
    }
    const [former, outdated] = oldKeysOf(report)
    return [...among(this.#outdatedByKey, former), ...among(this.#byFormerKey, outdated)]
  }
}

/** The keys that a report had before an upgrade, and its present ones if it is outdated. */
function oldKeysOf({
  lineage,
  unitKeys = NONE,
}: HeldReport): [former: UnitKey[], outdated: UnitKey[]] {
  return [lineage?.unitKeys ?? NONE, lineage?.outdated ? unitKeys : NONE]
}

function index(
  entries: KeyMap<LedgerEntry[]>,
  { type, id, aliases = NONE }: UnitKey,
  entry: LedgerEntry,
): void {
  for (const name of [id, ...aliases]) {
    const [list] = entries.find(entry.report, { type, id: name })
    if (list) list.push(entry)
    else entries.set(entry.report, { type, id: name }, [entry])
  }
}
