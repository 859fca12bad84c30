import type { Socket } from 'node:net'
import type { ClientOptions, WebSocket } from 'ws'
import { ClientError, kindOf, messageOf, NetworkError, TimeoutError } from '../errors.ts'
import { baseHeaders, CONNECT_OPTIONS } from '../http/dispatcher.ts'
import { flattenHeaders, statusError } from '../http/status.ts'
import type { WorkerContext } from '../worker.ts'
import { openTunnel, proxyFor } from './proxy.ts'

export interface ConnectOptions {
  /** What to call the socket in errors. */
  name: string
  headers: Record<string, string> | undefined
  protocols: readonly string[] | undefined
  maxBytes: number
  hasWorked: boolean
}

/**
 * Opens a socket under the source's deadline. It comes back paused, so that no message is lost
 * before the caller listens.
 */
export async function connect(
  context: WorkerContext<never>,
  url: URL,
  { name, headers, protocols = [], maxBytes, hasWorked }: ConnectOptions,
): Promise<WebSocket> {
  const deadline = context.deadline()
  const { signal } = deadline
  let tunnel: Socket | undefined
  try {
    const ws = await import('ws')
    const proxy = proxyFor(url)
    if (proxy) tunnel = await openTunnel(proxy, url, signal).catch(failure(name))
    signal.throwIfAborted()
    const options = {
      ...CONNECT_OPTIONS,
      headers: baseHeaders(url, headers),
      maxPayload: maxBytes,
      // The decoder judges the bytes, so that one bad frame does not cost the connection.
      skipUTF8Validation: true,
      ...(tunnel && { createConnection: () => tunnel }),
    }
    const socket = new ws.WebSocket(url, [...protocols], options as ClientOptions)
    return await new Promise<WebSocket>((resolve, reject) => {
      const fail = (error: unknown): void => {
        reject(error)
        socket.terminate()
      }
      signal.addEventListener('abort', () => fail(signal.reason))
      socket.on('error', (error) => reject(new NetworkError(`${name}: ${messageOf(error)}`)))
      socket.once('unexpected-response', (_request, { statusCode = 0, headers: raw }) => {
        const response = { url: new URL(name), status: statusCode, headers: flattenHeaders(raw) }
        fail(statusError(response, hasWorked, context.clock.now()))
      })
      socket.once('open', () => {
        socket.pause()
        resolve(socket)
      })
    })
  } catch (error) {
    tunnel?.destroy()
    if (!signal.aborted) throw error
    const reason: unknown = signal.reason
    throw reason instanceof TimeoutError ? new TimeoutError(`${name}: ${reason.message}`) : reason
  } finally {
    deadline.end()
  }
}

function failure(name: string): (error: unknown) => never {
  return (error) => {
    const Kind = kindOf(error) === 'client' ? ClientError : NetworkError
    throw new Kind(`${name}: ${messageOf(error)}`)
  }
}
