import { createServer } from 'node:http'
import { WebSocketServer } from 'ws'
import { bypassProxyFor, listen, shutDown } from '../server/listen.ts'
import { OUTLINES } from './geography.ts'
import { jmaFeed, type Telegram } from './messages.ts'

/** Stands in for four agencies, on one loopback port. */
export class Agencies {
  readonly usgsFeatures: object[] = []
  readonly telegrams: Telegram[] = []
  #emscIsDown = false
  readonly #server = createServer(({ url = '' }, response) => {
    const body = this.#bodyAt(url)
    response.writeHead(body === undefined ? 404 : 200).end(body)
  })
  readonly #sockets = {
    wolfx: new WebSocketServer({ noServer: true }),
    emsc: new WebSocketServer({ noServer: true }),
  }

  /** Returns the host and port. */
  async start(): Promise<string> {
    this.#server.on('upgrade', (request, link, head) => {
      link.on('error', () => {})
      const agency = request.url === '/emsc' ? 'emsc' : 'wolfx'
      if (agency === 'emsc' && this.#emscIsDown)
        return void link.end('HTTP/1.1 503 Service Unavailable\r\n\r\n')
      this.#sockets[agency].handleUpgrade(request, link, head, (socket) =>
        socket.on('error', () => {}),
      )
    })
    const origin = await listen(this.#server)
    bypassProxyFor(origin)
    return new URL(origin).host
  }

  push(agency: 'wolfx' | 'emsc', message: object): void {
    for (const socket of this.#sockets[agency].clients) socket.send(JSON.stringify(message))
  }

  isListenedTo(agency: 'wolfx' | 'emsc'): boolean {
    return this.#sockets[agency].clients.size > 0
  }

  setEmscDown(isDown: boolean): void {
    this.#emscIsDown = isDown
    for (const socket of this.#sockets.emsc.clients) socket.terminate()
  }

  close(): Promise<void> {
    for (const { clients } of Object.values(this.#sockets))
      for (const socket of clients) socket.terminate()
    return shutDown(this.#server)
  }

  #bodyAt(path: string): string | undefined {
    if (path === '/usgs')
      return JSON.stringify({ type: 'FeatureCollection', features: this.usgsFeatures })
    const outlines = Object.entries(OUTLINES).find(([scheme]) => path === `/${scheme}`)?.[1]
    if (outlines) return JSON.stringify(outlines)
    if (path === '/jma') return jmaFeed(this.telegrams, (index) => `/jma/${index}`)
    return this.telegrams[Number(/^\/jma\/(\d+)$/.exec(path)?.[1])]?.xml
  }
}
