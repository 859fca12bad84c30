import type { HeldReport, Json } from '../../machines/report.ts'
import type { Store, StoredReport } from '../store/store.ts'
import { StoredEvent } from '../store/stored-event.ts'
import type { Database } from './database.ts'

type ActiveRow = [
  seq: number,
  receivedAt: number,
  undated: number,
  history: number,
  eventSeq: number,
  index: number,
  groupId: string,
  json: string,
]

/** Reads the reports and records before anything is written, so that damage is found first. */
export function load(db: Database, eventOf: Store['eventOf']): ReturnType<Store['open']> {
  const records = db.prepare<[], Record<'space' | 'key' | 'json', string>>('SELECT * FROM records')
  return {
    reports: activeReports(db, eventOf),
    records: records
      .all()
      .map(({ space, key, json }) => ({ space, key, value: JSON.parse(json) as Json })),
    lastSeq: db.prepare('SELECT coalesce(max(seq), 0) FROM reports').pluck().get() as number,
  }
}

export function createEventReader(db: Database): Store['eventOf'] {
  const select = db
    .prepare<[number], string>(
      'SELECT json FROM events WHERE seq = (SELECT event_seq FROM reports WHERE seq = ?)',
    )
    .pluck()
  return (seq) => (JSON.parse(select.get(seq) ?? 'null') as unknown) ?? undefined
}

function activeReports(db: Database, eventOf: Store['eventOf']): StoredReport[] {
  const rows = db.prepare<[], ActiveRow>(`
    SELECT seq, received_at, undated, history, event_seq, event_index, group_id, json
    FROM reports WHERE retired_state IS NULL ORDER BY seq`)
  const reports: StoredReport[] = []
  let last: { eventSeq: number; event: StoredEvent } | undefined
  for (const row of rows.raw().iterate()) {
    const [seq, receivedAt, undated, history, eventSeq, index, groupId, json] = row
    if (last?.eventSeq !== eventSeq) last = { eventSeq, event: new StoredEvent(eventOf, seq) }
    reports.push({
      seq,
      report: JSON.parse(json) as HeldReport,
      groupId,
      receivedAt,
      undated: undated === 1,
      history: history === 1,
      event: last.event,
      index,
    })
  }
  return reports
}
