/** The list of active alerts leaves out cancellations, so they are taken from the history. */
import type { CapAlert } from '../cap/alert.ts'
import { NetworkError, readJson, type Poll } from '../sdk/index.ts'
import { featuresOf, readFeatures } from './decode.ts'

/** The NWS asks for no more than one poll in this time. */
export const NWS_PERIOD_MS = 30_000

export const GEOJSON = { accept: 'application/geo+json' }

/** An alert can appear in the history some minutes after the time that it was sent. */
const OVERLAP_MS = 15 * 60_000
const HISTORY_MS = 7 * 86_400_000
const PAGE_SIZE = 500
const MAX_PAGES = 5

const ASKED_AT = 'history asked at'
const ACTIVE_PATH = /\/alerts\/active(?:\.\w+|\/(area|zone|region)\/(\w+))?\/?$/

export class NwsEndings {
  /** The identifiers in the last answer. */
  #seen = new Set<string>()

  /** Emits what has ended since the last call. A failure is reported, and made up for next time. */
  async emit(poll: Poll<CapAlert>): Promise<void> {
    if (!ACTIVE_PATH.test(poll.url.pathname)) return
    const { checkpoint, clock } = poll
    const now = clock.now()
    const askedAt = checkpoint.get(ASKED_AT) as number | undefined
    const startMs = Math.max(Math.min(askedAt ?? now, now) - OVERLAP_MS, now - HISTORY_MS)
    // Other endings come as alerts or updates, which are in the active list only for some minutes.
    const types = now - (askedAt ?? now) > OVERLAP_MS ? ['cancel', 'alert,update'] : ['cancel']
    const seen = new Set<string>()
    try {
      for (const type of types) {
        for await (const item of historyOf(poll, historyUrl(poll.url, type, startMs))) {
          if (item instanceof Error) poll.error(item)
          else if (!this.#seen.has(item.identifier)) {
            await poll.emit(item, { history: askedAt === undefined })
          }
          if (!(item instanceof Error)) seen.add(item.identifier)
        }
      }
      // What an aborted run emits is dropped, so it must not count as seen.
      poll.signal.throwIfAborted()
      this.#seen = seen
      checkpoint.set(ASKED_AT, now)
      poll.setMissing('cancellations', false)
    } catch (error) {
      poll.signal.throwIfAborted()
      if (askedAt === undefined) checkpoint.set(ASKED_AT, now)
      poll.setMissing('cancellations', true)
      if (error instanceof NetworkError && error.retryAfterMs) throw error
      poll.error(error)
    }
  }
}

/** The history of the area that the active list was asked for. */
function historyUrl(active: URL, type: string, startMs: number): URL {
  const url = new URL(active)
  const [, filter, value] = ACTIVE_PATH.exec(url.pathname) ?? []
  url.pathname = url.pathname.replace(ACTIVE_PATH, '/alerts')
  if (filter && value) url.searchParams.set(filter, value)
  // A cancellation has a severity and urgency of its own, so these filters would hide it.
  for (const name of ['severity', 'urgency', 'certainty']) url.searchParams.delete(name)
  url.searchParams.set('message_type', type)
  url.searchParams.set('start', `${new Date(startMs).toISOString().slice(0, 16)}:00Z`)
  url.searchParams.set('limit', String(PAGE_SIZE))
  return url
}

/** Every page names a next one, so only a full page is followed by another. */
async function* historyOf(poll: Poll<CapAlert>, first: URL): AsyncGenerator<CapAlert | Error> {
  let url: URL | string = first
  for (let page = 1; page <= MAX_PAGES; page++) {
    const { body } = await poll.get(url, { headers: GEOJSON, retries: 0 })
    const document = readJson(body) as { pagination?: { next?: unknown } }
    const features = featuresOf(document)
    for (const item of readFeatures(features)) if (item) yield item
    const next = document.pagination?.next
    if (features.length < PAGE_SIZE || typeof next !== 'string') return
    url = new URL(new URL(next, first).search, first)
  }
  yield new Error(
    `the history has more than the limit of ${MAX_PAGES * PAGE_SIZE} alerts; the oldest are not read`,
  )
}
