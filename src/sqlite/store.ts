import { resolve } from 'node:path'
import { ClientError } from '../../actors/errors.ts'
import type { Json } from '../../machines/report.ts'
import type { Batch, Store } from '../store/store.ts'
import { explain, openDatabase, type Database } from './database.ts'
import { migrations } from './migrations.ts'
import { fromRow, SELECT_REPORTS, type Row } from './rows.ts'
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
  const path = resolve(folder, 'tremorline.db')
  let open: { db: Database; write: (batch: Batch) => void } | undefined
  const opened = (): NonNullable<typeof open> => {
    if (!open) throw new ClientError('the store is open only while the runtime is running')
    return open
  }

  return {
    open() {
      let db: Database | undefined
      try {
        db = openDatabase(path, migrations)
        const saved = load(db)
        open = { db, write: createWriter(db, historyMs) }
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

/** Reads all that is needed before anything is written, so that damage is found first. */
function load(db: Database): ReturnType<Store['open']> {
  const active = `${SELECT_REPORTS} WHERE retired_state IS NULL ORDER BY reports.seq`
  const records = db.prepare<[], Record<'space' | 'key' | 'json', string>>('SELECT * FROM records')
  return {
    reports: Array.from(db.prepare<[], Row>(active).iterate(), fromRow),
    records: records
      .all()
      .map(({ space, key, json }) => ({ space, key, value: JSON.parse(json) as Json })),
    lastSeq: db.prepare('SELECT coalesce(max(seq), 0) FROM reports').pluck().get() as number,
  }
}
