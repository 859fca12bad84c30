import { once } from 'node:events'
import { writeFileSync } from 'node:fs'
import { connect, createServer } from 'node:net'
import { join } from 'node:path'
import { expect, onTestFinished } from 'vitest'
import { reports } from '../../extensions/index.ts'
import { serve } from '../../src/server/index.ts'
import { openPage } from '../support/browser.js'
import { folder } from '../support/cli.js'
import { lines, report } from '../support/feeds.js'
import { run, until } from '../support/runtime.js'
import { serveSocket } from '../support/servers.js'

/** The server's clock stands at the start of 2030, years from the browser's. */
export const at = (minutes) => new Date(Date.UTC(2030, 0, 1) + minutes * 60_000).toISOString()

export const quake = (id, magnitude, { lat = 38, lon = 142, catalog = id, ...fields } = {}) =>
  report(id, {
    time: at(-5),
    issuedAt: at(-4),
    location: `Near ${id}`,
    hypocenter: { catalog, time: at(-5), lat, lon, magnitude },
    properties: [
      {
        type: 'magnitude',
        label: 'Magnitude',
        value: magnitude,
        text: `${magnitude}`,
        severity: 0.5,
      },
    ],
    ...fields,
  })

export const warning = (id, fields) =>
  report(id, {
    hazard: 'tsunami',
    issuedAt: at(-1),
    openEnded: true,
    properties: [
      { type: 'grade', label: 'Tsunami', value: 'warning', text: 'warning', severity: 1 },
    ],
    ...fields,
  })

/** A warning with a unit key for each area, so that a later message covers only those that it names. */
export const zoned = (id, areas, fields) =>
  warning(id, {
    areas,
    unitKeys: areas.map(({ name }) => ({ type: 'lab', id: `${id} ${name}` })),
    ...fields,
  })

export const square = (west, south, east, north) => ({
  type: 'Polygon',
  coordinates: [
    [
      [west, south],
      [east, south],
      [east, north],
      [west, north],
      [west, south],
    ],
  ],
})

/** An early warning of a quake that began two seconds ago, with a forecast for one region. */
export const earlyWarning = (id, region, fields) =>
  quake(id, 7, {
    accuracy: -1,
    time: at(-2 / 60),
    issuedAt: at(0),
    invalidatedAt: at(3),
    hypocenter: { catalog: id, time: at(-2 / 60), lat: 38, lon: 143, depthKm: 10, magnitude: 7 },
    areas: [
      {
        name: 'Plain',
        geometry: region,
        intensity: { scale: 'jma', basis: 'forecast', value: 4.75, text: '5-' },
      },
    ],
    ...fields,
  })

/** The runtime's option `outlines`, for the scheme `lab` with geometries by code. */
export function outlinesOf(geometries) {
  const url = join(folder(), 'outlines.json')
  const features = Object.entries(geometries).map(([id, geometry]) => ({
    type: 'Feature',
    id,
    geometry,
    properties: {},
  }))
  writeFileSync(url, JSON.stringify({ type: 'FeatureCollection', features }))
  return [{ scheme: 'lab', url }]
}

/** A server whose source `lab` takes what `send` is given. It is reached over a line that can fail. */
export async function station(serverOptions, runtimeOptions) {
  const feed = await serveSocket()
  const running = await run([reports({ id: 'lab', url: feed.url })], runtimeOptions)
  await until(() => expect(running.status().healthy).toBe(true))
  const server = await serve(running.runtime, serverOptions)
  onTestFinished(() => server.close())
  const line = await lineTo(server.url)
  const send = async (...sent) => {
    const count = running.added().length + sent.length
    feed.send(lines(...sent))
    await until(() => expect(running.added()).toHaveLength(count))
  }
  return { ...running, feed, server, line, url: line.url, send }
}

/** Opens the page, and waits until it has caught up. */
export async function openLive(url, options) {
  const opened = await openPage(url, options)
  await opened.page.waitForSelector('[data-link=live]')
  return opened
}

export const textsOf = (page, selector) => page.locator(selector).allTextContents()

export const expectTexts = (page, selector, texts) =>
  until(async () => expect(await textsOf(page, selector)).toEqual(texts))

async function lineTo(target) {
  const sockets = new Set()
  let port = new URL(target).port
  let isCut = false
  const relay = createServer((near) => {
    if (isCut) return near.destroy()
    const far = connect(Number(port), '127.0.0.1')
    for (const [from, to] of [
      [near, far],
      [far, near],
    ]) {
      sockets.add(from)
      from
        .on('error', () => {})
        .on('close', () => to.destroy())
        .pipe(to)
    }
  })
  await once(relay.listen(0, '127.0.0.1'), 'listening')
  const cut = () => {
    isCut = true
    for (const socket of sockets) socket.destroy()
  }
  onTestFinished(() => {
    cut()
    relay.close()
  })
  return {
    url: target.replace(`:${port}`, `:${relay.address().port}`),
    cut,
    /** Passes nothing on, and closes nothing. */
    hang: () => {
      isCut = true
      for (const socket of sockets) socket.unpipe()
    },
    /** Lets connections through again, to another server if one is given. */
    mend: (url = target) => {
      port = new URL(url).port
      isCut = false
    },
  }
}
