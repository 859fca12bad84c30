import type { HeldReport, Json } from '../../machines/report.ts'
import { PartPool } from '../reports/part-pool.ts'
import type { Store, StoredReport } from '../store/store.ts'
import { StoredEvent } from '../store/stored-event.ts'
import { explain, type Database } from './database.ts'

/** The driver gives a page of rows faster than it gives them one by one. */
const PAGE = 100

const SELECT_ACTIVE = `
  SELECT seq, received_at, undated, history, event_seq, event_index, group_id, json
  FROM reports WHERE retired_state IS NULL AND seq > ? ORDER BY seq LIMIT ${PAGE}`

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

/** The reports are read as they are asked for, so nothing may be written until the last has been. */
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

function* activeReports(db: Database, eventOf: Store['eventOf']): Generator<StoredReport> {
  const parts = new PartPool()
  let last: { eventSeq: number; event: StoredEvent } | undefined
  try {
    for (const row of activeRows(db)) {
      const [seq, receivedAt, undated, history, eventSeq, index, groupId, json] = row
      const report = JSON.parse(json) as HeldReport
      parts.share(report)
      if (last?.eventSeq !== eventSeq) last = { eventSeq, event: new StoredEvent(eventOf, seq) }
      const { event } = last
      yield {
        seq,
        report,
        groupId,
        receivedAt,
        undated: undated === 1,
        history: history === 1,
        event,
        index,
      }
    }
  } catch (error) {
    throw explain(db.name, error)
  }
}

function* activeRows(db: Database): Generator<ActiveRow> {
  const select = db.prepare<[after: number], ActiveRow>(SELECT_ACTIVE).raw()
  let page = select.all(0)
  while (page.length > 0) {
    yield* page
    page = select.all((page.at(-1) as ActiveRow)[0])
  }
}
