import { createServer, STATUS_CODES, type IncomingMessage, type ServerResponse } from 'node:http'
import type { Duplex } from 'node:stream'
import { WebSocketServer, type WebSocket } from 'ws'
import { digest } from '../../actors/digest.ts'
import { bypassProxyFor, listen, shutDown } from '../server/listen.ts'

type Body = string | Uint8Array

/** A request for the feed, or the handshake of a socket, that has not been answered. */
type Caller = { request: IncomingMessage; link: Duplex } & (
  { response: ServerResponse } | { head: Buffer }
)

/**
 * A feed on loopback that does nothing until told. It holds each request for its path, HTTP or
 * WebSocket, so that a test decides what comes of it and when.
 */
export class FakeFeed implements AsyncDisposable {
  /** What other paths answer at once: a body, or a status. The rest give 404. */
  readonly files = new Map<string, Body | number>()
  /** @internal Sent on each socket as soon as it opens. */
  greeting: Body | undefined
  readonly #server = createServer()
  readonly #upgrader = new WebSocketServer({ noServer: true, autoPong: false })
  readonly #path: string
  #origin = ''
  #callers: Caller[] = []
  #open: { socket: WebSocket; link: Duplex } | undefined
  #requests = 0

  private constructor(path: string) {
    this.#path = path
    this.#server.on('request', (request, response) => {
      this.#requests += 1
      const { pathname } = new URL(request.url ?? '', this.#origin)
      if (pathname === path)
        return void this.#callers.push({ request, response, link: request.socket })
      const file = this.files.get(pathname) ?? 404
      if (typeof file === 'number') response.writeHead(file).end()
      else response.end(file)
    })
    this.#server.on('upgrade', (request, link, head) => {
      this.#requests += 1
      link
        .on('error', () => {})
        .on('end', () => link.destroy())
        .resume()
      this.#callers.push({ request, link, head })
    })
  }

  static async start(path = '/feed'): Promise<FakeFeed> {
    const feed = new FakeFeed(path)
    feed.#origin = await listen(feed.#server)
    bypassProxyFor(feed.#origin)
    return feed
  }

  get url(): string {
    return this.#origin + this.#path
  }

  get socketUrl(): string {
    return this.url.replace('http', 'ws')
  }

  /** How many requests and handshakes have come, for any path. */
  get requests(): number {
    return this.#requests
  }

  /** Whether a request or a handshake is waiting for its answer. */
  get isAsked(): boolean {
    this.#callers = this.#callers.filter(({ link }) => !link.destroyed)
    return this.#callers.length > 0
  }

  /** Whether a WebSocket is open. */
  get isOpen(): boolean {
    return this.#open?.link.destroyed === false
  }

  /** Sends on the socket, or answers a request: with 304 if it has this body's ETag already. */
  send(body: Body): void {
    const caller = this.accept()
    if (!caller) return this.#open?.socket.send(body, { binary: false }, () => {})
    const etag = `"${digest(body)}"`
    if (caller.req.headers['if-none-match'] === etag) caller.writeHead(304, { etag }).end()
    else caller.writeHead(200, { etag }).end(body)
  }

  /** Answers a request or a handshake with a status alone. */
  refuse(status: number, headers: Record<string, string> = {}): void {
    const lines = Object.entries({ ...headers, connection: 'close', 'content-length': 0 }).map(
      ([name, value]) => `${name}: ${value}\r\n`,
    )
    this.#take().link.end(`HTTP/1.1 ${status} ${STATUS_CODES[status]}\r\n${lines.join('')}\r\n`)
  }

  /** Begins to send a message, and breaks the connection half way. */
  breakOff(body: Body): void {
    const bytes = Buffer.from(body)
    const half = bytes.subarray(0, bytes.length >> 1)
    const response = this.accept()
    if (response) {
      const etag = `"${digest(body)}"`
      response
        .writeHead(200, { etag, 'content-length': bytes.length })
        .write(half, () => response.destroy())
    } else {
      const { socket, link } = this.#open ?? {}
      socket?.send(half, { binary: false, fin: false }, () => link?.destroy())
    }
  }

  /** Breaks every connection without a word. */
  drop(): void {
    for (const { link } of this.#callers) link.destroy()
    this.#open?.link.destroy()
  }

  /** Refuses all connections while `during` runs. */
  async whileDown(during: () => Promise<void>): Promise<void> {
    await this.close()
    await during()
    await listen(this.#server, Number(new URL(this.#origin).port))
  }

  close(): Promise<void> {
    this.drop()
    return shutDown(this.#server)
  }

  [Symbol.asyncDispose](): Promise<void> {
    return this.close()
  }

  /** Completes a handshake that is waiting. For an HTTP request, gives the response to write. */
  accept(): ServerResponse | undefined {
    if (this.isOpen && !this.isAsked) return undefined
    const caller = this.#take()
    if ('response' in caller) return caller.response
    const { request, link, head } = caller
    this.#open?.link.destroy()
    this.#upgrader.handleUpgrade(request, link, head, (socket) => {
      this.#open = { socket: socket.on('error', () => {}), link }
      if (this.greeting) socket.send(this.greeting, { binary: false }, () => {})
    })
    return undefined
  }

  #take(): Caller {
    const caller = this.isAsked ? this.#callers.shift() : undefined
    if (!caller) throw new Error('nothing is asking the feed')
    return caller
  }
}
