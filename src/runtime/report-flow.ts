import type { LedgerUpdate, SavedLedger } from '../../actors/batch.ts'
import { systemClock } from '../../actors/clock.ts'
import { Intake } from '../../actors/intake.ts'
import type { Environment } from '../../actors/source-actor.ts'
import type { Supervisor } from '../../actors/supervisor.ts'
import { LedgerRecords } from '../store/ledger-records.ts'
import { Records } from '../store/records.ts'
import { StoreActor } from '../store/store-actor.ts'
import type { Store } from '../store/store.ts'

export interface ReportFlowOptions {
  environment: Environment
  supervisor: Supervisor
  store: Store | undefined
  outsideKeyTypes: ReadonlySet<string>
  /** Gets each update once it is durable. */
  publish: (update: LedgerUpdate) => void
  onRecovered: () => void
  onError: (part: string, error: unknown) => void
}

/**
 * Connects the one way that reports take: intake, supervisor, store, and out. A batch goes all the
 * way in one tick, so nobody is told of a report that is not durable.
 */
export class ReportFlow {
  readonly intake: Intake
  readonly records: Records
  readonly #options: ReportFlowOptions
  #store: StoreActor | undefined

  constructor(options: ReportFlowOptions) {
    const { environment, supervisor, store, onError } = options
    this.#options = options
    this.intake = new Intake(supervisor, {
      takeWrites: store && ((which) => this.records.takeWrites(which)),
      batchesFloods: environment.clock === systemClock,
    })
    this.records = new Records(
      store && {
        commitSoon: (isUrgent) => this.intake.flushSoon(isUrgent),
        onBadCheckpoint: onError,
      },
    )
    if (!store) supervisor.onUpdate((update) => this.#publish(update))
  }

  /** Whether the store is refusing writes. */
  get isBlocked(): boolean {
    return this.#store?.isBlocked ?? false
  }

  /** @param upgrade Says what brings the stored reports up to this release and locale. */
  open(upgrade: SavedLedger['upgrade']): void {
    const { store } = this.#options
    if (store) this.#load(store, upgrade)
    else upgrade()
    this.intake.open()
  }

  /** Makes a last commit, and closes the store. */
  close(): void {
    this.intake.close()
    this.#store?.close()
  }

  #load(store: Store, upgrade: SavedLedger['upgrade']): void {
    const { environment, supervisor, outsideKeyTypes, onRecovered, onError } = this.#options
    const { reports, records: saved, lastSeq } = store.open()
    const actor = new StoreActor(store, {
      environment,
      intake: this.intake,
      publish: (update) => {
        this.#publish(update)
        // The notifications that a batch has caused do not wait for another source's turn.
        if (this.records.isAwaited) queueMicrotask(() => this.intake.sendAhead())
      },
      onRecovered,
      onError: (error) => onError('store', error),
    })
    this.#store = actor
    const ledgerRecords = new LedgerRecords(supervisor.ledger, outsideKeyTypes)
    supervisor.onUpdate((update) => actor.write(update, ledgerRecords.changedBy(update)))

    const records = [...saved]
    this.records.load(records.filter((record) => !LedgerRecords.owns(record)))
    supervisor.load({ ...ledgerRecords.read(reports, records), lastSeq, upgrade })
  }

  #publish(update: LedgerUpdate): void {
    try {
      this.#options.publish(update)
    } catch (error) {
      // It would otherwise end the actor whose transition this is.
      this.#options.onError('runtime', error)
    }
  }
}
