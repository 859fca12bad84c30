import { describe, expect, it } from 'vitest'
import { digest } from '../../actors/digest.ts'
import { reports } from '../../extensions/index.ts'
import { defineExtension, httpPull } from '../../extensions/sdk/index.ts'
import { lifting, lines, report, warning } from '../support/feeds.js'
import { run, until } from '../support/runtime.js'
import { serve, serveSocket } from '../support/servers.js'

const PERIOD = 77_000

/** Polls a JSON list of links. `checkpoint` is what an earlier run has left. */
function following(url, { checkpoint = {}, deadline, ...options } = {}) {
  const worker = httpPull({
    url,
    defaultPeriodMs: PERIOD,
    onBody: async (index, poll) => {
      // Reading the index itself must not pass for health.
      await poll.receive('[]', { listing: 'index' })
      return poll.follow(JSON.parse(index).map((link) => ({ url: link })))
    },
    ...options,
  })
  const run = (context) => {
    for (const [key, value] of Object.entries(checkpoint)) context.checkpoint.set(key, value)
    return worker.run(context)
  }
  return defineExtension({ ...reports.extension, worker: () => ({ run }) })({ deadline })
}

/** Serves `links` as the index. A path that begins with /bad gets `failure`. */
const serveIndex = (links, failure) =>
  serve(({ url, headers }) => {
    if (url !== '/') return url.startsWith('/bad') ? failure : lines(report(url))
    const etag = `"${links.length}"`
    if (headers['if-none-match'] === etag) return { status: 304 }
    return { headers: { etag }, body: JSON.stringify(links) }
  })

const polled = ({ clock }) => until(() => expect(clock.pending).toContain(PERIOD))

describe('an index that answers', () => {
  it.each([
    ['are refused', 'file:///bad', undefined],
    ['are gone', '/bad', { status: 410 }],
    ['are web pages', '/bad', '<html><title>Sign in</title>'],
  ])('is never healthy while its documents %s', async (_, link, failure) => {
    const source = await run([following((await serveIndex([link], failure)).url)])
    await polled(source)
    const seen = source.changes.length
    for (let poll = 0; poll < 7; poll++) await source.wake(PERIOD)
    await polled(source)
    expect(source.status()).toMatchObject({ state: 'connected', healthy: false })
    expect(source.changes.slice(seen).filter(({ healthy }) => healthy)).toEqual([])
  })

  it('reads a document that was an error page for ten polls, without asking at each', async () => {
    let page = '<html><title>Maintenance</title>'
    const server = await serve(({ url }) => (url === '/' ? '["/a"]' : page))
    const source = await run([following(server.url)])
    for (let poll = 0; poll < 10; poll++) await source.wake(PERIOD)
    await polled(source)
    expect(server.requests.filter(({ url }) => url === '/a')).toHaveLength(5)
    page = lines(report('a'))
    for (let poll = 0; poll < 7; poll++) await source.wake(PERIOD)
    await polled(source)
    expect([source.added().length, source.status().healthy]).toEqual([1, true])
  })

  it('is unhealthy while its latest document is missing, but not for one old dead link', async () => {
    const links = ['/a', '/b']
    const source = await run([following((await serveIndex(links, { status: 410 })).url)])
    const health = []
    for (const added of [['/bad'], [], ['/c'], []]) {
      await polled(source)
      links.unshift(...added)
      await source.wake(PERIOD)
      await polled(source)
      health.push(source.status().healthy)
    }
    expect(health).toEqual([false, false, true, true])
  })

  it('is polled again although hundreds of its documents hang', async () => {
    const server = await serveIndex(Array.from({ length: 300 }, (_, n) => `/bad${n}`))
    const source = await run([following(server.url, { deadline: 4321 })])
    await until(() => {
      const { pending } = source.clock
      if (pending.includes(PERIOD)) return
      source.clock.advance(Math.min(pending[0], 1000))
      throw new Error('still following')
    })
    expect([source.errors.length, source.status().healthy]).toEqual([8, false])
  })
})

describe('followed links', () => {
  it('share a few connections, which are closed afterwards', async () => {
    const server = await serveIndex(Array.from({ length: 60 }, (_, n) => `/${n}`))
    let [opened, closed] = [0, 0]
    server.server.on('connection', (socket) => ++opened && socket.on('close', () => closed++))
    const source = await run([following(server.url)])
    await polled(source)
    expect(source.added()).toHaveLength(60)
    expect(opened).toBeLessThanOrEqual(5)
    await until(() => expect(closed).toBe(opened))
  })

  it('count as one message for notifications, but a hanging one holds them a second at most', async () => {
    const documents = { '/warning': warning('a'), '/lifting': lifting('a', 2), '/b': warning('b') }
    const server = await serve(({ url }) =>
      url === '/'
        ? JSON.stringify([...Object.keys(documents), '/bad'])
        : documents[url] && lines(documents[url]),
    )
    const sent = []
    const notify = [{ callback: ({ kind, report }) => void sent.push(`${kind} ${report.title}`) }]
    const { added, wake } = await run([following(server.url)], { notify })
    await until(() => expect(added()).toHaveLength(3))
    expect(sent).toEqual([])
    await wake(1000)
    await until(() => expect(sent).toEqual(['new Report b']))
  })

  it('that version 0.1 gave up on are read once their host is allowed', async () => {
    const files = await serveIndex([])
    const link = `${files.url}/a`
    const index = await serveIndex([link])
    const checkpoint = {
      links: { [digest(link)]: 5 },
      validators: { url: digest(`${index.url}/`), etag: '"1"' },
    }
    const { added } = await run([following(index.url, { checkpoint, allowedHosts: [files.host] })])
    await until(() => expect(added()).toHaveLength(1))
  })

  it('that version 0.1 has read are not requested again', async () => {
    const index = await serveIndex(['/a'])
    await polled(
      await run([following(index.url, { checkpoint: { links: { [digest('/a')]: 5 } } })]),
    )
    expect(index.requests.map(({ url }) => url)).toEqual(['/'])
  })
})

describe('a quiet socket', () => {
  it.each([
    [1, true],
    [2, false],
  ])('after %i unreadable frames and a minute of pongs has healthy: %s', async (count, healthy) => {
    const server = await serveSocket((socket) => {
      for (let frame = 0; frame < count; frame++) socket.send('rubbish')
    })
    const { clock, status, errors } = await run([reports({ url: server.url })])
    await until(() => expect([errors.length, status().unreadable]).toEqual([count, true]))
    for (let ping = 0; ping < 4; ping++) {
      clock.advance(15_000)
      await until(() => expect(Date.parse(status().heardAt)).toBe(clock.now()))
    }
    expect(status().healthy).toBe(healthy)
  })
})
