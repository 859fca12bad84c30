import { ClientError, NetworkError } from '../errors.ts'
import type { WorkerContext } from '../worker.ts'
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

export function createRequests(context: WorkerContext<never>, scope: RequestScope): Requests {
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
