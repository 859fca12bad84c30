import { once } from 'node:events'
import { createServer } from 'node:http'
import { onTestFinished } from 'vitest'
import { WebSocketServer } from 'ws'

/** An HTTP server on loopback for one test. `handle` answers itself, or returns a body or `{ status, headers, body }`. */
export async function serve(handle) {
  const requests = []
  const server = createServer(async (request, response) => {
    const chunks = await request.toArray().catch(() => [])
    const seen = {
      url: request.url,
      method: request.method,
      headers: request.headers,
      body: Buffer.concat(chunks).toString(),
    }
    requests.push(seen)
    const answer = await handle(seen, response)
    if (answer === undefined) return
    const {
      status = 200,
      headers = {},
      body = '',
    } = typeof answer === 'string' || answer instanceof Uint8Array ? { body: answer } : answer
    response.writeHead(status, headers).end(body)
  })
  await once(server.listen(0, '127.0.0.1'), 'listening')
  const close = () => server.close().closeAllConnections()
  onTestFinished(close)
  const host = `127.0.0.1:${server.address().port}`
  return { server, host, url: `http://${host}`, requests, close }
}

/** The same with a WebSocket server on it. `received` has what clients have sent. */
export async function serveSocket(
  onConnect = () => {},
  handle = () => ({ status: 404 }),
  options = {},
) {
  const http = await serve(handle)
  const sockets = new WebSocketServer({ server: http.server, ...options })
  const received = []
  let connections = 0
  sockets.on('connection', (socket) => {
    socket.on('error', () => {}).on('message', (message) => received.push(String(message)))
    onConnect(socket, ++connections)
  })
  const drop = () => sockets.clients.forEach((socket) => socket.terminate())
  const send = (message) =>
    sockets.clients.forEach((socket) =>
      socket.send(
        typeof message === 'string' || message instanceof Uint8Array
          ? message
          : JSON.stringify(message),
      ),
    )
  onTestFinished(drop)
  return {
    ...http,
    httpUrl: http.url,
    url: `ws://${http.host}`,
    sockets,
    received,
    send,
    drop,
    connections: () => connections,
  }
}
