import { digest } from '../digest.ts'
import { itemError, kindOf, NetworkError } from '../errors.ts'
import { feedUrl, Mirrors } from '../mirrors.ts'
import { NotificationHold } from '../notification-hold.ts'
import { publicUrl } from '../secrets.ts'
import type { Worker, WorkerContext } from '../worker.ts'
import { BodyError } from './body.ts'
import { LinkFollower } from './links.ts'
import { HTTP_PROTOCOLS, httpRequest, type HttpResponse } from './request.ts'
import { createRequests, type Follow, type Requests } from './requests.ts'
import { freshnessMs, statusError } from './status.ts'

/** What the hooks of `httpPull` are given. */
export interface Poll<Event = unknown> extends WorkerContext<Event>, Requests {
  /** The URL that was requested: the feed's own, or a mirror. */
  url: URL
  /** The source has never read this feed, so what it finds is history. */
  first: boolean
}

/** `false` means that the content was not all handled, so it is asked for again in full. */
type Handled = Promise<boolean | void>

/** The options of `httpPull`. */
export interface HttpPullOptions<Event = unknown> {
  /** The feed, or a function that gives it for each poll. */
  url: string | ((context: WorkerContext<Event>) => string | URL)
  /** Tried in turn when the URL times out or fails. A function gives them for each poll. */
  mirrors?: readonly string[] | ((context: WorkerContext<Event>) => (string | URL)[]) | undefined
  headers?: Record<string, string> | undefined
  /** The period when there is no `Cache-Control: max-age`. Default 60 s. */
  defaultPeriodMs?: number | undefined
  /** Default 2 s. */
  minimumPeriodMs?: number | undefined
  /** Ignores `Cache-Control`. */
  forceDefaultPeriod?: boolean | undefined
  /** The largest body, as sent and as expanded. Default 32 MiB. */
  maxBytes?: number | undefined
  /** Hosts besides the feed's own that further requests may go to, with the port if it has one. */
  allowedHosts?: readonly string[] | undefined
  /** Handles each 200 body. By default it is decoded as a list, and what is new in it is emitted. */
  onBody?: (body: Uint8Array, poll: Poll<Event>) => Handled
  /** Sees each response first, whatever its status. `byDefault` does what would have been done. */
  onResponse?: (response: HttpResponse, poll: Poll<Event>, byDefault: () => Handled) => Handled
}

/** A `max-age` is followed up to this, or up to the default period if that is longer. */
const MAX_FRESHNESS_MS = 600_000

const DOCUMENTS = 'linked documents'

/** What makes the next request for one URL conditional. */
type Validators = { url: string; etag?: string; lastModified?: string }

/**
 * A worker that polls a URL.
 *
 * @example
 * worker: ({ url }) => httpPull({ url, defaultPeriodMs: 30_000 })
 */
export function httpPull<Event = unknown>(options: HttpPullOptions<Event>): Worker<Event> {
  const { defaultPeriodMs = 60_000, minimumPeriodMs = 2_000, forceDefaultPeriod } = options
  const mirrors = new Mirrors()
  const follower = new LinkFollower()

  const periodAfter = (response?: HttpResponse): number => {
    const fresh = response && !forceDefaultPeriod ? freshnessMs(response.headers) : undefined
    const longestMs = Math.max(defaultPeriodMs, MAX_FRESHNESS_MS)
    return Math.max(minimumPeriodMs, Math.min(fresh ?? defaultPeriodMs, longestMs))
  }

  /** Requests one URL and handles its answer. Returns how long to wait. */
  const pollOnce = async (context: WorkerContext<Event>, url: URL): Promise<number> => {
    const { checkpoint, clock } = context
    const { maxBytes, allowedHosts, onBody = receiveListing, onResponse } = options
    // Other options may let more of the same content be read, so they void the validators.
    const key = digest(JSON.stringify([url.href, allowedHosts, maxBytes]))
    const headers = {
      ...options.headers,
      ...conditions(checkpoint.get('validators') as Validators, key),
    }
    const response = await httpRequest(context, url, { headers, maxBytes })
    const { status, body } = response
    const periodMs = periodAfter(response)
    let hasRead = false
    const receive: typeof context.receive = async (message, info) => {
      const readable = await context.receive(message, info)
      hasRead ||= readable
      return readable
    }
    const scope = { feed: url, headers: options.headers, allowedHosts, maxBytes }
    let isMissing = false
    const follow: Follow = async (links, info) => {
      const { complete, missing } = await follower.follow(
        { ...context, receive },
        scope,
        links,
        info,
      )
      isMissing ||= missing
      if (missing) context.setMissing(DOCUMENTS, true)
      // A link's network error has marked the source disconnected, though its index answers.
      context.heartbeat()
      return complete
    }
    const poll = {
      ...context,
      ...createRequests(context, scope),
      follow,
      receive,
      url,
      first: checkpoint.get('read') === undefined,
    }

    const byDefault = async (): Handled => {
      if (status >= 300 && status !== 304) {
        throw statusError(response, checkpoint.get('worked') === feedMark(url), clock.now())
      }
      context.heartbeat(periodMs)
      checkpoint.set('worked', feedMark(url))
      return status === 204 || status === 304 || onBody(body, poll)
    }
    const handled = await (onResponse ? onResponse(response, poll, byDefault) : byDefault())
    // One dead link must not keep this the first poll, or all later news would pass for history.
    if (hasRead || handled !== false) checkpoint.set('read', true)
    const { etag, 'last-modified': lastModified } = response.headers
    if (handled === false || isMissing) checkpoint.set('validators', null)
    else if (status === 200) checkpoint.set('validators', { url: key, etag, lastModified })
    context.setMissing(DOCUMENTS, isMissing)
    return periodMs
  }

  const run = async (context: WorkerContext<Event>): Promise<void> => {
    for (;;) {
      const urls = urlsOf(options, context)
      let periodMs = periodAfter()
      try {
        periodMs = await mirrors.tryEach(context, urls, (url) =>
          asOneMessage(context, (held) => pollOnce(held, url)),
        )
      } catch (error) {
        context.signal.throwIfAborted()
        if (error instanceof NetworkError) {
          error.retryAfterMs = Math.max(error.retryAfterMs ?? 0, minimumPeriodMs)
        }
        if (kindOf(error) !== 'unexpected') throw error
        // The server answered, with something that could not be handled. That costs this poll only.
        context.heartbeat(periodMs)
        context.error(
          error instanceof BodyError ? error : itemError(publicUrl(urls[0] as URL), error),
        )
      }
      await context.sleep(periodMs)
    }
  }
  return { run, transport: 'http' }
}

/** Lets all that `work` receives count as one message. */
function asOneMessage<Event, T>(
  context: WorkerContext<Event>,
  work: (context: WorkerContext<Event>) => Promise<T>,
): Promise<T> {
  const hold = new NotificationHold(context)
  let isOver = false
  // A hook may keep `receive`, and use it after the poll.
  const receive: typeof context.receive = (message, info) =>
    context.receive(message, isOver ? info : { ...info, held: hold.include() })
  return work({ ...context, receive }).finally(() => {
    isOver = true
    hold.release()
  })
}

function receiveListing<Event>(body: Uint8Array, poll: Poll<Event>): Handled {
  return poll.receive(body, { name: publicUrl(poll.url), listing: 'feed', history: poll.first })
}

function urlsOf<Event>(
  { url, mirrors = [] }: HttpPullOptions<Event>,
  context: WorkerContext<Event>,
): URL[] {
  return [
    typeof url === 'string' ? url : url(context),
    ...(typeof mirrors === 'function' ? mirrors(context) : mirrors),
  ].map((each) => feedUrl(each, HTTP_PROTOCOLS))
}

function conditions(
  validators: Validators | null | undefined,
  key: string,
): Record<string, string> {
  if (validators?.url !== key) return {}
  const { etag, lastModified } = validators
  return {
    ...(etag && { 'if-none-match': etag }),
    ...(lastModified && { 'if-modified-since': lastModified }),
  }
}

/** Leaves out the query, which may differ with each poll. */
function feedMark(url: URL): string {
  return digest(publicUrl(url))
}
