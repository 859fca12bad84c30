/** The outside world, in a process of its own: feeds, webhooks and API clients. It tells its parent its port. */
import { createServer, get } from 'node:http'
import { text } from 'node:stream/consumers'
import { WebSocketServer } from 'ws'
import { earlyWarning, emscMessage, largeQuakeMl, tokyoQuake, usgsWeek } from './messages.js'

const cache = new Map()
const cached = (key, make) => cache.get(key) ?? cache.set(key, make()).get(key)
const messages = (count) =>
  cached(count, () => Array.from({ length: count }, (_, n) => emscMessage(n)))

/** Both processes read the same monotonic clock. */
const stamp = () => String(process.hrtime.bigint())

/** A text frame of 126 to 65,535 bytes. */
const frame = (body) =>
  Buffer.concat([Buffer.from([0x81, 126, body.length >> 8, body.length & 255]), Buffer.from(body)])

/** By number, when each early warning was sent and when its webhook call arrived. */
let warnings = []

const documents = {
  usgs: (edition) => cached(`usgs ${edition}`, () => Buffer.from(usgsWeek(edition))),
  quakeml: (edition) => cached(`quakeml ${edition}`, () => Buffer.from(largeQuakeMl(edition))),
  // The real feed stamps each copy with the time at which it was made.
  restamped: () => usgsWeek(0, Date.now()),
  empty: () => '',
  warnings: () => JSON.stringify(warnings),
}

const streams = {
  /** As fast as a `ws` server can send, and the client takes. */
  async flood(socket, count) {
    for (const [index, message] of messages(count).entries()) {
      if (index % 500 > 0) socket.send(message)
      else await new Promise((resolve) => socket.send(message, resolve))
    }
  },
  /** All frames made beforehand and written at once, so that the sender limits nobody. */
  burst(_socket, count, link) {
    link.write(cached(`burst ${count}`, () => Buffer.concat(messages(count).map(frame))))
  },
  /** At a steady rate a second, each with the time of its sending in place of its region. */
  paced(socket, rate) {
    let n = 300_000 * 4
    repeat(socket, rate, () => socket.send(emscMessage(n++, stamp())))
  },
  quake: (socket) => socket.send(tokyoQuake()),
  warnings(socket, rate) {
    warnings = []
    repeat(socket, rate, () => {
      const message = earlyWarning(warnings.length)
      warnings.push({ sent: stamp() })
      socket.send(message)
    })
  },
  /** Asks the API on a loopback port 20 times a second, and sends back the status of each answer. */
  poll(socket, port) {
    const paths = ['/v1/groups?limit=20', '/v1/impact?place=away', '/metrics']
    let n = 0
    repeat(socket, 20, () =>
      get({ host: '127.0.0.1', port, path: paths[n++ % paths.length] }, (response) =>
        socket.send(String(response.resume().statusCode)),
      ).on('error', ({ code }) => socket.send(code)),
    )
  },
}

/** Does something so many times a second, for as long as a socket is open. */
function repeat(socket, rate, act) {
  const timer = setInterval(() => act(), 1000 / rate)
  socket.on('close', () => clearInterval(timer))
}

async function receiveWebhook(request) {
  const body = await text(request).catch(() => '')
  const warning = warnings[Number(/20300101(\d{6})/.exec(body)?.[1])]
  if (warning) warning.arrived ??= stamp()
}

const partsOf = ({ url }) => url.slice(1).split('/')
const server = createServer(async (request, response) => {
  const [name, number] = partsOf(request)
  if (number === 'close') response.setHeader('connection', 'close')
  response.end(name === 'hook' ? await receiveWebhook(request) : documents[name](Number(number)))
})
new WebSocketServer({ server }).on('connection', (socket, request) => {
  const [name, number] = partsOf(request)
  socket.on('error', () => {})
  streams[name](socket, Number(number), request.socket)
})
server.listen({ port: 0, host: '127.0.0.1', backlog: 4096 }, () =>
  process.send(server.address().port),
)
process.on('disconnect', () => process.exit())
