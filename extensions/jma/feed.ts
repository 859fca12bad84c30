/** Follows the agency's Atom feeds to its telegrams. */
import { readXml, type FeedLink, type Poll } from '../sdk/index.ts'
import { japanTime } from './scales.ts'
import { LASTING_TYPES, ROUTINE_TYPES, typeOf, type Telegram } from './telegram.ts'

export const AGENCY_HOST = 'www.data.jma.go.jp'

const MINUTE_MS = 60_000

/** The short feed promises no more than this. */
const SHORT_SPAN_MS = 10 * MINUTE_MS

/** The long feed is rebuilt hourly, so it takes this long to be sure of holding a telegram. */
const LONG_LAG_MS = 65 * MINUTE_MS
const FIRST_WINDOW_MS = 24 * 60 * MINUTE_MS

export interface FeedOptions {
  routine?: boolean
  backfillUrl?: string | false
  allowedHosts?: readonly string[]
}

interface FeedEntry extends FeedLink {
  type: string
  updatedAt: number | undefined
}

/** A stretch of time that the short feed may not have shown, and when to look for it next. */
type Gap = { from: number; to: number; dueAt: number; history: boolean }

/** Reads the short feed. A URL that gives a single telegram works too. */
export async function receiveFeed(
  body: Uint8Array,
  poll: Poll<Telegram>,
  options: FeedOptions,
): Promise<boolean> {
  // Not `poll.first`, which stays true until the long feed has been read too.
  const history = poll.checkpoint.get('listed') === undefined
  const name = poll.url.origin + poll.url.pathname
  if (!(await poll.receive(body, { name, listing: 'feed', history }))) return false
  const complete = await poll.follow(entriesOf(body, poll.url, options) ?? [], { history })
  poll.checkpoint.set('listed', true)
  return complete
}

/**
 * Reads the long feed at the start and after an outage, so that no warning in force and no lifting
 * is missed. It is read again an hour later, since at first it lacks the gap's last minutes.
 */
export async function fillGap(poll: Poll<Telegram>, options: FeedOptions): Promise<void> {
  const url = options.backfillUrl ?? longFeedBeside(poll.url)
  if (!url) return
  const now = poll.clock.now()
  const gap = noteGap(poll, now)
  if (!gap || gap.dueAt > now) return
  try {
    const response = await poll.get(url, { retries: 0 })
    const entries = entriesOf(response.body, new URL(url, poll.url), options)
    if (!entries) throw new Error('this is not an Atom feed')
    const missed = entries.filter(
      ({ type, updatedAt = gap.to }) => LASTING_TYPES.includes(type) || updatedAt >= gap.from,
    )
    const complete = await poll.follow(missed, { history: gap.history })
    const settledAt = gap.to + LONG_LAG_MS
    if (now >= settledAt) poll.checkpoint.set('gap', null)
    else if (complete) poll.checkpoint.set('gap', { ...gap, dueAt: settledAt })
  } catch (error) {
    if (error instanceof Error) error.message = `the long feed: ${error.message}`
    poll.error(error)
    // The short feed has just answered.
    poll.heartbeat()
  }
}

function noteGap({ checkpoint }: Poll<Telegram>, now: number): Gap | undefined {
  const polledAt = checkpoint.get('polled') as number | undefined
  const open = (checkpoint.get('gap') ?? undefined) as Gap | undefined
  checkpoint.set('polled', now)
  if (polledAt !== undefined && now - polledAt <= SHORT_SPAN_MS) return open
  const from = polledAt === undefined ? now - FIRST_WINDOW_MS : polledAt - SHORT_SPAN_MS
  const gap = { from: open?.from ?? from, to: now, dueAt: now, history: polledAt === undefined }
  checkpoint.set('gap', gap)
  return gap
}

/** A feed that is not named like the agency's is taken to have no long one. */
function longFeedBeside({ pathname }: URL): string | false {
  return pathname.endsWith('/eqvol.xml') && 'eqvol_l.xml'
}

/** The entries that are wanted, newest first. `undefined` if it is no feed. */
function entriesOf(body: Uint8Array, feed: URL, options: FeedOptions): FeedEntry[] | undefined {
  const root = readXml(body)
  if (root.name !== 'feed') return undefined
  return root
    .all('entry')
    .map((entry) => {
      const updated = japanTime(entry.text('updated'))
      const link = entry.first('link')?.attributes.href ?? entry.text('id') ?? ''
      return {
        id: entry.text('id'),
        url: locate(link, feed, options),
        type: typeOf(entry.text('title') ?? ''),
        updatedAt: updated === undefined ? undefined : Date.parse(updated),
      }
    })
    .filter(({ type }) => options.routine || !ROUTINE_TYPES.includes(type))
    .sort((a, b) => (b.updatedAt ?? 0) - (a.updatedAt ?? 0))
}

/** Links to the agency move with the feed: to HTTPS, or to the mirror that served it. */
function locate(link: string, feed: URL, { allowedHosts = [] }: FeedOptions): string {
  if (!URL.canParse(link, feed.href)) return link
  const { host, pathname, href } = new URL(link, feed)
  return host === AGENCY_HOST && !allowedHosts.includes(host) ? feed.origin + pathname : href
}
