import { digest } from '../digest.ts'
import { ClientError, kindOf, messageOf, NetworkError } from '../errors.ts'
import { publicUrl } from '../secrets.ts'
import type { MessageInfo, WorkerContext } from '../worker.ts'
import { headersFor, HTTP_PROTOCOLS, httpGet, type HttpResponse } from './request.ts'
import { statusError } from './status.ts'

/** A document that an index points to. */
export interface FeedLink {
  url: string
  /** Changes when the document does. Default: the URL. */
  id?: string
}

/** Further requests, to the feed's own host or an allowed one. URLs may be relative to the feed's. */
export interface Requests {
  /**
   * Resolves on 2xx. A network failure is retried, by default twice. Other failures reject at once;
   * a 403 or 404 rejects with a `NetworkError`, since it is the feed that gave the URL.
   */
  get: (url: string | URL, options?: { retries?: number }) => Promise<HttpResponse>
  /**
   * Downloads each link that has not been read yet, and sends it through the decoder in the order
   * given. Give the newest first, so that a warning is never taken in ahead of its lifting.
   * A link that fails is reported and tried again at the next call.
   *
   * @returns Whether nothing is left to try again.
   */
  follow: (links: readonly FeedLink[], info?: Pick<MessageInfo, 'history'>) => Promise<boolean>
}

export interface RequestScope {
  feed: URL
  headers?: Record<string, string>
  allowedHosts?: readonly string[]
  maxBytes?: number
}

const RETRY_STEP_MS = 1_000
const DOWNLOADS_AT_ONCE = 4
const MAX_LINKS = 5_000

/** A document that arrives but cannot be read may be an error page, so it gets further tries. */
const MAX_READS = 5

/** By the digest of a link's id: how often it was unreadable, or `MAX_READS` once it is done with. */
type Marks = Record<string, number>

export function createRequests(context: WorkerContext<never>, scope: RequestScope): Requests {
  const { feed, maxBytes, allowedHosts = [] } = scope

  const check = (url: URL): void => {
    const known = [feed.host, ...allowedHosts].includes(url.host)
    if (known && HTTP_PROTOCOLS.includes(url.protocol)) return
    throw new ClientError(`not followed; to allow it, add "${url.host}" to allowedHosts`)
  }

  const get: Requests['get'] = async (link, { retries = 2 } = {}) => {
    const url = new URL(link, feed)
    const headers = headersFor(feed, url, scope.headers ?? {})
    for (let attempt = 1; ; attempt++) {
      try {
        const response = await httpGet(context, url, { headers, maxBytes, check })
        if (response.status < 300) return response
        throw statusError(response, true, context.clock.now())
      } catch (error) {
        const waitMs = attempt * RETRY_STEP_MS
        if (!(error instanceof NetworkError) || attempt > retries) throw error
        if ((error.retryAfterMs ?? 0) > waitMs) throw error
        await context.sleep(waitMs)
      }
    }
  }

  const follow: Requests['follow'] = async (links, info) => {
    if (links.length > MAX_LINKS) {
      context.error(
        new Error(`the index has ${links.length} links; only ${MAX_LINKS} are followed`),
      )
    }
    const listed = new Map(links.slice(0, MAX_LINKS).map((l) => [digest(l.id ?? l.url), l.url]))
    const marks = new Map(Object.entries((context.checkpoint.get('links') ?? {}) as Marks))
    const due = [...listed].filter(([mark]) => (marks.get(mark) ?? 0) < MAX_READS)
    const save = (): void => context.checkpoint.set('links', trimmed(marks, listed))

    const downloads = prefetch(due, ([mark, url]) => get(url, { retries: marks.has(mark) ? 0 : 2 }))
    for (const [[mark, link], download] of downloads) {
      const outcome = await download
      context.signal.throwIfAborted()
      const reads = marks.get(mark) ?? 0
      if ('error' in outcome) {
        const kind = kindOf(outcome.error)
        context.error(
          outcome.error instanceof TypeError ? badLink(link, outcome.error) : outcome.error,
        )
        marks.set(mark, kind === 'network' ? reads : reads + 1)
        if ((outcome.error as NetworkError).retryAfterMs) break
      } else {
        context.heartbeat()
        const { body, url } = outcome.value
        const readable = await context.receive(body, { ...info, name: publicUrl(url) })
        marks.set(mark, readable ? MAX_READS : reads + 1)
      }
      save()
    }
    if (due.length > 0) save()
    return due.every(([mark]) => marks.get(mark) === MAX_READS)
  }

  return { get, follow }
}

function badLink(link: string, cause: unknown): Error {
  return new Error(`the link "${link.slice(0, 100)}" cannot be followed: ${messageOf(cause)}`)
}

/** Marks outlive their place in one index, since a feed may have several. The oldest go first. */
function trimmed(marks: Map<string, number>, listed: Map<string, string>): Marks {
  for (const mark of marks.keys()) {
    if (marks.size <= MAX_LINKS) break
    if (!listed.has(mark)) marks.delete(mark)
  }
  return Object.fromEntries(marks)
}

type Outcome<T> = { value: T } | { error: unknown }

/** Pairs each item with its download, and keeps the next few under way. */
function* prefetch<Item, T>(
  items: Item[],
  download: (item: Item) => Promise<T>,
): Generator<[Item, Promise<Outcome<T>>]> {
  const underWay: [Item, Promise<Outcome<T>>][] = []
  for (const item of items) {
    const outcome = download(item).then(
      (value) => ({ value }),
      (error: unknown) => ({ error }),
    )
    if (underWay.push([item, outcome]) === DOWNLOADS_AT_ONCE) yield* underWay.splice(0, 1)
  }
  yield* underWay
}
