import type { Dispatcher } from 'undici'
import { ClientError, messageOf, NetworkError, TimeoutError } from '../errors.ts'
import { publicUrl } from '../secrets.ts'
import type { WorkerContext } from '../worker.ts'
import { ACCEPT_ENCODING, BodyError, readBody } from './body.ts'
import { baseHeaders, withDispatcher, type ConnectionPool } from './dispatcher.ts'
import { flattenHeaders, type ResponseHeaders } from './status.ts'

export const HTTP_PROTOCOLS = ['http:', 'https:']

/** Over three times the largest real feed, a month of all USGS events. */
export const MAX_BODY_BYTES = 32 * 1024 * 1024

const MAX_REDIRECTS = 5
const REDIRECTS = new Set([301, 302, 303, 307, 308])

/** The headers that may go on to another origin. Any other may hold a key. */
const HARMLESS = new Set([
  'accept',
  'accept-language',
  'if-none-match',
  'if-modified-since',
  'user-agent',
])

/** A whole response, after redirects. */
export interface HttpResponse {
  /** Where it came from in the end. */
  url: URL
  status: number
  headers: ResponseHeaders
  /** Expanded. Empty unless the status is 2xx, or one that the request accepts. */
  body: Uint8Array
}

export interface HttpRequestOptions {
  method?: string | undefined
  headers?: Record<string, string> | undefined
  body?: string | undefined
  /** Statuses besides 2xx whose body is read. */
  acceptStatuses?: readonly number[] | undefined
  maxBytes?: number | undefined
  /** Throws if the URL, or one that it redirects to, must not be requested. */
  check?: (url: URL) => void
  /** Without one, the request has a connection of its own. */
  pool?: ConnectionPool | undefined
}

/** One request under the source's deadline. */
export async function httpRequest(
  context: Pick<WorkerContext, 'deadline' | 'signal'>,
  url: URL,
  options: HttpRequestOptions,
): Promise<HttpResponse> {
  const send = (dispatcher: Dispatcher, signal: AbortSignal): Promise<HttpResponse> =>
    followRedirects(dispatcher, signal, url, options)
  try {
    const deadline = context.deadline()
    return await (options.pool?.use(deadline, send) ?? withDispatcher(deadline, send))
  } catch (error) {
    context.signal.throwIfAborted()
    throw explain(url, error)
  }
}

/** Keeps only the headers that are safe to send to `to`, when they were meant for `from`. */
export function headersFor(
  from: URL,
  to: URL,
  headers: Record<string, string>,
): Record<string, string> {
  if (from.origin === to.origin) return headers
  return Object.fromEntries(
    Object.entries(headers).filter(([name]) => HARMLESS.has(name.toLowerCase())),
  )
}

async function followRedirects(
  dispatcher: Dispatcher,
  signal: AbortSignal,
  first: URL,
  options: HttpRequestOptions,
): Promise<HttpResponse> {
  const { method = 'GET', headers: given = {}, body, maxBytes = MAX_BODY_BYTES } = options
  let url = first
  for (let hops = 0; hops <= MAX_REDIRECTS; hops++) {
    options.check?.(url)
    const sent = headersFor(first, url, baseHeaders(first, given))
    const response = await dispatcher.request({
      origin: url.origin,
      path: url.pathname + url.search,
      method,
      body,
      signal,
      headers: { ...sent, 'accept-encoding': ACCEPT_ENCODING },
    })
    response.body.on('error', () => {})
    const status = response.statusCode
    const headers = flattenHeaders(response.headers)
    if (status < 300 || options.acceptStatuses?.includes(status)) {
      return { url, status, headers, body: await readBody(response.body, headers, maxBytes) }
    }
    response.body.destroy()
    if (method !== 'GET' || !REDIRECTS.has(status) || !headers.location) {
      return { url, status, headers, body: new Uint8Array() }
    }
    const next = new URL(headers.location, url)
    if (next.protocol !== 'https:' && next.protocol !== url.protocol) {
      throw new NetworkError(`refused a redirect from ${url.protocol} to ${next.protocol}`)
    }
    url = next
  }
  throw new NetworkError(`more than ${MAX_REDIRECTS} redirects`)
}

function explain(url: URL, error: unknown): Error {
  const message = `${publicUrl(url)}: ${messageOf(error)}`
  if (error instanceof BodyError) return new BodyError(message)
  if (error instanceof TimeoutError) return new TimeoutError(message)
  const isOurs =
    error instanceof ClientError || (error as NodeJS.ErrnoException).code === 'UND_ERR_INVALID_ARG'
  return isOurs ? new ClientError(message) : new NetworkError(message)
}
