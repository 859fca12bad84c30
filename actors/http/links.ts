import { digest } from '../digest.ts'
import { kindOf, messageOf, NetworkError, TimeoutError } from '../errors.ts'
import { publicUrl } from '../secrets.ts'
import type { WorkerContext } from '../worker.ts'
import { ConnectionPool } from './dispatcher.ts'
import { createRequests, isAllowed } from './requests.ts'
import type { FeedLink, FollowOptions, RequestScope } from './requests.ts'

export interface FollowResult {
  /** Nothing is left to try again. */
  complete: boolean
  /** Most of the listed documents, or all of the latest, cannot be had. */
  missing: boolean
}

const DOWNLOADS_AT_ONCE = 4
const MAX_LINKS = 5_000

/** A document that arrives but cannot be read may be an error page, so it gets further tries. */
const MAX_READS = 5

/** After those it is tried only this often, since the error page may stay up for long. */
const PAUSE_MS = 15 * 60_000

/** After this many timeouts the other links wait for the next call, so that polling goes on. */
const MAX_TIMEOUTS = 8

/** A link that has failed this often goes behind the others, so that it cannot hold them up. */
const FAILURES_BEFORE_LAST = 3

const MAX_ERRORS_PER_CALL = 20

/** The marks in the checkpoint, by the digest of a link's id. */
const FAILED = 0
const READ = 6
/** Version 0.1 gave this mark to links that were read, and also to those that were refused. */
const READ_OR_REFUSED = 5

/** A link, with its key in the checkpoint. */
type Listed = [key: string, link: FeedLink]

interface Failures {
  count: number
  /** How often the document arrived and could not be read. */
  unreadable: number
  lastAt: number
  /** How many documents had been read before the call in which it first failed. */
  readBefore: number
}

/**
 * Follows one source's links. Only what was read is remembered for good, so a restart with other
 * options gives every other link new tries.
 */
export class LinkFollower {
  readonly #failures = new Map<string, Failures>()
  #read = 0

  async follow(
    context: WorkerContext<never>,
    scope: RequestScope,
    links: readonly FeedLink[],
    { history, headers, onRead }: FollowOptions = {},
  ): Promise<FollowResult> {
    if (links.length > MAX_LINKS) {
      context.error(
        new Error(`the index has ${links.length} links; only ${MAX_LINKS} are followed`),
      )
    }
    const listed = new Map(links.slice(0, MAX_LINKS).map((l) => [digest(l.id ?? l.url), l]))
    const marks = new Map(
      Object.entries(context.checkpoint.get('links') ?? {}) as [string, number][],
    )
    const unread = (): Listed[] =>
      [...listed].filter(([key, link]) => !wasRead(marks.get(key), link.url, scope))
    const due = this.#stillToTry(unread(), context.clock.now())
    const readBefore = this.#read
    const pool = new ConnectionPool()
    const { get } = createRequests(context, { ...scope, pool })
    const downloads = prefetch(due, ([key, link]) =>
      get(link.url, { headers, retries: marks.has(key) ? 0 : 2 }),
    )
    const save = (): void =>
      context.checkpoint.set('links', Object.fromEntries(trim(marks, listed)))
    let errors = 0
    let timeouts = 0
    try {
      for (const [[key, link], download] of downloads) {
        const outcome = await download
        context.signal.throwIfAborted()
        const error = 'error' in outcome ? explain(link.url, outcome.error) : undefined
        if (error && ++errors <= MAX_ERRORS_PER_CALL) context.error(error)
        if ('value' in outcome) context.heartbeat()
        const isRead =
          'value' in outcome &&
          (await context.receive(outcome.value.body, {
            history,
            name: publicUrl(outcome.value.url),
          }))
        marks.set(key, isRead ? READ : FAILED)
        if (isRead) save()
        if (isRead) this.#noteRead(key)
        else this.#noteFailure(key, kindOf(error) === 'unexpected', readBefore, context.clock.now())
        if (isRead) await onRead?.(link, outcome.value.body)
        if (error instanceof NetworkError && error.retryAfterMs) break
        if (error instanceof TimeoutError && ++timeouts >= MAX_TIMEOUTS) break
      }
    } finally {
      pool.close()
    }
    // Failures are saved once, since an index may have thousands of links that cannot be followed.
    if (due.some(([key]) => marks.get(key) === FAILED)) save()
    trim(this.#failures, listed)

    const left = unread()
    const isLatest = ([key]: Listed): boolean => this.#failures.get(key)?.readBefore === this.#read
    return {
      complete: this.#stillToTry(left, context.clock.now()).length === 0,
      missing: left.length > listed.size / 2 || left.some(isLatest),
    }
  }

  #stillToTry(links: Listed[], now: number): Listed[] {
    const rank = ([key]: Listed): number =>
      Math.floor((this.#failures.get(key)?.count ?? 0) / FAILURES_BEFORE_LAST)
    const isDue = ([key]: Listed): boolean => {
      const { unreadable = 0, lastAt = now } = this.#failures.get(key) ?? {}
      return unreadable < MAX_READS || now - lastAt >= PAUSE_MS
    }
    return links.filter(isDue).sort((a, b) => rank(a) - rank(b))
  }

  #noteRead(key: string): void {
    this.#read += 1
    this.#failures.delete(key)
  }

  #noteFailure(key: string, isUnreadable: boolean, readBefore: number, now: number): void {
    const failures = this.#failures.get(key) ?? { count: 0, unreadable: 0, lastAt: now, readBefore }
    failures.lastAt = now
    failures.count += 1
    if (isUnreadable) failures.unreadable += 1
    this.#failures.set(key, failures)
  }
}

/** An old mark is doubted wherever the link, or a redirect from it, may have been refused. */
function wasRead(mark: number | undefined, link: string, scope: RequestScope): boolean {
  if (mark !== READ_OR_REFUSED) return mark === READ
  const { feed, allowedHosts = [] } = scope
  if (allowedHosts.length > 0 || !URL.canParse(link, feed?.href)) return false
  return isAllowed(new URL(link, feed), scope)
}

function explain(link: string, error: unknown): unknown {
  if (!(error instanceof TypeError)) return error
  return new Error(`the link "${link.slice(0, 100)}" cannot be followed: ${messageOf(error)}`)
}

/** Entries outlive their place in one index, since a feed may have several. The oldest go first. */
function trim<T>(entries: Map<string, T>, listed: Map<string, FeedLink>): Map<string, T> {
  for (const key of entries.keys()) {
    if (entries.size <= MAX_LINKS) break
    if (!listed.has(key)) entries.delete(key)
  }
  return entries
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
