import { geometryOf } from '../../machines/geometry.ts'
import type { HeldReport, ReportState } from '../../machines/report.ts'
import { magnitudeOf } from '../../machines/summary.ts'
import { timeOf } from '../reports/filter.ts'
import type { StoredReport } from '../store/store.ts'

export const INSERT_REPORT =
  'INSERT INTO reports VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, NULL, ?)'

/** The values for `INSERT_REPORT`, and all but the last for `AMEND_REPORT`. */
export function toRow(stored: StoredReport, eventSeq: number): unknown[] {
  const { report } = stored
  // The columns rule a report out by its point, so one whose areas have shapes leaves them empty.
  const geometry = report.areas?.some((area) => area.geometry) ? undefined : geometryOf(report)
  const [lon = null, lat = null] = geometry?.type === 'Point' ? geometry.coordinates : []
  return [
    stored.seq,
    timeOf(report),
    report.source,
    report.hazard,
    magnitudeOf(report) ?? null,
    lon,
    lat,
    Math.floor(stored.receivedAt),
    Number(stored.undated),
    Number(stored.history),
    eventSeq,
    stored.index,
    stored.groupId,
    JSON.stringify(report),
  ]
}

export const AMEND_REPORT = `
  UPDATE reports SET (seq, time, source, hazard, magnitude, lon, lat, received_at, undated, history,
    event_seq, event_index, group_id, json) = (?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?) WHERE seq = ?`

export const SELECT_REPORTS = `
  SELECT reports.seq, received_at, undated, history, event_index, group_id, retired_state,
    reports.json, events.json AS event
  FROM reports LEFT JOIN events ON events.seq = event_seq`

/** A row of `SELECT_REPORTS`. */
export interface Row {
  seq: number
  received_at: number
  undated: number
  history: number
  event_index: number
  group_id: string
  retired_state: ReportState | null
  json: string
  event: string | null
}

export function fromRow(row: Row): StoredReport {
  const report = JSON.parse(row.json) as HeldReport
  if (row.retired_state) {
    report.state = row.retired_state
    for (const area of report.areas ?? []) {
      if (area.state === 'ongoing' || report.state === 'covered') area.state = report.state
    }
  }
  return {
    seq: row.seq,
    report,
    groupId: row.group_id,
    receivedAt: row.received_at,
    undated: row.undated === 1,
    history: row.history === 1,
    event: row.event === null ? undefined : JSON.parse(row.event),
    index: row.event_index,
  }
}
