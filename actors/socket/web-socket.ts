import type { WebSocket } from 'ws'
import { digest } from '../digest.ts'
import { itemError, kindOf, NetworkError } from '../errors.ts'
import { createRequests, type Requests } from '../http/requests.ts'
import { feedUrl, Mirrors } from '../mirrors.ts'
import { publicUrl } from '../secrets.ts'
import type { Worker, WorkerContext } from '../worker.ts'
import { connect } from './connect.ts'
import { Inbox } from './inbox.ts'

/** What the hooks of `webSocket` are given. Relative URLs in requests go to the socket's host. */
export interface Connection<Event = unknown> extends WorkerContext<Event>, Requests {
  /** The URL that is connected: the feed's own, or a mirror. */
  url: URL
  send: (message: string) => void
}

/** The options of `webSocket`. */
export interface WebSocketOptions<Event = unknown> {
  url: string
  /** Tried in turn when connecting times out or fails. */
  mirrors?: readonly string[] | undefined
  headers?: Record<string, string> | undefined
  /** Sent each time the socket opens. */
  sendOnOpen?: readonly string[] | undefined
  /** The link is given up when nothing has come since the previous ping. Default 15 s. */
  pingIntervalMs?: number | undefined
  /** For a feed that sends regularly: the link is given up after this long with nothing but pongs. */
  maxSilenceMs?: number | undefined
  /** The largest message. A larger one costs the connection. Default 4 MiB. */
  maxBytes?: number | undefined
  /** Hosts besides the socket's own that requests may go to, with the port if it has one. */
  allowedHosts?: readonly string[] | undefined
  /** Handles each message, one at a time and in order. By default it is decoded and emitted. */
  onMessage?: (message: Uint8Array, connection: Connection<Event>) => Promise<unknown>
  /**
   * Fills the gap after each connect, while live messages go on. `since` is the last time at which
   * nothing was missing; the first time there is none. If it throws or gives `false`, it is run
   * again a minute later.
   */
  backfill?: (connection: Connection<Event>, since: number | undefined) => Promise<boolean | void>
}

const MAX_MESSAGE_BYTES = 4 * 1024 * 1024
const BACKFILL_RETRY_MS = 60_000
const GOING_AWAY = 1001

/**
 * A worker that listens to a WebSocket.
 *
 * @example
 * worker: ({ url }) => webSocket({ url, sendOnOpen: ['subscribe'] })
 */
export function webSocket<Event = unknown>(options: WebSocketOptions<Event>): Worker<Event> {
  const { headers, allowedHosts, maxBytes = MAX_MESSAGE_BYTES } = options
  const mirrors = new Mirrors()

  const run = async (context: WorkerContext<Event>): Promise<void> => {
    const urls = [options.url, ...(options.mirrors ?? [])].map((u) => feedUrl(u, ['ws:', 'wss:']))
    const { url, socket } = await mirrors.tryEach(context, urls, async (each) => {
      const hasWorked = context.checkpoint.get('worked') === digest(each.href)
      return { url: each, socket: await connect(context, each, { headers, maxBytes, hasWorked }) }
    })
    try {
      context.signal.throwIfAborted()
      context.checkpoint.set('worked', digest(url.href))
      const feed = new URL(url.href.replace(/^ws/, 'http'))
      const requests = createRequests(context, { feed, headers, allowedHosts })
      const send = (message: string): void => socket.send(message, () => {})
      await listen(socket, { ...context, ...requests, url, send }, options)
    } finally {
      hangUp(socket)
    }
  }
  return { run, transport: 'webSocket' }
}

/** Handles messages until the socket ends, and then rejects with the cause. */
async function listen<Event>(
  socket: WebSocket,
  connection: Connection<Event>,
  options: WebSocketOptions<Event>,
): Promise<never> {
  const { signal, clock, checkpoint, heartbeat } = connection
  const { pingIntervalMs = 15_000, maxSilenceMs = Infinity, sendOnOpen = [], backfill } = options
  const name = publicUrl(connection.url)
  const { onMessage = (message) => connection.receive(message, { name }) } = options
  const inbox = new Inbox(socket)
  let heard = true
  let handling = false
  let caughtUp = false
  let lastMessageAt = clock.now()

  const hear = (): void => {
    heard = true
    heartbeat(pingIntervalMs)
  }
  const end = (error: unknown): void => {
    inbox.end(error)
    hangUp(socket)
  }
  const ping = (): void => {
    // A pong cannot be read while the socket is held back, and that is no fault of the link.
    if (!heard && !handling) return end(new NetworkError(`${name}: no answer to a ping`))
    if (!handling && clock.now() - lastMessageAt > maxSilenceMs) {
      return end(new NetworkError(`${name}: no message for ${maxSilenceMs / 1_000} s`))
    }
    heard = false
    socket.ping(undefined, undefined, () => {})
    timer = clock.setTimeout(ping, pingIntervalMs)
  }
  let timer = clock.setTimeout(ping, pingIntervalMs)

  socket.on('ping', hear)
  socket.on('pong', () => {
    hear()
    if (caughtUp && !handling) checkpoint.set('since', clock.now())
  })
  socket.on('close', (code, reason) => {
    const why = reason.length > 0 ? ` (${reason.toString()})` : ''
    end(new NetworkError(`${name}: closed with code ${code}${why}`))
  })
  socket.on('error', (error) => {
    if ((error as NodeJS.ErrnoException).code === 'WS_ERR_UNSUPPORTED_MESSAGE_LENGTH') {
      const { maxBytes = MAX_MESSAGE_BYTES } = options
      connection.error(itemError(name, `a message is over the limit of ${maxBytes} bytes`))
    }
    end(new NetworkError(`${name}: ${error.message}`))
  })
  const abort = (): void => {
    clock.clearTimeout(timer)
    end(signal.reason)
  }
  signal.addEventListener('abort', abort)

  try {
    hear()
    sendOnOpen.forEach(connection.send)
    if (backfill) fillGap(connection, backfill).then(() => (caughtUp = true), end)
    for (;;) {
      const messages = await inbox.take()
      handling = true
      for (const message of messages) {
        signal.throwIfAborted()
        hear()
        try {
          await onMessage(message, connection)
        } catch (error) {
          if (kindOf(error) !== 'unexpected') throw error
          connection.error(itemError(name, error))
        }
      }
      lastMessageAt = clock.now()
      handling = false
    }
  } finally {
    clock.clearTimeout(timer)
    signal.removeEventListener('abort', abort)
  }
}

/** Tells the server that we are going away, and does not wait for an answer that may never come. */
function hangUp(socket: WebSocket): void {
  socket.close(GOING_AWAY)
  socket.terminate()
}

async function fillGap<Event>(
  connection: Connection<Event>,
  backfill: NonNullable<WebSocketOptions<Event>['backfill']>,
): Promise<void> {
  const { checkpoint, clock } = connection
  for (;;) {
    const began = clock.now()
    try {
      const since = checkpoint.get('since') as number | undefined
      if ((await backfill(connection, since)) !== false) return checkpoint.set('since', began)
    } catch (error) {
      connection.error(error)
      // The socket itself is still up.
      if (kindOf(error) === 'network') connection.heartbeat()
    }
    await connection.sleep(BACKFILL_RETRY_MS)
  }
}
