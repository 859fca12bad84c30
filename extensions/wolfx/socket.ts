import { readJson, type Connection } from '../sdk/index.ts'
import type { WolfxEvent } from './decode.ts'

/** In the order in which their latest messages are asked for. */
export const FEEDS = [
  'jma_eew',
  'cenc_eew',
  'sc_eew',
  'fj_eew',
  'cq_eew',
  'cwa_eew',
  'jma_eqlist',
  'cenc_eqlist',
] as const

/** The relay sends a heartbeat each minute. */
export const MAX_SILENCE_MS = 180_000

/** The relay publishes no limit, but asks not to be hurried. */
const QUERY_GAP_MS = 1_200

/** Answers heartbeats, and takes from a list only what has changed in it. */
export async function receiveFrame(
  frame: Uint8Array,
  { receive, send, checkpoint, url }: Connection<WolfxEvent>,
): Promise<void> {
  const name = url.origin + url.pathname
  const type = typeOf(frame)
  if (type === 'heartbeat') return send('ping')
  const listing = type === 'jma_eqlist' || type === 'cenc_eqlist' ? type : undefined
  const history = listing !== undefined && checkpoint.get(listing) === undefined
  const readable = await receive(frame, { name, listing, history })
  if (history && readable) checkpoint.set(listing, true)
}

/** The answers come as ordinary frames. One may be days old, and is then expired on arrival. */
export async function askForLatest({ send, sleep, url }: Connection<WolfxEvent>): Promise<void> {
  const own = FEEDS.filter((feed) => url.pathname.endsWith(`/${feed}`))
  const excluded = url.searchParams.get('exclude')?.split(',') ?? []
  for (const feed of own.length > 0 ? own : FEEDS) {
    // Taiwan's feed has no documented query.
    if (feed === 'cwa_eew' || excluded.includes(feed)) continue
    send(`query_${feed.replace('_', '')}`)
    await sleep(QUERY_GAP_MS)
  }
}

/** What is wrong with a frame is for the decoder to say. */
function typeOf(frame: Uint8Array): unknown {
  try {
    return (readJson(frame) as { type?: unknown } | null)?.type
  } catch {
    return undefined
  }
}
