import { once } from 'node:events'
import net, { connect } from 'node:net'
import { describe, expect, it, onTestFinished, vi } from 'vitest'
import { proxyFor } from '../../actors/socket/proxy.ts'
import { reports } from '../../extensions/index.ts'
import { defineExtension, readJson, webSocket } from '../../extensions/sdk/index.ts'
import { report } from '../support/feeds.js'
import { run, until } from '../support/runtime.js'
import { serve, serveSocket } from '../support/servers.js'

const listening = (options, settings) =>
  defineExtension({ ...reports.extension, worker: () => webSocket(options) })(settings)
const reaches = (source, state) => until(() => expect(source.status().state).toBe(state))

/** A source that gets its socket's URL from a POST to `api`. */
const loggingIn = (api, settings) =>
  listening(
    {
      allowedHosts: [api.host],
      protocols: ['lab.v1'],
      url: async ({ request }) => {
        const { body } = await request(`${api.url}/tickets`, {
          method: 'POST',
          headers: { authorization: 'Basic a2V5Og==' },
          body: { topics: ['quakes'] },
        })
        return readJson(body).url
      },
    },
    settings,
  )

describe('a socket with a login', () => {
  it('gets a new ticket for each connection, and keeps tickets out of errors', async () => {
    const feed = await serveSocket()
    const opened = []
    feed.sockets.on('connection', ({ protocol }, { url }) => opened.push([url, protocol]))
    const api = await serve(() => JSON.stringify({ url: `${feed.url}/t${api.requests.length}` }))
    const source = await run([loggingIn(api)])
    await reaches(source, 'connected')
    feed.drop()
    await source.wake(1000)
    await until(() => expect(opened).toHaveLength(2))
    expect(opened).toEqual([
      ['/t1', 'lab.v1'],
      ['/t2', 'lab.v1'],
    ])
    expect(api.requests[0]).toMatchObject({
      method: 'POST',
      headers: { authorization: 'Basic a2V5Og==', 'content-type': 'application/json' },
      body: '{"topics":["quakes"]}',
    })
    expect(source.errors[0].reason).toBe(`${feed.url}: closed with code 1006`)
  })

  it.each([
    ['503', { status: 503 }, 'backoff'],
    ['a web page', '<html><title>Back soon</title>', 'backoff'],
    ['no URL', '{}', 'backoff'],
    ['401', { status: 401 }, 'faulted'],
  ])('goes from a login that answers %s to the right state', async (_, answer, state) => {
    const source = await run([loggingIn(await serve(() => answer))])
    await reaches(source, state)
    expect(source.errors.map(({ reportable }) => reportable)).toEqual([false])
  })

  it('backs off when the login hangs, or its ticket is refused', async () => {
    const feed = await serveSocket(undefined, undefined, { verifyClient: () => false })
    const api = await serve(() =>
      api.requests.length > 1 ? JSON.stringify({ url: feed.url }) : undefined,
    )
    const source = await run([loggingIn(api, { deadline: 4321 })])
    await until(() => expect(api.requests).toHaveLength(1))
    for (const waitMs of [4321, 1000]) await source.wake(waitMs)
    await until(() => expect(source.errors).toHaveLength(2))
    expect(source.errors.map(({ reason }) => reason)).toEqual([
      expect.stringContaining('timed out'),
      expect.stringContaining('answered 401'),
    ])
    expect(source.status().state).toBe('backoff')
  })

  it('is handed the statuses that it accepts, with their bodies', async () => {
    const api = await serve(() => ({ status: 409, body: 'no free slot' }))
    const url = async ({ request }) => {
      const { status, body } = await request(api.url, { method: 'DELETE', acceptStatuses: [409] })
      throw new Error(`${status} ${body}`)
    }
    const source = await run([listening({ url, allowedHosts: [api.host] })])
    await reaches(source, 'backoff')
    expect(source.errors[0].reason).toBe('the login failed: 409 no free slot')
  })

  it('is connected only once the server accepts it, which has a deadline', async () => {
    const feed = await serveSocket((socket, count) => socket.send(count === 1 ? 'wait' : 'start'))
    const [seen, backfill] = [[], vi.fn(async () => true)]
    const options = {
      url: feed.url,
      isReady: (message) => String(message) === 'start',
      onMessage: async (message) => seen.push(String(message)),
      backfill,
    }
    const source = await run([listening(options, { deadline: 4321 })])
    await until(() => expect(seen).toEqual(['wait']))
    for (const waitMs of [4321, 1000]) await source.wake(waitMs)
    await reaches(source, 'connected')
    expect(source.states()).toEqual(['disconnected', 'backoff', 'disconnected', 'connected'])
    expect(backfill).toHaveBeenCalledOnce()
  })
})

it('gives each address of a far host more than 250 ms, for requests and sockets', async () => {
  const connecting = vi.spyOn(net, 'connect')
  onTestFinished(() => connecting.mockRestore())
  const feed = await serveSocket()
  const api = await serve(() => JSON.stringify({ url: feed.url }))
  await reaches(await run([loggingIn(api)]), 'connected')
  const timeouts = connecting.mock.calls.map(([options]) => options.autoSelectFamilyAttemptTimeout)
  expect(timeouts).toEqual([2500, 2500])
})

describe('a proxy', () => {
  async function serveProxy(feed, status) {
    const proxy = await serve(() => ({ status: 400 }))
    const tunnels = []
    proxy.server.on('connect', async ({ url, headers }, client) => {
      tunnels.push([url, headers['proxy-authorization']])
      const target = connect(feed.server.address().port, '127.0.0.1')
      onTestFinished(() => [client, target].forEach((socket) => socket.destroy()))
      for (const socket of [client, target]) socket.on('error', () => {})
      await once(target, 'connect')
      if (status) client.write(`HTTP/1.1 ${status} -\r\n\r\n`)
      client.pipe(target).pipe(client)
    })
    vi.stubEnv('http_proxy', `http://me:s%40fe@${proxy.host}`).stubEnv('no_proxy', '')
    onTestFinished(() => vi.unstubAllEnvs())
    return tunnels
  }

  it('carries a socket through a tunnel', async () => {
    const feed = await serveSocket((socket) => socket.send(JSON.stringify(report('a'))))
    const tunnels = await serveProxy(feed, 200)
    const { added } = await run([reports({ url: feed.url })])
    await until(() => expect(added()).toHaveLength(1))
    expect(tunnels).toEqual([[feed.host, `Basic ${btoa('me:s@fe')}`]])
  })

  it.each([
    [502, 'backoff'],
    [407, 'faulted'],
  ])('that answers %i leads to %s', async (status, state) => {
    const feed = await serveSocket()
    await serveProxy(feed, status)
    const source = await run([reports({ url: feed.url })])
    await reaches(source, state)
    expect(source.errors[0].reason).toMatch(new RegExp(`the proxy \\S+ answered ${status}`))
  })

  it('that never answers is given up at the deadline', async () => {
    const feed = await serveSocket()
    const tunnels = await serveProxy(feed)
    const source = await run([reports({ url: feed.url, deadline: 4321 })])
    await until(() => expect(tunnels).toHaveLength(1))
    await source.wake(4321)
    await reaches(source, 'backoff')
    expect(source.errors[0].reason).toContain('timed out after 4321 ms')
  })

  it.each([
    ['ws://feed.test', '', 'plain.test'],
    ['wss://feed.test', '', 'secure.test'],
    ['wss://a.feed.test', 'other.test, .feed.test', undefined],
    ['wss://myfeed.test', 'feed.test', 'secure.test'],
    ['wss://feed.test', 'feed.test:443', undefined],
    ['wss://feed.test:8443', 'feed.test:443', 'secure.test'],
    ['wss://feed.test', '*', undefined],
  ])('for %s with NO_PROXY "%s" is %s', (url, NO_PROXY, host) => {
    const env = { HTTP_PROXY: 'http://plain.test', HTTPS_PROXY: 'http://secure.test', NO_PROXY }
    expect(proxyFor(new URL(url), env)?.host).toBe(host)
  })
})
