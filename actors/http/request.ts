import { errors, request, type Dispatcher } from 'undici'
import { ClientError, messageOf, NetworkError, TimeoutError } from '../errors.ts'
import { publicUrl } from '../secrets.ts'
import type { WorkerContext } from '../worker.ts'
import { ACCEPT_ENCODING, BodyError, readBody } from './body.ts'
import { baseHeaders, withDispatcher } from './dispatcher.ts'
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
  /** Expanded. Empty unless the status is 2xx. */
  body: Uint8Array
}

export interface GetOptions {
  headers?: Record<string, string>
  maxBytes?: number
  /** Throws if the URL, or one that it redirects to, must not be asked. */
  check?: (url: URL) => void
}

/** One GET under the source's deadline. */
export async function httpGet(
  context: Pick<WorkerContext, 'deadline' | 'signal'>,
  url: URL,
  options: GetOptions,
): Promise<HttpResponse> {
  try {
    return await withDispatcher(context.deadline(), (dispatcher, signal) =>
      followRedirects(dispatcher, signal, url, options),
    )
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
  { headers: given = {}, maxBytes = MAX_BODY_BYTES, check }: GetOptions,
): Promise<HttpResponse> {
  let url = first
  for (let hops = 0; hops <= MAX_REDIRECTS; hops++) {
    check?.(url)
    const sent = headersFor(first, url, baseHeaders(first, given))
    const response = await request(url.origin + url.pathname + url.search, {
      dispatcher,
      signal,
      headers: { ...sent, 'accept-encoding': ACCEPT_ENCODING },
    })
    response.body.on('error', () => {})
    const status = response.statusCode
    const headers = flattenHeaders(response.headers)
    if (status < 300) {
      return { url, status, headers, body: await readBody(response.body, headers, maxBytes) }
    }
    response.body.destroy()
    if (!REDIRECTS.has(status) || !headers.location) {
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
  const isOurs = error instanceof ClientError || error instanceof errors.InvalidArgumentError
  return isOurs ? new ClientError(message) : new NetworkError(message)
}
