import { mkdirSync } from 'node:fs'
import { createRequire } from 'node:module'
import { dirname } from 'node:path'
import type Sqlite from 'better-sqlite3'
import { ClientError, messageOf } from '../../actors/errors.ts'

export type Database = Sqlite.Database

export const STORE_FILE = 'tremorline.db'

/** "TRML", which marks the file as ours. */
const APPLICATION_ID = 0x54524d4c

/** Opens the file with this process as its only writer, and brings it up to the newest format. */
export function openDatabase(path: string, migrations: readonly string[]): Database {
  const Driver = loadDriver()
  mkdirSync(dirname(path), { recursive: true })
  const db = new Driver(path, { timeout: 0 })
  try {
    // Checked before the lock too, so that nothing is put beside a file that is refused.
    versionOf(db, path, migrations.length)
    lockUntilClosed(db, `${path}.lock`)
    const version = versionOf(db, path, migrations.length)
    // Rows are about a kilobyte. It counts only for a new file.
    db.pragma('page_size = 8192')
    db.pragma('journal_mode = WAL')
    db.pragma('synchronous = FULL')
    // A checkpoint holds up the commit that it follows, so they are kept small: 1 MB, and not 8.
    db.pragma('wal_autocheckpoint = 128')
    // Rows are written once and then read from memory, so the driver's 16 MB would only be filled.
    db.pragma('cache_size = -2000')
    db.transaction(() => {
      if (version === migrations.length) return
      for (const step of migrations.slice(version)) db.exec(step)
      db.pragma(`application_id = ${APPLICATION_ID}`)
      db.pragma(`user_version = ${migrations.length}`)
    }).exclusive()
    return db
  } catch (error) {
    db.close()
    throw error
  }
}

/**
 * Shuts out other runtimes by locking an empty file, so that a backup can still read the store.
 * The system releases the lock when the process dies, so the file never goes stale.
 */
function lockUntilClosed(db: Database, lockPath: string): void {
  const lock = new (db.constructor as typeof Sqlite)(lockPath, { timeout: 0 })
  const close = db.close.bind(db)
  db.close = () => {
    try {
      return close()
    } finally {
      lock.close()
    }
  }
  lock.pragma('journal_mode = MEMORY')
  lock.exec('BEGIN EXCLUSIVE')
}

/** Says what went wrong with the file, and what to do about it. */
export function explain(path: string, error: unknown): Error {
  if (error instanceof ClientError) return error
  const { code = '' } = error as { code?: string }
  const cause = messageOf(error)
  if (/^SQLITE_(BUSY|LOCKED)/.test(code)) {
    return new ClientError(`${path} is in use by another runtime; stop that, or use another folder`)
  }
  if (/^SQLITE_(CORRUPT|NOTADB)/.test(code) || error instanceof SyntaxError) {
    return new Error(`${path} is damaged (${cause}); restore it from a backup, or move it away`)
  }
  if (/^(SQLITE_FULL|SQLITE_IOERR|ENOSPC)/.test(code)) {
    return new Error(`cannot write to ${path} (${cause}); check that the disk has room`)
  }
  return new Error(`cannot use ${path}: ${cause}`)
}

/** Only reads, so that a file which is refused is left as it was. */
export function versionOf(db: Database, path: string, newest: number): number {
  const version = db.pragma('user_version', { simple: true }) as number
  const isEmpty = db.prepare('SELECT count(*) FROM sqlite_schema').pluck().get() === 0
  if (!isEmpty && db.pragma('application_id', { simple: true }) !== APPLICATION_ID) {
    throw new ClientError(`${path} is another program's database; use another folder`)
  }
  if (version > newest) {
    throw new ClientError(
      `${path} has format ${version}, and this release reads up to ${newest}; upgrade Tremorline`,
    )
  }
  return version
}

/**
 * The driver is an optional dependency, since it may need a compiler. It comes in two versions:
 * 13 crashes on Node 20, and 12 aborts in garbage collection when built for Node 24.19 or later.
 */
export function loadDriver(): typeof Sqlite {
  const name = Number.parseInt(process.versions.node) < 22 ? 'better-sqlite3' : 'better-sqlite3-13'
  try {
    const Driver = createRequire(import.meta.url)(name) as typeof Sqlite
    new Driver(':memory:').close()
    return Driver
  } catch (error) {
    const [cause] = messageOf(error).split('\n')
    throw new ClientError(
      `a store needs ${name}; install again under this Node, with optional dependencies and their scripts (${cause})`,
    )
  }
}
