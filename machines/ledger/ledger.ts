import type { AssociationRule } from '../association.ts'
import type { Group, LedgerChange, Reasons, ReportChange } from '../group.ts'
import type { KeyTypes } from '../key-type.ts'
import type { HeldReport, ReportState } from '../report.ts'
import { indexAreas } from './area-index.ts'
import { assess } from './assess.ts'
import { Covering } from './covering.ts'
import { EntryIndex } from './entry-index.ts'
import { Expiries } from './expiries.ts'
import { KeyIndex } from './key-index.ts'
import { nameLoner, nameParts, type Move } from './naming.ts'
import { bySeq, entriesOf } from './nodes.ts'
import type { Entry, Family, Filing, GroupNode } from './nodes.ts'
import { regroup } from './regroup.ts'
import { isUndated, Repeats, withoutSlip, type Draft } from './repeats.ts'
import { Retention } from './retention.ts'
import { SiteIndex } from './site-index.ts'
import { updateStanding } from './standing.ts'
import { outlineOf, reasonsIn, standingViewOf, unitIdIn, viewOf } from './views.ts'

export interface LedgerOptions<Attachment> {
  keyTypes: KeyTypes
  association: AssociationRule
  /** How long a group stays after its last arrival, issue time or expiry. May be `Infinity`. */
  retentionMs: number
  /** Groups leave only through `forgetIdle`, so that several ledgers can do it at the same point. */
  forgetsWhenTold?: boolean
  /** Told of each report that leaves memory, in its last state. */
  onForgotten?: (filing: Filing<Attachment>, groupId: string) => void
}

/** The ledger for those who only read it. */
export type LedgerReader<Attachment = unknown> = Omit<
  Ledger<Attachment>,
  'add' | 'restore' | 'advance' | 'forgetIdle' | 'dismiss' | 'drop'
>

/**
 * All held reports, with their units, groups and states. These depend on the set of reports and on
 * the time, never on arrival order; only ids do. The ledger has no clock: it is told the time.
 */
export class Ledger<Attachment = unknown> {
  readonly #options: LedgerOptions<Attachment>
  readonly #entries = new EntryIndex()
  readonly #groups = new Set<GroupNode>()
  readonly #repeats = new Repeats((id) => this.#entries.get(id) !== undefined)
  readonly #keys: KeyIndex
  readonly #covering: Covering
  readonly #sites: SiteIndex
  readonly #expiries = new Expiries(() => this.filings())
  readonly #retention: Retention
  #now = -Infinity

  constructor(options: LedgerOptions<Attachment>) {
    this.#options = options
    this.#keys = new KeyIndex(options.keyTypes)
    this.#covering = new Covering(options.keyTypes)
    this.#sites = new SiteIndex(options.association)
    this.#retention = new Retention(options.retentionMs)
  }

  /** For each source, the newest issue time that has left memory. A store saves and restores it. */
  get horizons(): Map<string, number> {
    return this.#repeats.horizons
  }

  /** When `advance` next has something to do. */
  get nextDue(): number {
    const idle = this.#options.forgetsWhenTold ? Infinity : this.nextIdle
    return Math.min(this.#expiries.next + 1, idle)
  }

  /** When `forgetIdle` next has something to do. */
  get nextIdle(): number {
    return this.#retention.next + 1
  }

  /** Takes in a report at the time last given to `advance`. A repeat changes nothing. */
  add(draft: Draft, attachment: Attachment): LedgerChange[] {
    const report = this.#repeats.admit(draft)
    if (!report) return []
    if (this.#repeats.isBehindHorizon(draft) && !this.#keys.knows(report)) return []
    const { receivedAt } = draft
    return this.restore({ report, receivedAt, undated: isUndated(draft.report), attachment })
  }

  /** Takes in a report that has its id already. In their first order, reports get their first groups. */
  restore(filing: Filing<Attachment>): LedgerChange[] {
    const linked = this.#keys.link(withoutSlip(filing))
    const { entry, absorbed } = linked
    const { family } = entry.unit
    this.#entries.add(entry)
    this.#repeats.remember(entry)
    this.#expiries.plan(entry.report, this.#now)

    const byKey = this.#covering.affectedBy(linked)
    const byArea = indexAreas(linked, this.#options.keyTypes)
    const affected = byArea.length > 0 ? [...new Set([...byKey, ...byArea])] : byKey
    this.#assess(entry)
    const before = affected.map((each) => this.#assess(each))
    const moves = this.#place(family, absorbed)

    const changes: LedgerChange[] = [reportChange(entry)]
    affected.forEach((each, index) => {
      if (before[index] !== each.report) changes.push(reportChange(each, before[index]?.state))
    })
    for (const { kind, from, group } of moves) {
      this.#retention.plan(group)
      changes.push({ type: 'group', kind, from, group: outlineOf(group) })
    }
    return changes
  }

  /** Moves to `now`, forwards or back: expires reports and lets idle groups go. */
  advance(now: number): LedgerChange[] {
    this.#now = now
    const expiring = this.#expiries.takeDue(now)
    const changes = expiring.length > 0 ? this.#reassess(expiring) : []
    return this.#options.forgetsWhenTold ? changes : this.forgetIdle(now, changes)
  }

  /** Lets go of the groups that are idle at `now`, and adds that to `changes`. */
  forgetIdle(now: number, changes: LedgerChange[] = []): LedgerChange[] {
    for (const group of this.#retention.takeIdle(now)) {
      if (!this.#groups.has(group)) continue
      // Whatever ends an ongoing group also plans it anew.
      const outline = outlineOf(group)
      if (outline.ongoing) continue
      changes.push({ type: 'group', kind: 'removed', from: [], group: outline })
      this.#forget(group)
    }
    return changes
  }

  /** Ends reports on an operator's word: they expire for good. Ids that are not held are ignored. */
  dismiss(reportIds: readonly string[]): LedgerChange[] {
    return this.#reassess(reportIds, (report) =>
      report.dismissed ? report : { ...report, dismissed: true },
    )
  }

  /** Lets go of a group, whatever its state. */
  drop(groupId: string): LedgerChange[] {
    const group = this.#find(groupId)
    if (!group) return []
    const outline = outlineOf(group)
    this.#forget(group)
    return [{ type: 'group', kind: 'removed', from: [], group: outline }]
  }

  /** In arrival order. */
  filings(): Filing<Attachment>[] {
    return this.#entries.all().sort(bySeq) as Filing<Attachment>[]
  }

  groupIds(): string[] {
    return Array.from(this.#groups, ({ id }) => id)
  }

  /** A group by its id or an alias. */
  group(id: string): Group | undefined {
    const group = this.#find(id)
    return group && viewOf(group, this.#options.keyTypes)
  }

  /** A group by its id or an alias, with only the reports that are not covered. */
  standing(id: string): Group | undefined {
    const group = this.#find(id)
    return group && standingViewOf(group)
  }

  /** The ids of the group and the unit that a report is in now. */
  placeOf(reportId: string): { groupId: string; unitId: string } | undefined {
    const entry = this.#entries.get(reportId)
    return entry && { groupId: groupOf(entry).id, unitId: unitIdIn(entry.unit) }
  }

  reasons(groupId: string): Record<string, Reasons> {
    const group = this.#find(groupId)
    return group ? reasonsIn(group, this.#covering) : {}
  }

  filing(reportId: string): Filing<Attachment> | undefined {
    return this.#entries.get(reportId) as Filing<Attachment> | undefined
  }

  /** The report that a group or a unit is named after. */
  founderOf(id: string): Filing<Attachment> | undefined {
    return this.filing(id.slice(1))
  }

  /** A group's id, like each of its aliases, is the id of one of its reports behind a letter. */
  #find(groupId: string): GroupNode | undefined {
    return groupId.startsWith('g')
      ? this.#entries.get(groupId.slice(1))?.unit.family.group
      : undefined
  }

  /** Brings an entry's states up to date. Returns its report as it was before. */
  #assess(entry: Entry): HeldReport {
    const { report } = entry
    entry.report = assess(entry, this.#covering.isCovered(entry), this.#now)
    updateStanding(entry)
    return report
  }

  /** Finds the group of a family that has a new report. */
  #place(family: Family, absorbed: Family[]): Move[] {
    for (const other of absorbed) this.#sites.remove(other)
    const moved = this.#sites.update(family)
    // In a group with others, even a family that stays put can break a join with a new catalog.
    const wasAlone = absorbed.length === 0 && !family.group?.joins.length
    if (wasAlone && (!moved || this.#sites.isIsolated(family))) {
      return [nameLoner(family, this.#groups)]
    }
    const seeds = new Set([family])
    for (const { group } of [family, ...absorbed]) group?.families.forEach((f) => seeds.add(f))
    for (const other of absorbed) seeds.delete(other)
    return nameParts(regroup([...seeds], this.#sites), family, absorbed, this.#groups)
  }

  /** Assesses reports anew after a change that cannot move any of them to another group. */
  #reassess(
    reportIds: readonly string[],
    amend?: (report: HeldReport) => HeldReport,
  ): LedgerChange[] {
    const changes: LedgerChange[] = []
    const groups = new Set<GroupNode>()
    for (const entry of reportIds.flatMap((id) => this.#entries.get(id) ?? [])) {
      const before = entry.report
      if (amend) entry.report = amend(before)
      this.#assess(entry)
      if (before === entry.report) continue
      changes.push(reportChange(entry, before.state))
      groups.add(groupOf(entry))
    }
    for (const group of groups) {
      this.#retention.plan(group)
      changes.push({ type: 'group', kind: 'updated', from: [], group: outlineOf(group) })
    }
    return changes
  }

  #forget(group: GroupNode): void {
    this.#groups.delete(group)
    for (const family of group.families) {
      this.#sites.remove(family)
      for (const entry of entriesOf(family)) {
        this.#entries.delete(entry)
        this.#keys.forget(entry)
        this.#repeats.forget(entry)
        this.#options.onForgotten?.(entry as Filing<Attachment>, group.id)
      }
    }
  }
}

/** Every entry has a group by the time that `restore` has placed it. */
function groupOf(entry: Entry): GroupNode {
  return entry.unit.family.group as GroupNode
}

function reportChange(entry: Entry, previous?: ReportState): ReportChange {
  const { report, unit } = entry
  const groupId = groupOf(entry).id
  const unitId = unitIdIn(unit)
  return previous
    ? { type: 'report', report, groupId, unitId, previous }
    : { type: 'report', report, groupId, unitId }
}
