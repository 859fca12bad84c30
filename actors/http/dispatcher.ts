import { unescape } from 'node:querystring'
import type { Dispatcher } from 'undici'
import type { Deadline } from '../deadline.ts'

/**
 * Node tries a host's addresses in turn, and by default gives each 250 ms. That is less than a
 * round trip to a far host, which would then be unreachable on every attempt.
 */
export const CONNECT_OPTIONS = { autoSelectFamily: true, autoSelectFamilyAttemptTimeout: 2_500 }

/** Work that needs a dispatcher. It must give up when the signal aborts. */
type Work<T> = (dispatcher: Dispatcher, signal: AbortSignal, isReused: boolean) => Promise<T>

/** Idle connections are sockets too, and a process is often allowed only 1,024 open files. */
const MAX_IDLE = 64

/** Whatever a server offers, a router may forget a connection that is idle for long, and say nothing. */
const IDLE_MS = 4_000

interface Lane {
  /** The pool's name for where its requests go. */
  route: string
  dispatcher: Dispatcher
  close: () => void
}

/**
 * Keeps connections open between requests. Each request has a dispatcher to itself while it runs,
 * so that its deadline can close its socket, even while connecting, and disturb no other.
 */
export class ConnectionPool {
  readonly #idle: Lane[] = []
  #closed = false

  /**
   * Lends a dispatcher that uses the proxy variables, and ends the deadline afterwards.
   *
   * @param route A dispatcher is lent again only for the same route, such as an origin.
   */
  async use<T>(deadline: Deadline, work: Work<T>, route = ''): Promise<T> {
    const { signal } = deadline
    let lane: Lane | undefined
    const close = (): void => lane?.close()
    signal.addEventListener('abort', close)
    try {
      const idle = this.#takeIdle(route)
      lane = idle ?? (await openLane(route))
      signal.throwIfAborted()
      const result = await work(lane.dispatcher, signal, idle !== undefined)
      if (this.#closed || signal.aborted) close()
      else if (this.#idle.push(lane) > MAX_IDLE) this.#idle.shift()?.close()
      return result
    } catch (error) {
      close()
      throw signal.aborted ? signal.reason : error
    } finally {
      signal.removeEventListener('abort', close)
      deadline.end()
    }
  }

  /** Closes the idle connections now, and the others when their requests end. */
  close(): void {
    this.#closed = true
    for (const lane of this.#idle.splice(0)) lane.close()
  }

  #takeIdle(route: string): Lane | undefined {
    const index = this.#idle.findLastIndex((lane) => lane.route === route)
    return index < 0 ? undefined : this.#idle.splice(index, 1)[0]
  }
}

/** Lends a dispatcher for one request, and leaves no connection open. */
export function withDispatcher<T>(deadline: Deadline, work: Work<T>): Promise<T> {
  const pool = new ConnectionPool()
  return pool.use(deadline, work).finally(() => pool.close())
}

async function openLane(route: string): Promise<Lane> {
  // Loading undici takes as long as starting Node, so it waits for the first request.
  const { EnvHttpProxyAgent } = await import('undici')
  // This signal also reaches sockets that are still connecting.
  const sockets = new AbortController()
  const connect = { ...CONNECT_OPTIONS, timeout: 0, signal: sockets.signal }
  const dispatcher = new EnvHttpProxyAgent({
    connections: 1,
    keepAliveTimeout: IDLE_MS,
    keepAliveMaxTimeout: IDLE_MS,
    headersTimeout: 0,
    bodyTimeout: 0,
    connect,
    proxyTls: connect,
    proxyTunnel: false,
  })
  const close = (): void => {
    dispatcher.destroy().catch(() => {})
    sockets.abort()
  }
  return { route, dispatcher, close }
}

/** The given headers, in lower case, over our user agent and the URL's credentials. */
export function baseHeaders(url: URL, given: Record<string, string> = {}): Record<string, string> {
  const headers: Record<string, string> = { 'user-agent': 'tremorline' }
  const authorization = basicAuthorization(url)
  if (authorization) headers.authorization = authorization
  for (const [name, value] of Object.entries(given)) headers[name.toLowerCase()] = value
  return headers
}

/** The header value for the credentials in a URL, if it has any. */
export function basicAuthorization({ username, password }: URL): string | undefined {
  if (!username && !password) return undefined
  return `Basic ${Buffer.from(unescape(`${username}:${password}`)).toString('base64')}`
}
