import { unescape } from 'node:querystring'
import { EnvHttpProxyAgent, type Dispatcher } from 'undici'
import type { Deadline } from '../deadline.ts'

/**
 * Lends a dispatcher that heeds the proxy variables and has the deadline as its only time limit.
 * It ends the deadline and leaves no connection open, as our requests are far apart.
 */
export async function withDispatcher<T>(
  deadline: Deadline,
  use: (dispatcher: Dispatcher, signal: AbortSignal) => Promise<T>,
): Promise<T> {
  // A signal of its own, which ends with the work, reaches sockets that are still connecting.
  const sockets = new AbortController()
  const connect = { timeout: 0, signal: sockets.signal }
  const dispatcher = new EnvHttpProxyAgent({
    headersTimeout: 0,
    bodyTimeout: 0,
    connect,
    proxyTls: connect,
    proxyTunnel: false,
  })
  const hangUp = (): void => {
    dispatcher.destroy().catch(() => {})
    sockets.abort()
  }
  const { signal } = deadline
  signal.addEventListener('abort', hangUp)
  try {
    signal.throwIfAborted()
    return await use(dispatcher, signal)
  } catch (error) {
    throw signal.aborted ? signal.reason : error
  } finally {
    deadline.end()
    hangUp()
  }
}

/** The given headers, in lower case, over our user agent and the URL's credentials. */
export function baseHeaders(url: URL, given: Record<string, string> = {}): Record<string, string> {
  const headers: Record<string, string> = { 'user-agent': 'tremorline' }
  if (url.username || url.password) {
    const credentials = unescape(`${url.username}:${url.password}`)
    headers.authorization = `Basic ${Buffer.from(credentials).toString('base64')}`
  }
  for (const [name, value] of Object.entries(given)) headers[name.toLowerCase()] = value
  return headers
}
