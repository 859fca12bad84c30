import { readJson, type Poll } from '../sdk/index.ts'
import { featuresOf } from './decode.ts'
import type { UsgsEvent } from './event.ts'

const SEARCH_PATH = '/fdsnws/event/1/query'
const EVERY_MS = 300_000
const OVERLAP_MS = 120_000

/** A longer search could pass the service's limit of 20,000 matches. */
const LONGEST_MS = 3 * 86_400_000

/**
 * Asks the search service what has been deleted lately. A summary feed just drops such an event,
 * as it does one that is old or renamed, so absence tells nothing. Left out for a feed that is not
 * laid out like the agency's.
 */
export async function receiveDeletions(poll: Poll<UsgsEvent>): Promise<void> {
  const size = /^\/earthquakes\/feed\/v1\.0\/summary\/([^_]+)_/.exec(poll.url.pathname)?.[1]
  if (size === undefined) return
  const now = poll.clock.now()
  const since = poll.checkpoint.get('deletions')
  if (typeof since !== 'number' || since > now) return poll.checkpoint.set('deletions', now)
  if (now - since < EVERY_MS) return

  const query = new URLSearchParams({
    format: 'geojson',
    includedeleted: 'true',
    updatedafter: new Date(Math.max(since - OVERLAP_MS, now - LONGEST_MS)).toISOString(),
  })
  // The feeds' real cut-offs are 0.05 below their names.
  if (size === 'significant') query.set('minsig', '600')
  else if (Number(size)) query.set('minmagnitude', (Number(size) - 0.05).toFixed(2))

  try {
    const { body } = await poll.get(`${SEARCH_PATH}?${query.toString()}`, { retries: 0 })
    const features = featuresOf(readJson(body)).filter(isDeleted)
    await poll.receive(JSON.stringify({ features }), { name: SEARCH_PATH })
    poll.checkpoint.set('deletions', now)
  } catch (error) {
    poll.error(error)
    poll.heartbeat()
  }
}

function isDeleted(feature: unknown): boolean {
  return /^deleted$/i.test((feature as Partial<UsgsEvent> | null)?.properties?.status ?? '')
}
