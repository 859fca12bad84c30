import type { WebSocket } from 'ws'
import { digest } from '../digest.ts'
import { itemError, kindOf, messageOf, NetworkError, TimeoutError } from '../errors.ts'
import { LinkFollower } from '../http/links.ts'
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

/** What a function that computes a socket's URL is given. Its requests need `allowedHosts`. */
export interface Login<Event = unknown> extends WorkerContext<Event>, Omit<Requests, 'follow'> {}

/** The options of `webSocket`. */
export interface WebSocketOptions<Event = unknown> {
  /**
   * The socket, or a function that gives it for each connection, as after a login. If the function
   * throws a `ClientError`, the source is faulted. Any other failure leads to backoff.
   */
  url: string | ((login: Login<Event>) => string | URL | Promise<string | URL>)
  /** The subprotocols to ask for. */
  protocols?: readonly string[] | undefined
  /**
   * For a server that accepts or refuses a login after the socket has opened: whether a message
   * says that it is accepted. Until one does, which must be within the source's deadline, the
   * source is not connected and no backfill runs. Every message still goes to `onMessage`.
   */
  isReady?: ((message: Uint8Array) => boolean) | undefined
  /** Tried in turn when connecting times out or fails. */
  mirrors?: readonly string[] | undefined
  headers?: Record<string, string> | undefined
  /** Sent each time the socket opens. */
  sendOnOpen?: readonly string[] | undefined
  /** The connection is closed when nothing has come since the previous ping. Default 15 s. */
  pingIntervalMs?: number | undefined
  /** For a feed that sends regularly: the connection is closed after this long with nothing but pongs. */
  maxSilenceMs?: number | undefined
  /** The largest message. A larger one costs the connection. Default 4 MiB. */
  maxBytes?: number | undefined
  /** Hosts besides the socket's own that requests may go to, with the port if it has one. */
  allowedHosts?: readonly string[] | undefined
  /** Handles each message, one at a time and in order. By default it is decoded and emitted. */
  onMessage?: (message: Uint8Array, connection: Connection<Event>) => Promise<unknown>
  /**
   * Fills the gap after each connect, while live messages go on. `since` is the time up to which
   * all messages have been received, or `undefined` at the first start. If it throws or gives `false`, it is run
   * again a minute later.
   */
  backfill?: (connection: Connection<Event>, since: number | undefined) => Promise<boolean | void>
}

const MAX_MESSAGE_BYTES = 4 * 1024 * 1024
const BACKFILL_RETRY_MS = 60_000
const PROTOCOLS = ['ws:', 'wss:']
const GOING_AWAY = 1001

/**
 * A worker that listens to a WebSocket.
 *
 * @example
 * worker: ({ url }) => webSocket({ url, sendOnOpen: ['subscribe'] })
 */
export function webSocket<Event = unknown>(options: WebSocketOptions<Event>): Worker<Event> {
  const { url: given, headers, protocols, allowedHosts, maxBytes = MAX_MESSAGE_BYTES } = options
  const mirrors = new Mirrors()
  const follower = new LinkFollower()
  const isComputed = typeof given === 'function'
  // A computed URL may have a ticket in its path too.
  const nameOf = (url: URL): string => (isComputed ? url.origin : publicUrl(url))

  const open = async (context: WorkerContext<Event>, url: URL): Promise<WebSocket> => {
    const hasWorked = context.checkpoint.get('worked') === digest(url.href)
    try {
      const name = nameOf(url)
      return await connect(context, url, { name, headers, protocols, maxBytes, hasWorked })
    } catch (error) {
      // The login has accepted the user's key, so a new ticket may well be let in.
      if (isComputed && kindOf(error) === 'client') throw new NetworkError(messageOf(error))
      throw error
    }
  }

  const run = async (context: WorkerContext<Event>): Promise<void> => {
    const first = isComputed
      ? await logIn(given, { ...context, ...createRequests(context, { allowedHosts }) })
      : given
    const urls = [first, ...(options.mirrors ?? [])].map((each) => feedUrl(each, PROTOCOLS))
    const { url, socket } = await mirrors.tryEach(context, urls, async (each) => ({
      url: each,
      socket: await open(context, each),
    }))
    try {
      context.signal.throwIfAborted()
      context.checkpoint.set('worked', digest(url.href))
      const scope = { feed: new URL(url.href.replace(/^ws/, 'http')), headers, allowedHosts }
      const connection: Connection<Event> = {
        ...context,
        ...createRequests(context, scope),
        url,
        send: (message) => socket.send(message, () => {}),
        follow: async (links, info) =>
          (await follower.follow(context, scope, links, info)).complete,
      }
      await listen(socket, nameOf(url), connection, options)
    } finally {
      hangUp(socket)
    }
  }
  return { run, transport: 'webSocket' }
}

/** A login server that is down may answer with anything, so only a `ClientError` is final. */
async function logIn<Event>(
  computeUrl: Exclude<WebSocketOptions<Event>['url'], string>,
  login: Login<Event>,
): Promise<string> {
  let url: string
  try {
    url = String(await computeUrl(login))
  } catch (error) {
    if (kindOf(error) !== 'unexpected') throw error
    throw new NetworkError(`the login failed: ${messageOf(error)}`)
  }
  if (URL.canParse(url) && PROTOCOLS.includes(new URL(url).protocol)) return url
  throw new NetworkError('the login gave no URL that starts with ws:// or wss://')
}

/** Handles messages until the socket ends, and then rejects with the cause. */
async function listen<Event>(
  socket: WebSocket,
  name: string,
  connection: Connection<Event>,
  options: WebSocketOptions<Event>,
): Promise<never> {
  const { signal, clock, checkpoint, heartbeat } = connection
  const { pingIntervalMs = 15_000, maxSilenceMs = Infinity, sendOnOpen = [], backfill } = options
  const { onMessage = (message) => connection.receive(message, { name }) } = options
  const inbox = new Inbox(socket)
  /** Runs until the server has accepted the login. */
  let loginDeadline = options.isReady && connection.deadline()
  let heard = true
  let handling = false
  let caughtUp = false
  let lastMessageAt = clock.now()

  const hear = (): void => {
    heard = true
    if (!loginDeadline) heartbeat(pingIntervalMs)
  }
  const end = (error: unknown): void => {
    inbox.end(error)
    hangUp(socket)
  }
  const begin = (): void => {
    loginDeadline?.end()
    loginDeadline = undefined
    hear()
    if (backfill) fillGap(connection, backfill).then(() => (caughtUp = true), end)
  }
  const ping = (): void => {
    // A pong cannot be read while the socket is held back, and that is no fault of the connection.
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
  loginDeadline?.signal.addEventListener('abort', () =>
    end(new TimeoutError(`${name}: the server did not accept the login in time`)),
  )

  try {
    sendOnOpen.forEach(connection.send)
    if (!loginDeadline) begin()
    for (;;) {
      const messages = await inbox.take()
      handling = true
      for (const message of messages) {
        signal.throwIfAborted()
        hear()
        try {
          if (loginDeadline && options.isReady?.(message)) begin()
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
    loginDeadline?.end()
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
