/** Four feeds whose content follows from the time alone, behind a server that fails at random. */
import { createServer } from 'node:http'
import { WebSocketServer } from 'ws'
import { cap, emsc, reports, usgs } from '../../extensions/index.ts'
import { listen, shutDown } from '../../src/server/listen.ts'
import { capAlert, capArea, capAtom, capEntry, capInfo } from '../support/cap.js'
import { emscFeature, lifting, lines, usgsFeature, usgsFeed, warning } from '../support/feeds.js'
import { zoneWarning } from '../support/stories.js'

export const START = Date.parse('2030-01-01T00:00:00Z')
export const HOUR = 3_600_000
export const PERIOD = HOUR / 6

const iso = (time) => new Date(time).toISOString()

/**
 * Things happen every so often, and each is revised at steps of 40 minutes. Gives the last day's.
 * Nothing has happened at the start, since a first poll's content is history and no news.
 */
function lastDay(now, everyMs, make, serials = 2) {
  const found = []
  for (
    let n = Math.max(1, Math.ceil((now - 24 * HOUR - START) / everyMs));
    START + n * everyMs <= now;
    n++
  ) {
    const time = START + n * everyMs
    const serial = Math.min(1 + Math.floor((now - time) / (4 * PERIOD)), serials)
    found.push(
      make({
        n,
        time,
        serial,
        updated: time + (serial - 1) * 4 * PERIOD,
        lon: ((n * 47) % 360) - 179.5,
      }),
    )
  }
  return found
}

const emscEvents = (now) =>
  lastDay(now, 3 * PERIOD, ({ n, time, serial, updated, lon }) =>
    emscFeature(`e${n}`, {
      time: iso(time - 59_300),
      lastupdate: iso(updated),
      lon,
      mag: 5 + serial / 10,
    }),
  )

const alertOf = (n, serial) => {
  const time = START + n * 5 * HOUR
  const info = capInfo({
    expires: iso(time + 20 * HOUR),
    area: capArea(`Valley ${n}`, {
      polygon: `10,${n % 170} 10,${n % 170}.5 11,${n % 170}.5 10,${n % 170}`,
    }),
  })
  return capAlert(`a${n}-${serial}`, {
    sent: iso(time + (serial - 1) * 4 * PERIOD),
    replaces: serial > 1 ? [`a${n}-1`] : [],
    info,
  })
}

function bodyAt({ pathname, searchParams }, now) {
  const [, name, n, serial] = pathname.split('/')
  if (name === 'alert') return alertOf(Number(n), Number(serial))
  if (name === 'cap')
    return capAtom(
      ...lastDay(now, 5 * HOUR, (each) =>
        capEntry(`/alert/${each.n}/${each.serial}`, iso(each.updated)),
      ),
    )
  if (name === 'query') {
    const after = `${searchParams.get('updatedafter')}Z`
    return JSON.stringify({
      features: emscEvents(now).filter(
        ({ properties }) => Date.parse(properties.lastupdate) >= Date.parse(after),
      ),
    })
  }
  if (name === 'reports') {
    return lines(
      ...lastDay(now, 7 * HOUR, (each) =>
        (each.serial > 1 ? lifting : warning)(`w${each.n}`, each.serial, {
          issuedAt: iso(each.updated),
        }),
      ),
      ...lastDay(now, 2 * HOUR, (each) => zoneWarning(each.n, each.serial, iso(each.updated)), 3),
    )
  }
  const features = lastDay(now, 3 * PERIOD, ({ n: id, time, updated, lon }) => ({
    ...usgsFeature(`u${id}`, { time: time - 60_100, updated }),
    geometry: { coordinates: [lon, 38.2, 30] },
  }))
  return JSON.stringify(usgsFeed(...features))
}

/** A report's key has the number of its story. The two agencies' quakes of one number are one story. */
export function storyOf({ hazard, unitKeys: [{ id }] }) {
  const [, letter, n] = /\b([a-z])(\d+)/.exec(id)
  return `${hazard === 'earthquake' ? 'quake' : letter} ${n}`
}

export class World {
  now = START
  /** The share of requests that fail, and of periods in which the socket does. */
  faultRate = 0
  faults = {}
  /** Requests that will never be answered in full. */
  stalled = new Set()
  #sent = START
  #random
  #server = createServer((request, response) => this.#answer(request, response))
  #sockets = new WebSocketServer({ server: this.#server, autoPong: false })

  constructor(random) {
    this.#random = random
    this.#sockets.on('connection', (socket) =>
      socket.on('error', () => {}).on('ping', () => socket.isHalfOpen || socket.pong()),
    )
  }

  async sources(pollMs) {
    const origin = await listen(this.#server)
    const polling = { defaultPeriodMs: pollMs }
    return [
      usgs({ url: `${origin}/usgs`, ...polling }),
      cap({ url: `${origin}/cap`, ...polling }),
      reports({ url: `${origin}/reports`, ...polling }),
      emsc({
        url: origin.replace('http', 'ws'),
        backfillUrl: `${origin}/query`,
        pingIntervalMs: PERIOD,
      }),
    ]
  }

  /** Called once a period. A half-open socket swallows what is sent on it. */
  push() {
    const news = emscEvents(this.now).filter(
      ({ properties }) => Date.parse(properties.lastupdate) >= this.#sent,
    )
    this.#sent = this.now + 1
    for (const socket of this.#sockets.clients) {
      const fault = this.#fault('socket reset', 'half-open socket', 'socket rubbish')
      if (fault === 'socket reset') socket.terminate()
      if (fault === 'socket rubbish') socket.send('{"action":')
      socket.isHalfOpen ||= fault === 'half-open socket'
      if (!socket.isHalfOpen)
        for (const data of news) socket.send(JSON.stringify({ action: 'update', data }))
    }
  }

  /** How far a wrong clock is to be out, if it goes wrong now. */
  clockJump() {
    return this.#random() < 0.1 && this.#fault('clock jump')
      ? (this.#random() - 0.5) * 6 * HOUR
      : undefined
  }

  close() {
    for (const socket of this.#sockets.clients) socket.terminate()
    return shutDown(this.#server)
  }

  #fault(...kinds) {
    if (this.#random() >= this.faultRate) return undefined
    const kind = kinds[Math.floor(this.#random() * kinds.length)]
    this.faults[kind] = (this.faults[kind] ?? 0) + 1
    return kind
  }

  #answer(request, response) {
    const body = bodyAt(new URL(request.url, 'http://127.0.0.1'), this.now)
    const fault = this.#fault('reset', 'dripping body', '429', '503', 'rubbish', 'cut body')
    if (fault === 'reset') return request.socket.resetAndDestroy()
    if (fault === '429' || fault === '503')
      return response.writeHead(Number(fault), { 'retry-after': 900 }).end()
    if (fault === 'rubbish') return response.end('<html><title>Maintenance</title></html>')
    if (fault === 'cut body') return response.end(body.slice(0, body.length - 9))
    if (fault !== 'dripping body') return response.end(body)
    this.stalled.add(response.on('close', () => this.stalled.delete(response)))
    return response.write(body.slice(0, 5))
  }
}
