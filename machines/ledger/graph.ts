import type { AssociationRule } from '../association.ts'
import type { KeyTypes } from '../key-type.ts'
import type { HeldReport, ReportState } from '../report.ts'
import { indexAreas } from './area-index.ts'
import { assess } from './assess.ts'
import { Covering } from './covering.ts'
import { GroupList } from './group-list.ts'
import { KeyIndex } from './key-index.ts'
import { nameParts, nameSingle, type Move } from './naming.ts'
import { entriesIn, groupOf, NONE } from './nodes.ts'
import type { Family, ReceivedReport, GroupNode, LedgerEntry } from './nodes.ts'
import { regroup } from './regroup.ts'
import { SiteIndex } from './site-index.ts'
import { updateStanding } from './standing.ts'
import { Versions } from './versions.ts'

/** What taking in one report did. */
export interface Insertion {
  entry: LedgerEntry
  /** The other entries whose states changed, each with the state that it had. */
  changed: [LedgerEntry, ReportState][]
  moves: Move[]
}

/** Joins reports into units, families and groups, and keeps their states true. */
export class Graph {
  /** By report id. */
  readonly entries = new Map<string, LedgerEntry>()
  /** How many entries each source has. */
  readonly sizes = new Map<string, number>()
  readonly groups = new GroupList()
  readonly covering: Covering
  readonly keys: KeyIndex
  readonly #versions = new Versions()
  readonly #keyTypes: KeyTypes
  readonly #sites: SiteIndex

  constructor(keyTypes: KeyTypes, association: AssociationRule) {
    this.#keyTypes = keyTypes
    this.keys = new KeyIndex(keyTypes, this.#versions)
    this.covering = new Covering(keyTypes, this.#versions)
    this.#sites = new SiteIndex(association)
  }

  /** @param seq Its place in arrival order, which must follow those of the reports that it shares a key with. */
  insert(received: ReceivedReport, seq: number, now: number): Insertion {
    const linked = this.keys.link(received, seq)
    const { entry, absorbed } = linked
    this.entries.set(entry.report.id, entry)
    this.#count(entry, 1)

    const byKey = this.covering.affectedBy(linked)
    const byArea = indexAreas(linked, this.#keyTypes)
    const byOldKey = this.#versions.add(entry)
    const affected =
      byArea === NONE && byOldKey === NONE ? byKey : [...byKey, ...byArea, ...byOldKey]
    this.assess(entry, now)
    const changed: Insertion['changed'] = []
    for (const other of affected) {
      const before = this.assess(other, now)
      if (before !== other.report) changed.push([other, before.state])
    }
    return { entry, changed, moves: this.#place(entry.unit.family, absorbed) }
  }

  /** Brings an entry's states up to date. Returns its report as it was before. */
  assess(entry: LedgerEntry, now: number): HeldReport {
    const { report, wasCovered } = entry
    entry.report = assess(entry, wasCovered ?? this.covering.isCovered(entry), now)
    updateStanding(entry)
    return report
  }

  /** Takes a whole group out, and returns its entries. */
  remove(group: GroupNode): LedgerEntry[] {
    const entries = entriesIn(group)
    this.groups.delete(group)
    for (const family of group.families) this.#sites.remove(family)
    for (const entry of entries) {
      this.entries.delete(entry.report.id)
      this.#count(entry, -1)
      this.keys.forget(entry)
      this.#versions.forget(entry)
    }
    return entries
  }

  /** A group's id, like each of its aliases, is the id of one of its reports behind a letter. */
  find(groupId: string): GroupNode | undefined {
    const founder = groupId.startsWith('g') ? this.entries.get(groupId.slice(1)) : undefined
    return founder && groupOf(founder)
  }

  #count({ report: { source } }: LedgerEntry, by: number): void {
    const size = (this.sizes.get(source) ?? 0) + by
    if (size > 0) this.sizes.set(source, size)
    else this.sizes.delete(source)
  }

  /** Finds the group of a family that has a new report. */
  #place(family: Family, absorbed: Family[]): Move[] {
    for (const other of absorbed) this.#sites.remove(other)
    const moved = this.#sites.update(family)
    // In a group with others, even a family that stays put can break a join with a new catalog.
    const wasAlone = absorbed.length === 0 && !family.group?.joins.length
    if (wasAlone && (!moved || this.#sites.isIsolated(family))) {
      return [nameSingle(family)]
    }
    const seeds = new Set([family])
    for (const { group } of [family, ...absorbed]) group?.families.forEach((f) => seeds.add(f))
    for (const other of absorbed) seeds.delete(other)
    return nameParts(regroup([...seeds], this.#sites), family, absorbed, this.groups)
  }
}
