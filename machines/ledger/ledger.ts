import type { AssociationRule } from '../association.ts'
import type { GroupChange, LedgerChange, ReportChange } from '../group.ts'
import type { KeyTypes } from '../key-type.ts'
import type { HeldReport, ReportState } from '../report.ts'
import { Expiries } from './expiries.ts'
import { Graph, type Insertion } from './graph.ts'
import type { Move } from './naming.ts'
import { groupOf, type ReceivedReport, type GroupNode, type LedgerEntry } from './nodes.ts'
import { LedgerQueries } from './queries.ts'
import { rebuild } from './rebuild.ts'
import { isUndated, Repeats, withoutSlip, type Draft } from './repeats.ts'
import { Retention } from './retention.ts'
import { fingerprintIn, leftBehind, outdated, rewritten } from './rewriting.ts'
import { isDueForTrimming, trim } from './trim.ts'
import { outlineOf, unitIdIn } from './views.ts'

export interface LedgerOptions<Attachment> {
  keyTypes: KeyTypes
  association: AssociationRule
  /** How long a group stays after its last arrival, issue time or expiry. May be `Infinity`. */
  retentionMs: number
  /** Groups leave only through `forgetIdle`, so that several ledgers can do it at the same point. */
  manualEviction?: boolean
  /** Called with each report that leaves memory, in its last state. */
  onForgotten?: (received: ReceivedReport<Attachment>, groupId: string) => void
  /** Called with each held report whose content or lineage has changed, and so must be saved again. */
  onAmended?: (received: ReceivedReport<Attachment>, groupId: string) => void
}

/** The ledger for those who only read it. */
export type LedgerReader<Attachment = unknown> = Omit<
  Ledger<Attachment>,
  | 'add'
  | 'restore'
  | 'load'
  | 'rewrite'
  | 'reassess'
  | 'advance'
  | 'forgetIdle'
  | 'dismiss'
  | 'drop'
>

/**
 * All held reports, with their units, groups and states. These depend on the set of reports and on
 * the time, never on arrival order; only ids do. The ledger has no clock: it is told the time.
 */
export class Ledger<Attachment = unknown> extends LedgerQueries<Attachment> {
  readonly #options: LedgerOptions<Attachment>
  readonly #repeats = new Repeats(this.graph.entries)
  readonly #expiries = new Expiries(() => this.all())
  readonly #retention: Retention
  #now = -Infinity
  #seq = 0

  constructor(options: LedgerOptions<Attachment>) {
    super(new Graph(options.keyTypes, options.association), options.keyTypes)
    this.#options = options
    this.#retention = new Retention(options.retentionMs)
  }

  /** For each source, the newest issue time that has left memory. A store saves and restores it. */
  get horizons(): Map<string, number> {
    return this.#repeats.horizons
  }

  /** When `advance` next has something to do. */
  get nextDue(): number {
    const idle = this.#options.manualEviction ? Infinity : this.nextIdle
    return Math.min(this.#expiries.next + 1, idle)
  }

  /** When `forgetIdle` next has something to do. */
  get nextIdle(): number {
    return this.#retention.next + 1
  }

  /** The id of a held report that has this fingerprint, or had it when it arrived. */
  idOf(fingerprint: string): string | undefined {
    return this.#repeats.idOf(fingerprint)
  }

  /** The held report that a draft repeats, if any. */
  originalOf(draft: Draft): ReceivedReport<Attachment> | undefined {
    const id = this.#repeats.originalOf(draft)
    return id === undefined ? undefined : this.get(id)
  }

  /** Whether a report is so old that it may have been held and forgotten. */
  isBehindHorizon(draft: Draft): boolean {
    return this.#repeats.isBehindHorizon(draft)
  }

  /**
   * Takes in a report at the time last given to `advance`. A repeat changes nothing, unless another
   * version of the generator has made it: then the held report takes its content.
   */
  add(draft: Draft, attachment: Attachment): LedgerChange[] {
    const { receivedAt } = draft
    const original = this.#repeats.originalOf(draft)
    if (original !== undefined) return this.#repeat(original, draft, attachment)

    const report = this.#repeats.admit(draft)
    if (this.isBehindHorizon(draft) && this.graph.keys.unitsOf(report).length === 0) return []
    const insertion = this.#insert({
      report,
      receivedAt,
      undated: isUndated(draft.report),
      attachment,
    })
    const changes = this.#changesOf(insertion)
    if (draft.outdates) {
      const held = draft.outdates.flatMap((id) => this.get(id) ?? [])
      return changes.concat(this.rewrite(held.map(outdated)))
    }
    const { family } = insertion.entry.unit
    if (!isDueForTrimming(family)) return changes
    const before = receivedAt - this.#options.retentionMs
    return changes.concat(this.#edit(trim(family, this.graph.covering, before)))
  }

  /** Takes in a report that has its id already. In their first order, reports get their first groups. */
  restore(received: ReceivedReport<Attachment>): LedgerChange[] {
    return this.#changesOf(this.#insert(received))
  }

  /** Restores many reports, without working out the changes. */
  load(reports: Iterable<ReceivedReport<Attachment>>): void {
    for (const received of reports) this.#insert(received)
    for (const entry of this.graph.entries.values()) {
      const group = groupOf(entry)
      if (group.founder !== entry) continue
      this.graph.groups.rank(group, outlineOf(group))
      this.#retention.plan(group)
    }
  }

  /** Puts reports in the place of the held ones with the same ids. */
  rewrite(reports: readonly ReceivedReport<Attachment>[]): LedgerChange[] {
    const edits = new Map<LedgerEntry, ReceivedReport>()
    for (const received of reports) {
      const entry = this.graph.entries.get(received.report.id)
      if (entry) edits.set(entry, received)
    }
    return this.#edit(edits)
  }

  /** Judges anew the reports with a key of this type, whose rules have arrived or changed. */
  reassess(keyType: string): LedgerChange[] {
    const edits = new Map<LedgerEntry, ReceivedReport>()
    for (const entry of this.graph.entries.values()) {
      if (!entry.report.unitKeys?.some(({ type }) => type === keyType)) continue
      edits.set(entry, { ...entry, wasCovered: undefined })
    }
    const changes = this.#edit(edits)
    const isDifferent = (change: LedgerChange): boolean =>
      change.type === 'report' || change.kind !== 'updated'
    return changes.some(isDifferent) ? changes : []
  }

  /** Moves to `now`, forwards or back: expires reports and lets idle groups go. */
  advance(now: number): LedgerChange[] {
    this.#now = now
    const expiring = this.#expiries.takeDue(now)
    const changes = expiring.length > 0 ? this.#assess(expiring) : []
    return this.#options.manualEviction ? changes : this.forgetIdle(now, changes)
  }

  /** Lets go of the groups that are idle at `now`, and adds that to `changes`. */
  forgetIdle(now: number, changes: LedgerChange[] = []): LedgerChange[] {
    for (const group of this.#retention.takeIdle(now)) {
      // Whatever ends an ongoing group also plans it anew.
      if (this.graph.groups.has(group) && !group.ongoing) changes.push(this.#remove(group))
    }
    return changes
  }

  /** Ends reports on an operator's word: they expire for good. Ids that are not held are ignored. */
  dismiss(reportIds: readonly string[]): LedgerChange[] {
    return this.#assess(reportIds, (report) =>
      report.dismissed ? report : { ...report, dismissed: true },
    )
  }

  /** Lets go of a group, whatever its state. */
  drop(groupId: string): LedgerChange[] {
    const group = this.graph.find(groupId)
    return group ? [this.#remove(group)] : []
  }

  #repeat(id: string, { report, lineage }: Draft, attachment: Attachment): LedgerChange[] {
    const entry = this.graph.entries.get(id) as LedgerEntry
    const fingerprint = lineage?.fingerprint
    if (fingerprint === undefined || fingerprint === fingerprintIn(entry.report)) return []
    const edits = new Map(leftBehind(entry, report).map((other) => [other, outdated(other)]))
    edits.set(entry, rewritten({ ...entry, attachment }, report, fingerprint))
    return this.#edit(edits)
  }

  #insert(received: ReceivedReport): Insertion {
    const insertion = this.graph.insert(withoutSlip(received), this.#seq++, this.#now)
    this.#repeats.remember(insertion.entry)
    this.#expiries.plan(insertion.entry.report, this.#now)
    return insertion
  }

  #changesOf({ entry, changed, moves }: Insertion): LedgerChange[] {
    const changes: LedgerChange[] = [reportChange(entry)]
    for (const [other, previous] of changed) changes.push(reportChange(other, previous))
    for (const move of moves) changes.push(this.#groupChange(move))
    return changes
  }

  /** Also brings the group's rank and its plan for retention up to date. */
  #groupChange({ kind, from, group }: Move): GroupChange {
    const outline = outlineOf(group)
    this.graph.groups.rank(group, outline)
    this.#retention.plan(group)
    return { type: 'group', kind, from, group: outline }
  }

  /** Assesses reports anew after a change that cannot move any of them to another group. */
  #assess(
    reportIds: readonly string[],
    amend?: (report: HeldReport) => HeldReport,
  ): LedgerChange[] {
    const changes: LedgerChange[] = []
    const groups = new Set<GroupNode>()
    for (const entry of reportIds.flatMap((id) => this.graph.entries.get(id) ?? [])) {
      const before = entry.report
      if (amend) entry.report = amend(before)
      this.graph.assess(entry, this.#now)
      if (before === entry.report) continue
      changes.push(reportChange(entry, before.state))
      groups.add(groupOf(entry))
    }
    for (const group of groups)
      changes.push(this.#groupChange({ kind: 'updated', from: [], group }))
    return changes
  }

  /** Replaces held reports, or lets them go while their groups stay. */
  #edit(edits: Map<LedgerEntry, ReceivedReport | undefined>): LedgerChange[] {
    const { entries, moves } = rebuild(this.graph, edits, this.#now)
    const changes: LedgerChange[] = []
    const forgotten: LedgerEntry[] = []
    for (const [before] of entries) this.#repeats.forget(before)
    for (const [before, after] of entries) {
      if (!after) {
        forgotten.push(before)
        this.#retire(before)
        continue
      }
      this.#repeats.remember(after)
      const isAmended = edits.has(before) && edits.get(before)?.report !== before.report
      if (isAmended) {
        this.#expiries.plan(after.report, this.#now)
        this.#options.onAmended?.(after as ReceivedReport<Attachment>, groupOf(after).id)
        changes.push({ ...reportChange(after, before.report.state), rewritten: true })
      } else if (statesOf(before.report) !== statesOf(after.report)) {
        changes.push(reportChange(after, before.report.state))
      }
    }
    for (const move of moves) {
      const change = this.#groupChange(move)
      const own = forgotten.filter((entry) => groupOf(entry).id === move.group.id)
      if (own.length > 0) change.forgotten = own.map(({ report }) => report.id)
      changes.push(change)
    }
    return changes
  }

  #remove(group: GroupNode): GroupChange {
    const outline = outlineOf(group)
    for (const entry of this.graph.remove(group)) {
      this.#repeats.forget(entry)
      this.#retire(entry)
    }
    return { type: 'group', kind: 'removed', from: [], group: outline }
  }

  #retire(entry: LedgerEntry): void {
    this.#repeats.moveHorizon(entry.report)
    this.#options.onForgotten?.(entry as ReceivedReport<Attachment>, groupOf(entry).id)
  }
}

function reportChange(entry: LedgerEntry, previous?: ReportState): ReportChange {
  const { report, unit } = entry
  const groupId = groupOf(entry).id
  const unitId = unitIdIn(unit)
  return previous
    ? { type: 'report', report, groupId, unitId, previous }
    : { type: 'report', report, groupId, unitId }
}

function statesOf({ state, areas = [] }: HeldReport): string {
  return [state, ...areas.map((area) => area.state)].join()
}
