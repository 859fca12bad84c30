import { ClientError, NetworkError } from '../errors.ts'
import type { MessageInfo, WorkerContext } from '../worker.ts'
import type { ConnectionPool } from './dispatcher.ts'
import { headersFor, HTTP_PROTOCOLS, httpRequest, type HttpResponse } from './request.ts'
import { statusError } from './status.ts'

/** The options of one request. */
export interface RequestOptions {
  /** Default `GET`. Only a GET follows redirects. */
  method?: 'GET' | 'POST' | 'PUT' | 'PATCH' | 'DELETE' | undefined
  /** Added to the worker's own headers, and sent to whichever allowed host the URL names. */
  headers?: Record<string, string> | undefined
  /** A string is sent as it is. Anything else is sent as JSON. */
  body?: string | object | undefined
  /** Statuses besides 2xx that resolve, with their body, for the caller to judge. */
  acceptStatuses?: readonly number[] | undefined
  /** How often a network failure is retried. Default: twice for `get`, never for `request`. */
  retries?: number | undefined
}

/** A document that an index points to. */
export interface FeedLink {
  url: string
  /** Changes when the document does. Default: the URL. */
  id?: string
}

export interface FollowOptions extends Pick<MessageInfo, 'history'> {
  /** Sent with each link's request, to whichever allowed host it names. */
  headers?: Record<string, string> | undefined
  /** Called with each document that was read, and the link that led to it. */
  onRead?: ((link: FeedLink, body: Uint8Array) => Promise<void>) | undefined
}

/**
 * Downloads each link that has not been read yet, and sends it through the decoder in the order
 * given. Give the newest first, so that a warning is never taken in ahead of its lifting.
 * A link that fails is reported and tried again at the next call.
 *
 * @returns Whether nothing is left to try again.
 */
export type Follow = (links: readonly FeedLink[], options?: FollowOptions) => Promise<boolean>

/** Requests under the source's deadline, to the feed's own host or to one in `allowedHosts`. */
export interface Requests {
  /**
   * Downloads what the feed points to, and resolves on 2xx. The URL may be relative to the feed's.
   * A 403 or 404 rejects with a `NetworkError`, since it is the feed that gave the URL.
   */
  get: (
    url: string | URL,
    options?: Omit<RequestOptions, 'method' | 'body'>,
  ) => Promise<HttpResponse>
  /**
   * Calls an API, and resolves on 2xx. A timeout, 408, 429 or 5xx rejects with a `NetworkError`.
   * Another 4xx rejects with a `ClientError`, except for 403 and 404 once the source has worked.
   */
  request: (url: string | URL, options?: RequestOptions) => Promise<HttpResponse>
  follow: Follow
}

export interface RequestScope {
  /** Absent while a socket's URL is still being computed. */
  feed?: URL | undefined
  /** For the feed's own host. */
  headers?: Record<string, string> | undefined
  allowedHosts?: readonly string[] | undefined
  maxBytes?: number | undefined
  pool?: ConnectionPool | undefined
}

const RETRY_STEP_MS = 1_000

export function createRequests(
  context: WorkerContext<never>,
  scope: RequestScope,
): Omit<Requests, 'follow'> {
  const { feed, maxBytes, pool } = scope
  const check = (url: URL): void => {
    if (isAllowed(url, scope)) return
    throw new ClientError(`not followed; to allow it, add "${url.host}" to allowedHosts`)
  }

  const send = async (
    link: string | URL,
    { method, headers: given, body, acceptStatuses = [], retries = 0 }: RequestOptions,
    hasWorked: boolean,
  ): Promise<HttpResponse> => {
    const url = new URL(link, feed)
    const isJson = typeof body === 'object'
    const headers = {
      ...(feed && headersFor(feed, url, scope.headers ?? {})),
      ...(isJson && { 'content-type': 'application/json' }),
      ...given,
    }
    const text = isJson ? JSON.stringify(body) : body
    const options = { method, headers, body: text, acceptStatuses, maxBytes, check, pool }
    for (let attempt = 1; ; attempt++) {
      try {
        const response = await httpRequest(context, url, options)
        if (response.status < 300 || acceptStatuses.includes(response.status)) return response
        throw statusError(response, hasWorked, context.clock.now())
      } catch (error) {
        const waitMs = attempt * RETRY_STEP_MS
        if (!(error instanceof NetworkError) || attempt > retries) throw error
        if ((error.retryAfterMs ?? 0) > waitMs) throw error
        await context.sleep(waitMs)
      }
    }
  }

  return {
    get: (url, options) => send(url, { ...options, retries: options?.retries ?? 2 }, true),
    request: (url, options = {}) =>
      send(url, options, context.checkpoint.get('worked') !== undefined),
  }
}

export function isAllowed(url: URL, { feed, allowedHosts = [] }: RequestScope): boolean {
  const isKnown = url.host === feed?.host || allowedHosts.includes(url.host)
  return isKnown && HTTP_PROTOCOLS.includes(url.protocol)
}
