/** A server that holds a busy moment made from the corpus, with every feed on loopback. */
import { once } from 'node:events'
import { readdirSync, readFileSync } from 'node:fs'
import { createServer } from 'node:http'
import { join } from 'node:path'
import { setTimeout as sleep } from 'node:timers/promises'
import { fileURLToPath } from 'node:url'
import { createRuntime } from 'tremorline'
import { jma, nws, usgs } from 'tremorline/extensions'
import { serve } from 'tremorline/server'

const corpus =
  process.env.TREMORLINE_CORPUS ?? fileURLToPath(new URL('../../../shared/corpus', import.meta.url))
const read = (path) => readFileSync(join(corpus, path), 'utf8')

/** When the NWS file was saved. The clock stands still there, and all else is moved to it. */
const NOW = Date.parse('2025-12-15T21:54:00Z')

/** While the clock stands still, no further poll falls due. */
const PATIENT = { heartbeatTimeoutMs: false }

const OUTLINES = {
  'jma.region': 'jma-regions',
  'jma.coast': 'jma-tsunami-coasts',
  UGC: 'nws-zones',
}

/** Each part makes a source, given a function that serves a text and returns its URL. */
const PARTS = {
  noto: (host) => telegrams('noto', 'jma/real/2024-01-01-noto', '2024-01-01T07:30:00Z', host),
  bungo: (host) =>
    telegrams('bungo', 'jma/samples/2024-04-17-bungo-eew', '2024-04-17T14:15:10Z', host),
  nws: (host) =>
    nws({ url: host(read('nws/2025-12-15-nationwide-active.json')), nationwide: true, ...PATIENT }),
  usgs: (host) => {
    const week = JSON.parse(read('usgs/summary/all_week-2021-07-22T2039.geojson'))
    const shift = NOW - week.metadata.generated
    for (const { properties } of week.features) {
      properties.time += shift
      properties.updated += shift
    }
    return usgs({ url: host(JSON.stringify(week)), ...PATIENT })
  },
}

/** The options are the runtime's. */
export async function serveBusyMoment(options) {
  const bodies = []
  const feeds = createServer((request, response) => {
    const body = bodies[Number(/^\/(\d+)$/.exec(request.url)?.[1])]
    response.writeHead(body === undefined ? 204 : 200).end(body)
  })
  await once(feeds.listen(0, '127.0.0.1'), 'listening')
  const host = (body) => `http://127.0.0.1:${feeds.address().port}/${bodies.push(body) - 1}`

  const runtime = createRuntime({
    sources: Object.values(PARTS).map((part) => part(host)),
    outlines: Object.entries(OUTLINES).map(([scheme, name]) => ({
      scheme,
      url: join(corpus, `places/${name}.topo.json`),
    })),
    clock: {
      now: () => NOW,
      setTimeout: (run, ms) => setTimeout(run, Math.min(ms, 2 ** 31 - 1)),
      clearTimeout,
    },
    ...options,
  })
  let changes = 0
  runtime.on('change', () => changes++)
  runtime.on('error', (error) => console.error(error.message))
  await runtime.start()
  for (let seen; seen !== changes || !runtime.sources().every(({ heardAt }) => heardAt);) {
    seen = changes
    await sleep(1_000)
  }
  const server = await serve(runtime)
  const close = async () => {
    await server.close()
    await runtime.stop()
    feeds.close().closeAllConnections()
  }
  return { url: server.url, runtime, close }
}

/** The telegrams of a folder that had been issued by a time, as if that time were now. */
function telegrams(id, folder, until, host) {
  const shift = NOW - Date.parse(until)
  const entries = readdirSync(join(corpus, folder))
    .filter((name) => name.endsWith('.xml'))
    .sort()
    .map((name) => read(join(folder, name)))
    .filter((xml) => Date.parse(/<DateTime>([^<]+)/.exec(xml)[1]) <= Date.parse(until))
    .map((xml) =>
      xml.replace(/\d{4}-\d\d-\d\dT[\d:.]+(Z|\+09:00)/g, (time) =>
        new Date(Date.parse(time) + shift).toISOString(),
      ),
    )
    .map((xml) => host(xml))
    .map((url) => `<entry><id>${url}</id><link type="application/xml" href="${url}"/></entry>`)
  const feed = `<feed xmlns="http://www.w3.org/2005/Atom">${entries.reverse().join('')}</feed>`
  return jma({ id, url: host(feed), ...PATIENT })
}
