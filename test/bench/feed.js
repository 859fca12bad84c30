/** The feed, in a process of its own. It tells its parent its port. */
import { createServer } from 'node:http'
import { WebSocketServer } from 'ws'
import { emscMessage, largeQuakeMl, usgsWeek } from './messages.js'

const cache = new Map()
const cached = (key, make) => cache.get(key) ?? cache.set(key, make()).get(key)
const messages = (count) =>
  cached(count, () => Array.from({ length: count }, (_, n) => emscMessage(n)))

/** Both processes read the same monotonic clock. */
const stamp = () => String(process.hrtime.bigint())

/** A text frame of 126 to 65,535 bytes. */
const frame = (text) =>
  Buffer.concat([Buffer.from([0x81, 126, text.length >> 8, text.length & 255]), Buffer.from(text)])

const documents = {
  usgs: (edition) => cached(`usgs ${edition}`, () => Buffer.from(usgsWeek(edition))),
  quakeml: (edition) => cached(`quakeml ${edition}`, () => Buffer.from(largeQuakeMl(edition))),
  // The real feed stamps each copy with the time at which it was made.
  restamped: () => usgsWeek(0, Date.now()),
  empty: () => '',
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
    let n = 4_000_000 * 4
    const timer = setInterval(() => socket.send(emscMessage(n++, stamp())), 1000 / rate)
    socket.on('close', () => clearInterval(timer))
  },
}

const partsOf = ({ url }) => url.slice(1).split('/')
const server = createServer((request, response) => {
  const [name, number] = partsOf(request)
  response.end(documents[name](Number(number)))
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
