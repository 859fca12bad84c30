import type { Batch, StoredReport } from '../store/store.ts'
import type { Database } from './database.ts'
import { AMEND_REPORT, INSERT_REPORT, toRow } from './rows.ts'

/** Each commit deletes this many old reports more than it adds, so none takes long and all go in time. */
const PRUNE_STEP = 200

/** Returns the function that writes a batch in one transaction. */
export function createWriter(db: Database, historyMs: number): (batch: Batch) => void {
  const addEvent = db.prepare('INSERT INTO events VALUES (?, ?)')
  const addReport = db.prepare(INSERT_REPORT)
  const retire = db.prepare('UPDATE reports SET retired_state = ?, group_id = ? WHERE seq = ?')
  const retireAs = db.prepare('UPDATE reports SET json = ? WHERE seq = ?')
  const amend = createAmender(db)
  const addAlias = db.prepare('REPLACE INTO aliases VALUES (?, ?)')
  const setRecord = db.prepare('REPLACE INTO records VALUES (?, ?, ?)')
  const deleteRecord = db.prepare('DELETE FROM records WHERE space = ? AND key = ?')
  const prune = createPruner(db)

  return db.transaction(({ now, added, amended, retired, aliases, records }: Batch) => {
    let last: { seq: number; event: unknown } | undefined
    for (const stored of added) {
      if (!last || stored.event !== last.event || stored.index === 0) {
        last = stored
        addEvent.run(stored.seq, eventText(stored.event))
      }
      addReport.run(toRow(stored, last.seq))
    }
    for (const stored of amended) amend(stored)
    for (const { seq, report, groupId } of retired) {
      retire.run(report.state, groupId, seq)
      if (report.dismissed) retireAs.run(JSON.stringify(report), seq)
    }
    for (const { alias, groupId } of aliases) addAlias.run(alias, groupId)
    for (const { space, key, value } of records) {
      if (value === undefined) deleteRecord.run(space, key)
      else setRecord.run(space, key, JSON.stringify(value))
    }
    if (historyMs < Infinity) prune(now - historyMs, PRUNE_STEP + retired.length)
  })
}

/**
 * An event's reports follow it, so the first that is left from there on tells if any is its own.
 * An event with a negative number has replaced another, for the one report with that number.
 */
const DELETE_UNUSED_EVENT = `
  DELETE FROM events WHERE seq = :event_seq AND (seq < 0 OR :event_seq IS NOT (
    SELECT event_seq FROM reports WHERE seq >= :event_seq AND event_seq > 0 ORDER BY seq LIMIT 1
  ))`

function createAmender(db: Database): (stored: StoredReport) => void {
  const eventSeqOf = db
    .prepare<[number], number>('SELECT event_seq FROM reports WHERE seq = ?')
    .pluck()
  const setEvent = db.prepare('REPLACE INTO events VALUES (?, ?)')
  const amend = db.prepare(AMEND_REPORT)
  const deleteEvent = db.prepare(DELETE_UNUSED_EVENT)
  return (stored) => {
    const { seq, event } = stored
    const before = eventSeqOf.get(seq) ?? seq
    if (event !== undefined) setEvent.run(-seq, eventText(event))
    amend.run(...toRow(stored, event === undefined ? before : -seq), seq)
    if (event !== undefined && before > 0) deleteEvent.run({ event_seq: before })
  }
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
  const event = db.prepare(DELETE_UNUSED_EVENT)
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
