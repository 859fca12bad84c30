import { createActor, type Actor } from 'xstate'
import type { LedgerUpdate, StoredRecord } from '../../actors/batch.ts'
import type { Environment } from '../../actors/source-actor.ts'
import { Sealed } from '../../machines/sealed.ts'
import { storeMachine } from '../../machines/store-machine.ts'
import type { Batch, Store } from './store.ts'

export interface StoreActorOptions {
  environment: Environment
  /** The sources' way in, which is paused while the store fails. */
  intake: { pause(): void; resume(): void }
  /** Gets each update, in order, once it is durable. */
  publish: (update: LedgerUpdate) => void
  onRecovered: () => void
  onError: (error: unknown) => void
}

interface Write {
  update: LedgerUpdate
  records: StoredRecord[]
}

/** Binds the store machine to an open store. */
export class StoreActor {
  readonly #ref: Actor<typeof storeMachine>
  readonly #store: Store
  readonly #options: StoreActorOptions
  #buffered: Write[] = []
  readonly #committed: LedgerUpdate[] = []

  constructor(store: Store, options: StoreActorOptions) {
    const { environment, intake } = options
    const { clock, inspect } = environment
    this.#store = store
    this.#options = options
    const machine = storeMachine.provide({
      actions: {
        buffer: ({ event }) => {
          if ('data' in event && event.data) this.#buffered.push(Sealed.take(event.data) as Write)
        },
        commit: ({ self }) => self.send({ type: this.#commit() ? 'committed' : 'failed' }),
        publish: () => this.#publish(),
        announceRecovery: () => queueMicrotask(options.onRecovered),
        pauseIntake: () => intake.pause(),
        resumeIntake: () => intake.resume(),
      },
    })
    this.#ref = createActor(machine, { id: 'store', clock, inspect }).start()
  }

  get isBlocked(): boolean {
    return this.#ref.getSnapshot().matches('blocked')
  }

  /** @param ledgerRecords What the store must keep of the update besides its reports. */
  write(update: LedgerUpdate, ledgerRecords: StoredRecord[]): void {
    const records = ledgerRecords.concat(update.trailer?.writes?.records ?? [])
    const data = new Sealed<Write>({ update, records })
    this.#ref.send({ type: 'write', reports: update.added.length, records: records.length, data })
  }

  close(): void {
    this.#ref.send({ type: 'close' })
    this.#store.close()
  }

  #commit(): boolean {
    const { environment, onError } = this.#options
    const batch = batchOf(this.#buffered, environment.clock.now())
    const { added, amended, retired, records } = batch
    try {
      if (added.length + amended.length + retired.length + records.length > 0)
        this.#store.commit(batch)
    } catch (error) {
      // The listeners of errors may ask for a snapshot, which must already say that it is stale.
      queueMicrotask(() => onError(error))
      return false
    }
    for (const { update } of this.#buffered) this.#committed.push(update)
    this.#buffered = []
    return true
  }

  #publish(): void {
    for (const update of this.#committed.splice(0)) {
      update.trailer?.writes?.onSaved()
      this.#options.publish(update)
    }
  }
}

function batchOf(writes: readonly Write[], now: number): Batch {
  const batch: Batch = { now, added: [], amended: [], retired: [], aliases: [], records: [] }
  for (const { update, records } of writes) {
    batch.added = batch.added.concat(update.added)
    batch.records = batch.records.concat(records)
    batch.amended = batch.amended.concat(update.amended)
    batch.retired = batch.retired.concat(update.retired)
    for (const change of update.changes) {
      if (change.type !== 'group' || change.kind !== 'removed') continue
      const { id: groupId, aliases } = change.group
      for (const alias of aliases) batch.aliases.push({ alias, groupId })
    }
  }
  return batch
}
