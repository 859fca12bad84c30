import { setImmediate } from 'node:timers/promises'
import { ClientError } from '../../actors/errors.ts'
import { touchesBox } from '../../machines/geometry.ts'
import { atLeast, matches } from '../reports/filter.ts'
import type { HistoryQuery, StoredReport } from '../store/store.ts'
import type { Database } from './database.ts'
import { fromRow, SELECT_REPORTS, type Row } from './rows.ts'

/** Rows looked at between two turns of the event loop, and so between two looks at the signal. */
const STEP = 500

interface Position {
  time: number
  seq: number
}

/** The columns that rule most rows out without their JSON being read. */
interface Candidate extends Position {
  source: string
  hazard: string
  magnitude: number | null
  lon: number | null
  lat: number | null
}

/**
 * Walks the time index from new to old in short steps. SQLite could filter by itself, but the
 * driver is synchronous, so one long statement could be neither stopped nor interleaved.
 */
export async function search(
  db: Database,
  query: HistoryQuery,
  signal?: AbortSignal,
): Promise<{ reports: StoredReport[]; next?: string }> {
  const { limit = 100, group } = query
  const inGroup = `AND retired_state IS NOT NULL
    AND group_id = coalesce((SELECT group_id FROM aliases WHERE alias = :group), :group)`
  const candidates = db.prepare<object, Candidate>(`
    SELECT time, seq, source, hazard, magnitude, lon, lat FROM reports
    WHERE (time, seq) < (:time, :seq) AND time >= :since ${group === undefined ? '' : inGroup}
    ORDER BY time DESC, seq DESC LIMIT ${STEP}`)
  const read = db.prepare<[number], Row>(`${SELECT_REPORTS} WHERE reports.seq = ?`)
  const since = query.since === undefined ? -Infinity : Date.parse(query.since)

  const reports: StoredReport[] = []
  let position = startOf(query)
  for (;;) {
    signal?.throwIfAborted()
    const rows = candidates.all({ time: position.time, seq: position.seq, since, group })
    for (const row of rows) {
      const stored = mayMatch(query, row) ? fromRow(read.get(row.seq) as Row) : undefined
      if (stored && matches(query, stored.report)) {
        if (reports.length === limit) return { reports, next: `${position.time}_${position.seq}` }
        reports.push(stored)
      }
      position = row
    }
    if (rows.length < STEP) return { reports }
    await setImmediate()
  }
}

function startOf({ cursor, until }: HistoryQuery): Position {
  if (cursor === undefined) return { time: until ? Date.parse(until) : Infinity, seq: 0 }
  const [, time, seq] = /^(-?\d+)_(\d+)$/.exec(cursor) ?? []
  if (seq === undefined) throw new ClientError('the cursor is not one that a page gave')
  return { time: Number(time), seq: Number(seq) }
}

function mayMatch({ hazard, source, minMagnitude, bbox }: HistoryQuery, row: Candidate): boolean {
  const { lon, lat } = row
  return (
    (!hazard || hazard.includes(row.hazard)) &&
    (!source || source.includes(row.source)) &&
    atLeast(row.magnitude ?? undefined, minMagnitude) &&
    (!bbox ||
      lon === null ||
      lat === null ||
      touchesBox({ type: 'Point', coordinates: [lon, lat] }, bbox))
  )
}
