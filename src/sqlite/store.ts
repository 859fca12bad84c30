import { resolve } from 'node:path'
import { ClientError } from '../../actors/errors.ts'
import type { Batch, Store } from '../store/store.ts'
import { explain, openDatabase, STORE_FILE, type Database } from './database.ts'
import { createEventReader, load } from './load.ts'
import { migrations } from './migrations.ts'
import { search } from './search.ts'
import { createWriter } from './writer.ts'

/** The options of `sqliteStore`. */
export interface SqliteOptions {
  /** How long after its arrival a report that has left memory is kept. Default: for ever. */
  historyMs?: number
}

/**
 * A store in the file `tremorline.db` of a folder, which is made if need be. The runtime opens it
 * on `start` and closes it on `stop`; meanwhile no other process can.
 *
 * @example
 * createRuntime({ sources: [usgs()], store: sqliteStore('./data') })
 */
export function sqliteStore(folder: string, { historyMs = Infinity }: SqliteOptions = {}): Store {
  if (!(historyMs > 0)) throw new ClientError('historyMs must be a positive number')
  const path = resolve(folder, STORE_FILE)
  let open: { db: Database; write: (batch: Batch) => void; read: Store['eventOf'] } | undefined
  const opened = (): NonNullable<typeof open> => {
    if (!open) throw new ClientError('the store is open only while the runtime is running')
    return open
  }
  const eventOf = (seq: number): unknown => {
    try {
      return open?.read(seq)
    } catch (error) {
      throw explain(path, error)
    }
  }

  return {
    eventOf,
    open() {
      let db: Database | undefined
      try {
        db = openDatabase(path, migrations)
        const saved = load(db, eventOf)
        open = { db, write: createWriter(db, historyMs), read: createEventReader(db) }
        return saved
      } catch (error) {
        db?.close()
        throw explain(path, error)
      }
    },
    commit(batch) {
      try {
        opened().write(batch)
      } catch (error) {
        throw explain(path, error)
      }
    },
    async search(query, signal) {
      const { db } = opened()
      try {
        return await search(db, query, signal)
      } catch (error) {
        signal?.throwIfAborted()
        opened()
        throw explain(path, error)
      }
    },
    close() {
      open?.db.close()
      open = undefined
    },
  }
}
