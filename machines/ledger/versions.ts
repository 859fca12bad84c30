/**
 * Relates the reports of two versions of a generator. An upgrade gives most reports new keys, and
 * they remember their former ones. Those that it could not rewrite are outdated, and have only old
 * keys. The old keys are then the only way for one kind to cover the other.
 */
import type { HeldReport, UnitKey } from '../report.ts'
import { compareRevisions } from '../revision-order.ts'
import { KeyMap } from './key-map.ts'
import { NONE, type LedgerEntry } from './nodes.ts'

export class Versions {
  readonly #byFormerKey = new KeyMap<LedgerEntry[]>()
  readonly #outdatedByKey = new KeyMap<LedgerEntry[]>()

  /** Entries that had one of these keys before an upgrade. One of each unit is enough to join it. */
  formerCarriers(report: HeldReport, key: UnitKey): readonly LedgerEntry[] {
    const lists = this.#byFormerKey.find(report, key)
    return lists.length > 0 ? lists.map(([first]) => first as LedgerEntry) : NONE
  }

  /** Indexes a new entry, and returns those of the other version that it may cover. */
  add(entry: LedgerEntry): readonly LedgerEntry[] {
    const { report } = entry
    if (!report.lineage) return NONE
    const index = report.lineage.outdated ? this.#outdatedByKey : this.#byFormerKey
    for (const { type, id, aliases = NONE } of oldKeysOf(report)) {
      for (const name of [id, ...aliases]) {
        const [list] = index.find(report, { type, id: name })
        if (list) list.push(entry)
        else index.set(report, { type, id: name }, [entry])
      }
    }
    return oldKeysOf(report).flatMap((key) => this.#counterparts(report, key))
  }

  /** Only whole families may be forgotten. */
  forget({ report }: LedgerEntry): void {
    const index = report.lineage?.outdated ? this.#outdatedByKey : this.#byFormerKey
    for (const key of oldKeysOf(report)) index.delete(report, key)
  }

  /** For each of an entry's old keys a later entry of the other version; none unless each has one. */
  coverersOf({ report }: LedgerEntry): readonly LedgerEntry[] {
    if (!report.lineage) return NONE
    // Of two reports that were issued together, the one that was rewritten stands.
    const isLater = ({ report: other }: LedgerEntry): boolean => {
      const order = compareRevisions({ ...other, id: report.id }, report)
      return order > 0 || (order === 0 && report.lineage?.outdated === true)
    }
    const coverers = oldKeysOf(report).map((key) => this.#counterparts(report, key).find(isLater))
    return coverers.every((coverer) => coverer !== undefined) ? coverers : NONE
  }

  #counterparts(report: HeldReport, key: UnitKey): LedgerEntry[] {
    const index = report.lineage?.outdated ? this.#byFormerKey : this.#outdatedByKey
    return index.find(report, key).flat()
  }
}

function oldKeysOf({ lineage, unitKeys }: HeldReport): readonly UnitKey[] {
  return (lineage?.outdated ? unitKeys : lineage?.unitKeys) ?? NONE
}
