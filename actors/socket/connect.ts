import { WebSocket } from 'ws'
import { messageOf, NetworkError, TimeoutError } from '../errors.ts'
import { baseHeaders } from '../http/dispatcher.ts'
import { flattenHeaders, statusError } from '../http/status.ts'
import { publicUrl } from '../secrets.ts'
import type { WorkerContext } from '../worker.ts'

export interface ConnectOptions {
  headers: Record<string, string> | undefined
  maxBytes: number
  hasWorked: boolean
}

/**
 * Opens a socket under the source's deadline. It comes back paused, so that no message is lost
 * before the caller listens.
 */
export function connect(
  context: WorkerContext<never>,
  url: URL,
  { headers, maxBytes, hasWorked }: ConnectOptions,
): Promise<WebSocket> {
  context.signal.throwIfAborted()
  const socket = new WebSocket(url, {
    headers: baseHeaders(url, headers),
    maxPayload: maxBytes,
    // The decoder judges the bytes, so that one bad frame does not cost the connection.
    skipUTF8Validation: true,
  })
  const deadline = context.deadline()
  return new Promise<WebSocket>((resolve, reject) => {
    const fail = (error: unknown): void => {
      reject(error)
      socket.terminate()
    }
    deadline.signal.addEventListener('abort', () => {
      const reason: unknown = deadline.signal.reason
      const late = reason instanceof TimeoutError
      fail(late ? new TimeoutError(`${publicUrl(url)}: ${reason.message}`) : reason)
    })
    socket.on('error', (error) =>
      reject(new NetworkError(`${publicUrl(url)}: ${messageOf(error)}`)),
    )
    socket.once('unexpected-response', (_request, { statusCode = 0, headers: raw }) => {
      const response = { url, status: statusCode, headers: flattenHeaders(raw) }
      fail(statusError(response, hasWorked, context.clock.now()))
    })
    socket.once('open', () => {
      socket.pause()
      resolve(socket)
    })
  }).finally(() => deadline.end())
}
