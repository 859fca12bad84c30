/** Frames in DMDATA's format, and a service like it on loopback. */
import { createHash } from 'node:crypto'
import { gzipSync } from 'node:zlib'
import { serveSocket } from './servers.js'

export const idOf = (xml) => createHash('sha384').update(xml).digest('hex')

/** A data frame around a telegram. */
export const frame = (xml, fields = {}) => ({
  type: 'data',
  version: '2.0',
  id: idOf(xml),
  classification: 'telegram.earthquake',
  head: { test: false },
  format: 'xml',
  compression: 'gzip',
  encoding: 'base64',
  body: gzipSync(xml).toString('base64'),
  ...fields,
})

const PAGE_LENGTH = 100

/**
 * `listed` has `[type, telegram]` pairs, oldest first. `answers` overrides requests by method and
 * path, such as `POST /v2/socket`. `greet` gives the first frame of each connection.
 */
export async function serveDmdata({
  listed = [],
  answers = {},
  greet = () => ({ type: 'start' }),
} = {}) {
  let tickets = 0
  const service = await serveSocket(
    (socket, count) => socket.send(JSON.stringify(greet(count))),
    ({ method, url }) => {
      const { pathname, searchParams } = new URL(url, service.httpUrl)
      const given = answers[`${method} ${pathname}`]
      if (given) return given
      if (method === 'DELETE') return ''
      if (method === 'POST') {
        const url = `${service.url}/v2/websocket?ticket=Tik${++tickets}`
        return JSON.stringify({ status: 'ok', websocket: { id: tickets, url } })
      }
      if (pathname === '/v2/telegram') return JSON.stringify(pageOf(listed, searchParams))
      return listed.find(([, xml]) => pathname === `/v1/${idOf(xml)}`)?.[1] ?? { status: 404 }
    },
  )
  const calls = () => service.requests.map(({ method, url }) => `${method} ${url.split('?')[0]}`)
  const downloads = () => calls().flatMap((call) => call.split('GET /v1/')[1] ?? [])
  return { ...service, listed, answers, calls, downloads }
}

function pageOf(listed, query) {
  const field = (xml, name) => new RegExp(`<${name}>([^<]*)`).exec(xml)[1]
  const items = listed
    .filter(([type]) => query.get('type')?.split(',').includes(type) ?? true)
    .map(([type, xml]) => ({
      id: idOf(xml),
      head: { type, test: false },
      receivedTime: field(xml, 'DateTime'),
      xmlReport: { head: { eventId: field(xml, 'EventID') } },
      format: 'xml',
      url: `https://data.api.dmdata.jp/v1/${idOf(xml)}`,
    }))
    .reverse()
  const start = Number(query.get('cursorToken'))
  const end = start + PAGE_LENGTH
  return { items: items.slice(start, end), nextToken: end < items.length ? String(end) : undefined }
}
