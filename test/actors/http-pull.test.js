import { brotliCompressSync, gzipSync } from 'node:zlib'
import { describe, expect, it, vi } from 'vitest'
import { reports } from '../../extensions/index.ts'
import { defineExtension, httpPull } from '../../extensions/sdk/index.ts'
import { lines, report } from '../support/feeds.js'
import { run, until } from '../support/runtime.js'
import { serve } from '../support/servers.js'

const PERIOD = 77_000
const body = (...ids) => lines(...ids.map((id) => report(id)))
const polled = (url, options) => reports({ url, defaultPeriodMs: PERIOD, ...options })
const pulling = (options) =>
  defineExtension({
    ...reports.extension,
    worker: () => httpPull({ defaultPeriodMs: PERIOD, ...options }),
  })()

/** Gives the answers in turn, and the last one from then on. */
const inTurn = (...answers) => serve(() => (answers.length > 1 ? answers.shift() : answers[0]))

describe('the polling period', () => {
  it.each([
    ['max-age less Age', { 'cache-control': 'public, max-age=300', age: '100' }, {}, 200_000],
    ['the default without max-age', { 'cache-control': 's-maxage=5' }, {}, PERIOD],
    ['never under the minimum', { 'cache-control': 'max-age=0' }, {}, 2000],
    [
      'the default when forced',
      { 'cache-control': 'max-age=300' },
      { forceDefaultPeriod: true },
      PERIOD,
    ],
    ['ten minutes at most', { 'cache-control': 'max-age=86400' }, {}, 600_000],
    [
      'a longer default at most',
      { 'cache-control': 'max-age=86400' },
      { defaultPeriodMs: 900_000 },
      900_000,
    ],
  ])('is %s, and is no silence', async (_, headers, options, periodMs) => {
    const server = await inTurn({ headers, body: body('a') })
    const { wake, states } = await run([polled(server.url, options)])
    await wake(periodMs)
    await until(() => expect(server.requests).toHaveLength(2))
    expect(states()).toEqual(['disconnected', 'connected'])
  })
})

describe('httpPull', () => {
  it('asks conditionally, and takes 304 and 204 as heartbeats', async () => {
    const headers = { etag: '"1"', 'last-modified': 'Tue, 01 Jan 2030 00:00:00 GMT' }
    const server = await inTurn({ headers, body: body('a') }, { status: 304 }, { status: 204 })
    const { wake, status, added, errors } = await run([polled(server.url)])
    for (const _ of [1, 2]) await wake(PERIOD)
    await until(() => expect(status().heardAt).toBe('2030-01-01T00:02:34.000Z'))
    expect(server.requests[2].headers).toMatchObject({
      'if-none-match': '"1"',
      'if-modified-since': headers['last-modified'],
    })
    expect([added().length, errors]).toEqual([1, []])
  })

  it('does not keep the validators of a body that it could not read, nor look healthy', async () => {
    const server = await inTurn(
      { headers: { etag: '"1"' }, body: '<html><title>Oops</title>' },
      body('a'),
    )
    const { wake, status, errors, added } = await run([polled(server.url)])
    await until(() => expect(status()).toMatchObject({ state: 'connected', healthy: false }))
    expect(errors[0].message).toBe(
      `reports: ${server.url}/: this is an HTML page ("Oops"), not the feed`,
    )
    await wake(PERIOD)
    await until(() => expect(status().healthy).toBe(true))
    expect(server.requests[1].headers['if-none-match']).toBeUndefined()
    expect(added()).toHaveLength(1)
  })

  it.each([
    [408, 'backoff'],
    [429, 'backoff'],
    [500, 'backoff'],
    [503, 'backoff'],
    [400, 'faulted'],
    [401, 'faulted'],
    [403, 'faulted'],
    [404, 'faulted'],
  ])('takes a first answer of %i to %s, and reports neither', async (status, state) => {
    const reportError = vi.fn()
    const source = await run([polled((await inTurn({ status })).url)], { reportError })
    await until(() => expect(source.status().state).toBe(state))
    expect(source.errors[0].message).toContain(`answered ${status}`)
    expect(reportError).not.toHaveBeenCalled()
  })

  it('retries a URL that has worked and now gives 404, and keeps its warnings meanwhile', async () => {
    const server = await inTurn(lines(report('a', { openEnded: true })), { status: 404 })
    const { wake, status, runtime } = await run([polled(server.url)])
    await wake(PERIOD)
    await until(() => expect(status().state).toBe('backoff'))
    expect(runtime.snapshot().groups.map((group) => group.ongoing)).toEqual([true])
  })

  it("reads a Retry-After date by the server's own clock", async () => {
    const headers = {
      date: 'Sat, 01 Jan 2000 00:00:00 GMT',
      'retry-after': 'Sat, 01 Jan 2000 00:05:00 GMT',
    }
    const { status } = await run([polled((await inTurn({ status: 503, headers })).url)])
    await until(() => expect(status().retryAt).toBe('2030-01-01T00:05:00.000Z'))
  })

  it.each([
    ['gzip', gzipSync],
    ['br', brotliCompressSync],
  ])('expands %s, up to the cap', async (encoding, compress) => {
    const headers = { 'content-encoding': encoding }
    const server = await inTurn(
      { headers, body: compress(' '.repeat(200_000)) },
      { headers, body: compress(body('a')) },
    )
    const { wake, errors, added } = await run([polled(server.url, { maxBytes: 100_000 })])
    await wake(PERIOD)
    await until(() => expect(added()).toHaveLength(1))
    expect(errors.map((error) => error.reason)).toEqual([
      expect.stringContaining('over the limit of 100000 bytes'),
    ])
  })

  it('follows redirects, without taking keys to another origin, and not in a circle', async () => {
    const target = await inTurn(body('a'))
    const first = await serve(({ url }) => ({
      status: 302,
      headers: { location: url === '/loop' ? '/loop' : target.url },
    }))
    const headers = { 'X-Api-Key': 'sesame-sesame', Accept: 'text/plain' }
    const { added, status } = await run([
      polled(first.url, { headers }),
      polled(`${first.url}/loop`, { id: 'loop' }),
    ])
    await until(() => expect([added().length, status(1).state]).toEqual([1, 'backoff']))
    expect(first.requests.find(({ url }) => url === '/').headers['x-api-key']).toBe('sesame-sesame')
    expect(target.requests[0].headers).toMatchObject({ accept: 'text/plain' })
    expect(target.requests[0].headers['x-api-key']).toBeUndefined()
    expect(status(1).lastError.message).toContain('more than 5 redirects')
  })

  it('goes through the proxy that the environment names', async ({ onTestFinished }) => {
    const [feed, proxy] = [await inTurn({ status: 500 }), await inTurn(body('a'))]
    vi.stubEnv('http_proxy', proxy.url).stubEnv('no_proxy', '')
    onTestFinished(() => vi.unstubAllEnvs())
    const { added } = await run([polled(`${feed.url}/feed`)])
    await until(() => expect(added()).toHaveLength(1))
    expect([proxy.requests[0].url, feed.requests]).toEqual([`${feed.url}/feed`, []])
  })

  it('falls back to a mirror on a timeout, and keeps to it', async () => {
    const [silent, mirror] = [await serve(() => undefined), await inTurn(body('a'))]
    const source = polled(silent.url, { mirrors: [mirror.url], deadline: 'quick' })
    const { wake, added, states } = await run([source], { deadlines: { quick: 4321 } })
    await until(() => expect(silent.requests).toHaveLength(1))
    await wake(4321)
    await wake(PERIOD)
    await until(() => expect(mirror.requests).toHaveLength(2))
    expect([added().length, silent.requests.length, states()]).toEqual([
      1,
      1,
      ['disconnected', 'connected'],
    ])
  })

  it('times a dripping body out, by default after 30 s', async () => {
    const server = await serve((_, response) => void response.write('{'))
    const { clock, status } = await run([polled(server.url)])
    await until(() => expect(server.requests).toHaveLength(1))
    clock.advance(30_000)
    await until(() => expect(status().state).toBe('backoff'))
    expect(status().lastError.message).toBe(`${server.url}/: timed out after 30000 ms`)
  })

  it('hangs up at a stop, which is no error', async () => {
    let closed = false
    const server = await serve((_, response) => void response.on('close', () => (closed = true)))
    const { runtime, errors, clock } = await run([polled(server.url, { deadline: false })])
    await until(() => expect(server.requests).toHaveLength(1))
    await runtime.stop()
    await until(() => expect(closed).toBe(true))
    expect([errors, clock.pending]).toEqual([[], []])
  })

  it('computes a URL for each poll, and lets a hook see any response', async () => {
    const server = await inTurn({ status: 418 }, body('a'))
    const source = pulling({
      url: ({ clock }) => `${server.url}/?at=${clock.now() % 100_000}`,
      onResponse: async ({ status }, poll, byDefault) =>
        status === 418 ? poll.heartbeat() : byDefault(),
    })
    const { wake, added } = await run([source])
    await wake(PERIOD)
    await until(() => expect(added()).toHaveLength(1))
    expect(server.requests.map(({ url }) => url)).toEqual(['/?at=0', '/?at=77000'])
  })
})

describe('links in a feed', () => {
  const following = (url, options) =>
    pulling({
      url,
      ...options,
      onBody: (index, poll) => poll.follow(JSON.parse(index).map((link) => ({ url: link }))),
    })

  it('are retried a bounded number of times, then at the next poll, and read once', async () => {
    let isDown = true
    const server = await serve(({ url, headers }) => {
      if (url === '/')
        return headers['if-none-match']
          ? { status: 304 }
          : { headers: { etag: '"1"' }, body: '["/a","/b"]' }
      return url === '/a' && isDown ? { status: 503 } : body(url)
    })
    const { wake, added, status } = await run([following(server.url)])
    await wake(1000)
    await wake(2000)
    await until(() => expect(added().map(({ title }) => title)).toEqual(['Report /b']))
    isDown = false
    await wake(PERIOD)
    await until(() => expect(added()).toHaveLength(2))
    await wake(PERIOD)
    await until(() => expect(server.requests.at(-1).headers['if-none-match']).toBe('"1"'))
    const count = (path) => server.requests.filter(({ url }) => url === path).length
    expect([count('/a'), count('/b'), status().healthy]).toEqual([4, 1, true])
  })

  it('do not make history of later news by being dead', async () => {
    const links = ['/dead', '/old']
    const server = await serve(({ url }) =>
      url === '/' ? JSON.stringify(links) : url === '/dead' ? { status: 410 } : body(url),
    )
    const onBody = (index, poll) =>
      poll.follow(
        JSON.parse(index).map((url) => ({ url })),
        { history: poll.first },
      )
    const { wake, changes, added } = await run([pulling({ url: server.url, onBody })])
    await until(() => expect(added()).toHaveLength(1))
    links.push('/new')
    await wake(PERIOD)
    await until(() =>
      expect(changes.filter(({ report }) => report).map(({ history }) => history)).toEqual([
        true,
        undefined,
      ]),
    )
  })

  it('lead only to allowed hosts, redirects included', async () => {
    const [allowed, other] = [await inTurn(body('allowed')), await inTurn(body('other'))]
    const links = JSON.stringify([other.url, '/away', 'file:///feed', allowed.url])
    const server = await serve(({ url }) =>
      url === '/' ? links : { status: 302, headers: { location: other.url } },
    )
    const { added, errors } = await run([following(server.url, { allowedHosts: [allowed.host] })])
    await until(() => expect(added().map(({ title }) => title)).toEqual(['Report allowed']))
    expect(other.requests).toEqual([])
    expect(errors.map(({ reason }) => reason)).toEqual(
      Array(3).fill(expect.stringContaining('allowedHosts')),
    )
  })
})
