import type { Clock } from '../../actors/clock.ts'
import type { Supervisor } from '../../actors/supervisor.ts'
import type { LedgerChange, ReportChange } from '../../machines/group.ts'
import type { Filing } from '../../machines/ledger/nodes.ts'
import { isUndated, type Draft } from '../../machines/ledger/repeats.ts'
import type { HeldReport } from '../../machines/report.ts'
import { initialValidity } from '../../machines/validity-machine.ts'
import { Records } from '../store/records.ts'
import type { Batch, Provenance, Store, StoredReport } from '../store/store.ts'

/** One event, with the reports made from it. */
export interface Arrival {
  event: unknown
  drafts: Draft[]
  history: boolean
  /** It is part of a message whose rest may revise it. */
  more: boolean
}

/** A report that has its id already, from another node. */
export type Copy = Omit<StoredReport, 'seq' | 'groupId'>

export interface IntakeOptions {
  supervisor: Supervisor<Provenance>
  store: Store | undefined
  clock: Clock
  keepEvents: boolean
  publish: (changes: LedgerChange[]) => void
  onError: (error: unknown) => void
}

/** Under load, commits are at least this far apart or this large. After a lull one is made at once. */
const COMMIT = { gapMs: 20, arrivals: 1_000 }
const RETRY_MS = 5_000

/**
 * The way from sources to listeners: into the ledger, then into the store, then out. All three
 * happen in one tick, so nobody sees a report that is not durable. While the store fails, changes
 * are held back and sources are made to wait.
 */
export class Intake {
  readonly records: Records
  readonly #options: IntakeOptions
  #queue: Arrival[] = []
  #batch = emptyBatch()
  #unpublished: LedgerChange[] = []
  #seq = 0
  #committedAt = -Infinity
  #cancelFlush: (() => void) | undefined
  #blocked: { resolve: () => void; promise: Promise<void> } | undefined
  #open = false

  constructor(options: IntakeOptions) {
    this.#options = options
    this.records = new Records(options.store && (() => this.#flushSoon()))
  }

  /** Whether the store is refusing writes. */
  get isBlocked(): boolean {
    return this.#blocked !== undefined
  }

  /** Loads what the store has. Nothing of it is published. */
  open(reword: (report: HeldReport, from: Provenance) => HeldReport): void {
    const { store, supervisor, keepEvents } = this.#options
    const saved = store?.open()
    this.#open = true
    if (!saved) return
    this.#seq = saved.lastSeq
    this.records.load(saved.records)
    for (const [source, time] of this.records.space('horizon').entries()) {
      supervisor.ledger.horizons.set(source, Number(time))
    }
    supervisor.advance()
    for (const { report, receivedAt, undated, seq, event, index, history } of saved.reports) {
      const attachment = { seq, event, index, history }
      supervisor.ledger.restore({
        report: { ...reword(report, attachment), state: initialValidity },
        receivedAt,
        undated,
        attachment,
      })
      if (!keepEvents) attachment.event = undefined
    }
    this.flush()
  }

  /** All go into one commit. Returns a promise when the source should wait. */
  push(...arrivals: Arrival[]): Promise<void> | undefined {
    const waiting = this.#queue.push(...arrivals)
    if (!this.#options.store || waiting >= COMMIT.arrivals) this.flush()
    else this.#flushSoon()
    return this.#blocked?.promise
  }

  /** Brings the ledger up to date, commits and publishes. */
  flush(): void {
    if (!this.#open || this.#blocked) return
    const { supervisor } = this.#options
    this.#cancelFlush?.()
    this.#cancelFlush = undefined
    this.#note(supervisor.advance())
    for (let arrival; (arrival = this.#queue.shift());) this.#take(arrival)
    this.#commitAndPublish()
  }

  /** Flushes. Returns a promise if the store is in the way. */
  settle(): Promise<void> | undefined {
    this.flush()
    return this.#blocked?.promise
  }

  /** Commits and publishes what was done to a settled ledger, with reports to add to it. */
  amend(done: LedgerChange[], copies: Iterable<Copy> = []): void {
    const { supervisor, store, keepEvents } = this.#options
    this.#note(done)
    for (const copy of copies) {
      const { receivedAt, undated, index, history } = copy
      const seq = ++this.#seq
      const changes = supervisor.ledger.restore({
        report: { ...copy.report, state: initialValidity },
        receivedAt,
        undated,
        attachment: { seq, event: keepEvents ? copy.event : undefined, index, history },
      })
      const added = changes[0] as ReportChange
      if (history) added.history = true
      if (store)
        this.#batch.added.push({ ...copy, seq, report: added.report, groupId: added.groupId })
      this.#note(changes)
    }
    this.flush()
  }

  /** Makes a last commit, and closes the store. */
  close(): void {
    if (!this.#open) return
    this.#unblock()
    this.flush()
    this.#unblock()
    this.#open = false
    this.#options.store?.close()
  }

  /** For the ledger to call with each report that leaves memory. */
  retire({ report, attachment }: Filing<Provenance>, groupId: string): void {
    const { store, supervisor } = this.#options
    if (!store) return
    this.#batch.retired.push({ seq: attachment.seq, state: report.state, groupId })
    this.records.space('horizon').set(report.source, supervisor.ledger.horizons.get(report.source))
  }

  #take({ event, drafts, history }: Arrival): void {
    const { supervisor, store, keepEvents } = this.#options
    for (const [index, draft] of drafts.entries()) {
      const seq = this.#seq + 1
      const changes = supervisor.take(draft, {
        seq,
        event: keepEvents ? event : undefined,
        index,
        history,
      })
      const added = changes[0] as ReportChange | undefined
      if (!added) continue
      this.#seq = seq
      if (history) added.history = true
      if (store) {
        const { report, groupId } = added
        const { receivedAt } = draft
        const undated = isUndated(draft.report)
        this.#batch.added.push({ report, groupId, receivedAt, undated, seq, event, index, history })
      }
      this.#note(changes)
    }
  }

  #note(changes: LedgerChange[]): void {
    for (const change of changes) {
      this.#unpublished.push(change)
      if (change.type !== 'group' || change.kind !== 'removed' || !this.#options.store) continue
      const { id: groupId, aliases } = change.group
      for (const alias of aliases) this.#batch.aliases.push({ alias, groupId })
    }
  }

  #commitAndPublish(): void {
    const { store, clock, publish } = this.#options
    if (store) {
      const batch = { ...this.#batch, records: this.records.unsaved, now: clock.now() }
      try {
        if (batch.added.length + batch.retired.length + batch.records.length > 0) {
          store.commit(batch)
          this.#committedAt = performance.now()
        }
      } catch (error) {
        return this.#block(error)
      }
      this.#batch = emptyBatch()
      this.records.markSaved()
    }
    const changes = this.#unpublished
    if (changes.length === 0) return
    this.#unpublished = []
    publish(changes)
  }

  /** This paces disk writes, so it goes by real time and not by the runtime's clock. */
  #flushSoon(): void {
    if (this.#cancelFlush || !this.#open) return
    const waitMs = this.#committedAt + COMMIT.gapMs - performance.now()
    if (waitMs > 0) {
      const timer = setTimeout(() => this.flush(), waitMs)
      this.#cancelFlush = () => clearTimeout(timer)
    } else {
      const immediate = setImmediate(() => this.flush())
      this.#cancelFlush = () => clearImmediate(immediate)
    }
  }

  #block(error: unknown): void {
    const { clock, onError } = this.#options
    let resolve = (): void => {}
    const promise = new Promise<void>((done) => (resolve = done))
    this.#blocked = { promise, resolve }
    const timer = clock.setTimeout(() => {
      this.#unblock()
      this.flush()
    }, RETRY_MS)
    this.#cancelFlush = () => clock.clearTimeout(timer)
    onError(error)
  }

  #unblock(): void {
    this.#cancelFlush?.()
    this.#cancelFlush = undefined
    this.#blocked?.resolve()
    this.#blocked = undefined
  }
}

function emptyBatch(): Pick<Batch, 'added' | 'retired' | 'aliases'> {
  return { added: [], retired: [], aliases: [] }
}
