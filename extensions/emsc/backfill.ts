import { readJson, type Connection } from '../sdk/index.ts'
import type { EmscEvent } from './decode.ts'

const HOUR_MS = 3_600_000
const FIRST_WINDOW_MS = 6 * HOUR_MS
const LONGEST_WINDOW_MS = 7 * 24 * HOUR_MS

/** Costs some hundred repeats, and allows for a clock that is wrong by hours. */
const OVERLAP_MS = 6 * HOUR_MS
const PAGE_SIZE = 1_000
const MAX_PAGES = 20

/** Asks the query service for all that changed while the socket was down. The socket replays nothing. */
export async function backfill(
  connection: Connection<EmscEvent>,
  since: number | undefined,
  queryUrl: string,
): Promise<boolean> {
  const now = connection.clock.now()
  const from =
    since === undefined
      ? now - FIRST_WINDOW_MS
      : Math.max(Math.min(since, now) - OVERLAP_MS, now - LONGEST_WINDOW_MS)
  const url = new URL(queryUrl)
  url.searchParams.set('format', 'json')
  url.searchParams.set('updatedafter', new Date(from).toISOString().slice(0, 19))
  url.searchParams.set('limit', String(PAGE_SIZE))

  for (let page = 0; page < MAX_PAGES; page++) {
    // FDSN offsets count from 1.
    if (page > 0) url.searchParams.set('offset', String(page * PAGE_SIZE + 1))
    const { status, body } = await connection.get(url)
    if (status === 204 || body.length === 0) return true
    const info = { name: url.origin + url.pathname, history: since === undefined }
    if (!(await connection.receive(body, info))) return false
    if (featureCount(body) < PAGE_SIZE) return true
  }
  connection.error(
    new Error(`the gap holds over ${MAX_PAGES * PAGE_SIZE} events; the rest are left out`),
  )
  return true
}

/** A server that ignores `format` answers in one of the others, and is not asked for more. */
function featureCount(body: Uint8Array): number {
  try {
    return (readJson(body) as { features?: unknown[] }).features?.length ?? 0
  } catch {
    return 0
  }
}
