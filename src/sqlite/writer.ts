import type { Batch } from '../store/store.ts'
import type { Database } from './database.ts'
import { INSERT_REPORT, toRow } from './rows.ts'

/** Each commit deletes this many old reports more than it adds, so none takes long and all go in time. */
const PRUNE_STEP = 200

/** Returns the function that writes a batch in one transaction. */
export function createWriter(db: Database, historyMs: number): (batch: Batch) => void {
  const addEvent = db.prepare('INSERT INTO events VALUES (?, ?)')
  const addReport = db.prepare(INSERT_REPORT)
  const retire = db.prepare('UPDATE reports SET retired_state = ?, group_id = ? WHERE seq = ?')
  const addAlias = db.prepare('REPLACE INTO aliases VALUES (?, ?)')
  const setRecord = db.prepare('REPLACE INTO records VALUES (?, ?, ?)')
  const deleteRecord = db.prepare('DELETE FROM records WHERE space = ? AND key = ?')
  const prune = createPruner(db)

  return db.transaction(({ now, added, retired, aliases, records }: Batch) => {
    let last: { seq: number; event: unknown } | undefined
    for (const stored of added) {
      if (!last || stored.event !== last.event || stored.index === 0) {
        last = stored
        addEvent.run(stored.seq, eventText(stored.event))
      }
      addReport.run(toRow(stored, last.seq))
    }
    for (const { seq, state, groupId } of retired) retire.run(state, groupId, seq)
    for (const { alias, groupId } of aliases) addAlias.run(alias, groupId)
    for (const { space, key, value } of records) {
      if (value === undefined) deleteRecord.run(space, key)
      else setRecord.run(space, key, JSON.stringify(value))
    }
    if (historyMs < Infinity) prune(now - historyMs, PRUNE_STEP + retired.length)
  })
}

/** An extension's event that is not JSON must not fail the commit, and so hold up every source. */
function eventText(event: unknown): string {
  try {
    return JSON.stringify(event) ?? 'null'
  } catch {
    return 'null'
  }
}

/** Deletes retired reports, with the events and aliases that nothing else needs. */
function createPruner(db: Database): (before: number, limit: number) => void {
  const reports = db.prepare<[number, number], { event_seq: number; group_id: string }>(`
    DELETE FROM reports WHERE seq IN (
      SELECT seq FROM reports WHERE retired_state IS NOT NULL AND received_at < ? LIMIT ?
    ) RETURNING event_seq, group_id`)
  // An event's reports follow it, so the first that is left from there on tells if any is its own.
  const event = db.prepare(`
    DELETE FROM events WHERE seq = :event_seq AND :event_seq IS NOT (
      SELECT event_seq FROM reports WHERE seq >= :event_seq ORDER BY seq LIMIT 1
    )`)
  const aliases = db.prepare(`
    DELETE FROM aliases WHERE group_id = :group_id AND NOT EXISTS (
      SELECT 1 FROM reports WHERE retired_state IS NOT NULL AND group_id = :group_id
    )`)
  return (before, limit) => {
    for (const row of reports.all(before, limit)) {
      event.run(row)
      aliases.run(row)
    }
  }
}
