import type { LedgerChange, ReportChange } from '../machines/group.ts'
import { Ledger, type LedgerOptions, type LedgerReader } from '../machines/ledger/ledger.ts'
import type { ReceivedReport } from '../machines/ledger/nodes.ts'
import { isSlip, isUndated, type Draft } from '../machines/ledger/repeats.ts'
import { initialValidity } from '../machines/validity-machine.ts'
import type { Arrival, LedgerUpdate, Provenance } from './batch.ts'
import type { Replacement, SavedLedger, Trailer } from './batch.ts'
import { itemError } from './errors.ts'

export interface LedgerWriterOptions extends Omit<
  LedgerOptions<Provenance>,
  'onForgotten' | 'onAmended'
> {
  /** Whether events stay in memory with their reports. */
  keepEvents: boolean
  /** Whether updates list the new reports for a store. */
  hasStore: boolean
  onError: (source: string, error: Error) => void
}

/** A wrong clock puts every issue time ahead, so a source's slips are reported only this often. */
const SLIP_REPEAT_MS = 60_000

/**
 * Changes the ledger for the supervisor, and is the only code that does. It collects what each
 * change did until `takeUpdate` is called.
 */
export class LedgerWriter {
  readonly #ledger: Ledger<Provenance>
  readonly #options: LedgerWriterOptions
  #update = emptyUpdate()
  #seq = 0
  #now = -Infinity
  readonly #slipReportedAt = new Map<string, number>()

  constructor(options: LedgerWriterOptions) {
    this.#options = options
    this.#ledger = new Ledger({
      ...options,
      onForgotten: ({ report, attachment: { seq } }, groupId) => {
        const { retired, horizons } = this.#update
        retired.push({ report, seq, groupId })
        if (!horizons.includes(report.source)) horizons.push(report.source)
      },
      onAmended: ({ report, receivedAt, undated, attachment }, groupId) => {
        const stored = { report, groupId, receivedAt, undated, ...attachment, event: undefined }
        this.#update.amended.push(stored)
      },
    })
  }

  get reader(): LedgerReader<Provenance> {
    return this.#ledger
  }

  /** Whether `advance` may have something to do, as it may when the clock has been set back. */
  isDue(now: number): boolean {
    return now >= this.#ledger.nextDue || now < this.#now
  }

  /** Has a batch's trailer leave with the next update. */
  append(trailer: Trailer | undefined): void {
    this.#update.trailer = trailer
  }

  takeUpdate(): LedgerUpdate {
    const update = this.#update
    this.#update = emptyUpdate()
    return update
  }

  advance(now: number): void {
    this.#now = now
    this.#note(this.#ledger.advance(now))
  }

  add(arrivals: readonly Arrival[]): void {
    for (const arrival of arrivals) {
      const { rewrites, drafts, firstIndex = 0 } = arrival
      if (rewrites) this.#note(this.#ledger.rewrite(rewrites))
      for (const [index, draft] of drafts.entries()) {
        try {
          this.#addDraft(draft, firstIndex + index, arrival)
        } catch (error) {
          this.#report(draft, error)
        }
      }
    }
  }

  /** Takes in what a store held. It is no news, so it makes no changes. */
  load({ reports, horizons, lastSeq, upgrade }: SavedLedger): void {
    this.#seq = lastSeq
    for (const [source, time] of horizons) this.#ledger.horizons.set(source, time)
    this.#ledger.load(this.#unpack(reports))
    this.add(upgrade())
    this.#update.changes = []
    this.#update.loaded = this.#ledger.all().map(({ report }) => report)
  }

  replace({ dropGroups, horizons, reports }: Replacement): void {
    const ledger = this.#ledger
    for (const id of dropGroups) this.#note(ledger.drop(id))
    const moved = new Set([...ledger.horizons.keys(), ...horizons.map(([source]) => source)])
    this.#update.horizons = [...moved]
    ledger.horizons.clear()
    for (const [source, time] of horizons) ledger.horizons.set(source, time)

    for (const { report, receivedAt, undated, event, index, history } of reports) {
      const attachment = this.#provenance(++this.#seq, event, index, history)
      const received = { report: { ...report, state: initialValidity }, receivedAt, undated }
      const changes = ledger.restore({ ...received, attachment })
      this.#noteAdded(changes, attachment, event, receivedAt, undated)
    }
  }

  forgetIdle(at: number): void {
    this.#note(this.#ledger.forgetIdle(at))
  }

  dismiss(reportIds: readonly string[]): void {
    this.#note(this.#ledger.dismiss(reportIds))
  }

  reassess(keyType: string): void {
    this.#note(this.#ledger.reassess(keyType))
  }

  /** One at a time, so that what is needed only on the way in is soon collected. */
  *#unpack(reports: SavedLedger['reports']): Generator<ReceivedReport<Provenance>> {
    for (const { report, receivedAt, undated, wasCovered, seq, event, index, history } of reports) {
      const attachment = this.#provenance(seq, event, index, history)
      yield { report, receivedAt, undated, wasCovered, attachment }
    }
  }

  #addDraft(draft: Draft, index: number, { event, history }: Arrival): void {
    const { report, receivedAt } = draft
    const original = draft.lineage && this.#ledger.originalOf(draft)
    if (original) return this.#repeat(original, draft, event, index)
    const attachment = this.#provenance(this.#seq + 1, event, index, history)
    const changes = this.#ledger.add(draft, attachment)
    if (changes.length === 0) return
    this.#seq += 1
    this.#noteAdded(changes, attachment, event, receivedAt, isUndated(report))
    if (isSlip(report, receivedAt)) this.#reportSlip(draft)
  }

  #reportSlip(draft: Draft): void {
    const { source, report, receivedAt } = draft
    if (Math.abs(receivedAt - (this.#slipReportedAt.get(source) ?? Infinity)) < SLIP_REPEAT_MS)
      return
    this.#slipReportedAt.set(source, receivedAt)
    const cause = `its issue time, ${report.issuedAt}, is more than a day ahead`
    this.#report(draft, `${cause}; its arrival time is used instead`)
  }

  /** A held report may take the content and the event that another version has read. */
  #repeat(held: ReceivedReport<Provenance>, draft: Draft, event: unknown, index: number): void {
    const { seq, history } = held.attachment
    const changes = this.#ledger.add(draft, this.#provenance(seq, event, index, history))
    const amended = changes.length > 0 && this.#update.amended.findLast((each) => each.seq === seq)
    if (amended) amended.event = event
    this.#note(changes)
  }

  /** The first of the changes is the new report's own. */
  #noteAdded(
    changes: LedgerChange[],
    attachment: Provenance,
    event: unknown,
    receivedAt: number,
    undated: boolean,
  ): void {
    const added = changes[0] as ReportChange
    if (attachment.history) added.history = true
    if (this.#options.hasStore) {
      const { report, groupId } = added
      this.#update.added.push({ report, groupId, receivedAt, undated, ...attachment, event })
    }
    this.#note(changes)
  }

  #note(changes: readonly LedgerChange[]): void {
    for (const change of changes) this.#update.changes.push(change)
  }

  #provenance(seq: number, event: unknown, index: number, history: boolean): Provenance {
    return { seq, event: this.#options.keepEvents ? event : undefined, index, history }
  }

  /** Listeners may read the ledger, so they hear of an error only after the batch is committed. */
  #report({ source, report }: Draft, cause: unknown): void {
    queueMicrotask(() => this.#options.onError(source, itemError(`"${report.title}"`, cause)))
  }
}

function emptyUpdate(): LedgerUpdate {
  return {
    changes: [],
    added: [],
    amended: [],
    loaded: [],
    retired: [],
    horizons: [],
    trailer: undefined,
  }
}
