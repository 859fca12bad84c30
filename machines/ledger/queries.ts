import type { Group, Reasons } from '../group.ts'
import type { KeyTypes } from '../key-type.ts'
import type { HeldReport, Report } from '../report.ts'
import { timeOf } from '../summary.ts'
import type { Graph } from './graph.ts'
import type { Rank } from './group-list.ts'
import { bySeq, gather, groupOf, type Family, type ReceivedReport } from './nodes.ts'
import { reasonsIn, standingViewOf, unitIdIn, viewOf } from './views.ts'

/** A group in a listing, with its reports that are not covered. */
export interface ListedGroup extends Rank {
  standing: HeldReport[]
}

/** The questions that can be asked of the ledger. None of them changes it. */
export class LedgerQueries<Attachment> {
  protected readonly graph: Graph
  readonly #keyTypes: KeyTypes

  constructor(graph: Graph, keyTypes: KeyTypes) {
    this.graph = graph
    this.#keyTypes = keyTypes
  }

  /** How many groups are held, and how many of them are ongoing. */
  counts(): { groups: number; ongoing: number } {
    return this.graph.groups.counts
  }

  /** In arrival order. */
  all(): ReceivedReport<Attachment>[] {
    return [...this.graph.entries.values()].sort(bySeq) as ReceivedReport<Attachment>[]
  }

  groupIds(): string[] {
    return Array.from(this.graph.groups, ({ id }) => id)
  }

  /** The ongoing groups, then the others, each newest first. Do not change the ledger meanwhile. */
  *list({
    ongoing,
    after,
  }: {
    ongoing?: boolean | undefined
    after?: Rank | undefined
  }): Generator<ListedGroup> {
    for (const part of ongoing === undefined ? [true, false] : [ongoing]) {
      for (const { id, timeMs, families } of this.graph.groups.list(part, after)) {
        const standing = gather(families, (family) => family.standing).map(({ report }) => report)
        yield { id, ongoing: part, timeMs, standing }
      }
    }
  }

  /** The ids of the ongoing groups, and of those that happened at or after a time, newest first. */
  recentIds(sinceMs: number): string[] {
    const ids = Array.from(this.graph.groups.list(true), ({ id }) => id)
    for (const { id, timeMs } of this.graph.groups.list(false)) {
      if (timeMs < sinceMs) break
      ids.push(id)
    }
    return ids
  }

  /** The ids of the groups that are ongoing, or have an uncovered report on something since a time. */
  activeIds(sinceMs: number): string[] {
    const isRecent = ({ standing }: Family): boolean =>
      standing.some(({ report }) => timeOf(report) >= sinceMs)
    const ids: string[] = []
    for (const { id, ongoing, families } of this.graph.groups) {
      if (ongoing || families.some(isRecent)) ids.push(id)
    }
    return ids
  }

  /** A group by its id or an alias. */
  group(id: string): Group | undefined {
    const group = this.graph.find(id)
    return group && viewOf(group, this.#keyTypes)
  }

  /** A group by its id or an alias, with only the reports that are not covered. */
  standing(id: string): Group | undefined {
    const group = this.graph.find(id)
    return group && standingViewOf(group)
  }

  /** The ids of the group and the unit that a report is in now. */
  placeOf(reportId: string): { groupId: string; unitId: string } | undefined {
    const entry = this.graph.entries.get(reportId)
    return entry && { groupId: groupOf(entry).id, unitId: unitIdIn(entry.unit) }
  }

  /** The ids of the units that a report would revise. */
  unitIdsOf(report: Report): string[] {
    return this.graph.keys.unitsOf(report).map(unitIdIn)
  }

  /** A unit's reports, in no particular order. */
  unit(id: string): HeldReport[] {
    return this.graph.entries.get(id.slice(1))?.unit.entries.map(({ report }) => report) ?? []
  }

  /** Whether any report of a source is held. */
  holds(source: string): boolean {
    return this.graph.sizes.has(source)
  }

  reasons(groupId: string): Record<string, Reasons> {
    const group = this.graph.find(groupId)
    return group ? reasonsIn(group, this.graph.covering) : {}
  }

  get(reportId: string): ReceivedReport<Attachment> | undefined {
    return this.graph.entries.get(reportId) as ReceivedReport<Attachment> | undefined
  }

  /** The report that a group or a unit is named after. */
  founderOf(id: string): ReceivedReport<Attachment> | undefined {
    return this.get(id.slice(1))
  }
}
