import { existsSync, mkdirSync, renameSync, rmSync, statSync } from 'node:fs'
import { resolve } from 'node:path'
import { ClientError, messageOf } from '../../actors/errors.ts'
import { explain, loadDriver, STORE_FILE, versionOf, type Database } from './database.ts'

/** A copy in several steps would start again whenever the runtime writes. */
const ALL_PAGES = 2 ** 31 - 1

/** Copies a store as it is at one moment, whether or not a runtime is writing to it. */
export async function backUp(
  dataFolder: string,
  targetFolder: string,
): Promise<{ path: string; bytes: number }> {
  const source = resolve(dataFolder, STORE_FILE)
  const path = resolve(targetFolder, STORE_FILE)
  if (!existsSync(source)) throw new ClientError(`there is no store at ${source}`)
  // A log that another store has left there would be applied to the copy.
  if (existsSync(path) || existsSync(`${path}-wal`)) {
    throw new ClientError(`${resolve(targetFolder)} already holds a store; give a new folder`)
  }
  const db = openForReading(source)
  // The copy gets its name only when it is whole.
  const partial = `${path}.${process.pid}.partial`
  try {
    mkdirSync(targetFolder, { recursive: true })
    await db.backup(partial, { progress: () => ALL_PAGES })
    renameSync(partial, path)
    return { path, bytes: statSync(path).size }
  } catch (error) {
    if (existsSync(partial)) rmSync(partial)
    throw new ClientError(`cannot copy the store to ${path}: ${messageOf(error)}`)
  } finally {
    db.close()
  }
}

function openForReading(path: string): Database {
  const Driver = loadDriver()
  let db: Database | undefined
  try {
    db = new Driver(path, { readonly: true, timeout: 1_000 })
    // A store of any format can be copied, but not another program's file.
    versionOf(db, path, Infinity)
    return db
  } catch (error) {
    db?.close()
    throw explain(path, error)
  }
}
