import { once } from 'node:events'
import { createAdaptorServer } from '@hono/node-server'
import { pino } from 'pino'
import { describe, expect, it, onTestFinished, vi } from 'vitest'
import { createApi } from '../../src/server/index.ts'
import { listen, shutDown } from '../../src/server/listen.ts'
import { sqliteStore } from '../../src/sqlite/index.ts'
import { ask, served } from '../support/api.js'
import { folder } from '../support/cli.js'
import { report } from '../support/feeds.js'
import { run, until } from '../support/runtime.js'

const obeying = (_, { signal }) => once(signal, 'abort').then(() => signal.throwIfAborted())

/** An embedder's own route on a real connection. Resolves once a request has reached it. */
async function request(handler, policy, options) {
  const logs = []
  const running = await run([], {
    logger: pino({}, { write: (line) => logs.push(JSON.parse(line)) }),
  })
  const api = createApi(running.runtime, {
    deadlines: { default: 5000, slow: { timeoutMs: 9000, status: 503 } },
  })
  const spy = vi.fn(handler)
  const server = createAdaptorServer({
    fetch: api.withDeadline(spy, policy),
    overrideGlobalObjects: false,
  })
  onTestFinished(() => shutDown(server))
  const answer = ask(await listen(server), options).catch((error) => error)
  await until(() => expect(spy).toHaveBeenCalled())
  return { ...running, api, answer, logs, ...spy.mock.calls[0][1] }
}

describe("a request's deadline", () => {
  it.each([
    ['the default', undefined, 5000, 504],
    ['a named one, with its own status', 'slow', 9000, 503],
    ["the route's own", 700, 700, 504],
    [
      'one with a response writer',
      { timeoutMs: 700, respond: () => new Response('later', { status: 202 }) },
      700,
      202,
    ],
  ])('can be %s', async (_, policy, ms, status) => {
    const { clock, signal, answer, errors } = await request(obeying, policy)
    clock.advance(ms - 1)
    expect(signal.aborted).toBe(false)
    clock.advance(1)
    expect([signal.reason.name, (await answer).status, errors]).toEqual([
      'TimeoutError',
      status,
      [],
    ])
  })

  it('lets the handler answer after a timeout', async () => {
    const { clock, answer } = await request((_, { signal }) =>
      once(signal, 'abort').then(() => new Response('so far')),
    )
    clock.advance(5000)
    expect(await answer).toMatchObject({ status: 200, text: 'so far' })
  })

  it('answers for a handler that never does', async () => {
    const { clock, answer } = await request(() => new Promise(() => {}))
    clock.advance(6000)
    expect((await answer).body).toMatchObject({
      status: 504,
      detail: 'there was no answer within 5000 ms',
    })
  })

  it.each([
    ['none', false],
    ['lifted', undefined],
  ])('can be %s, and a stop still gets through', async (name, policy) => {
    const { clock, signal, lift, answer, api } = await request(obeying, policy)
    if (name === 'lifted') lift()
    clock.advance(3_600_000)
    expect(signal.aborted).toBe(false)
    api.close()
    expect([signal.reason.name, (await answer).status]).toEqual(['AbortError', 503])
  })

  it('logs a client that left as 499, and as no error', async () => {
    const client = new AbortController()
    const { signal, logs, errors } = await request(obeying, undefined, { signal: client.signal })
    client.abort()
    await until(() => expect(logs).toMatchObject([{ level: 30, status: 499 }]))
    expect([signal.reason.name, errors]).toEqual(['AbortError', []])
  })

  it("keeps a handler's own error from the client, and reports it", async () => {
    const { answer, errors } = await request(() => Promise.reject(new Error('inner detail')))
    expect(await answer).toMatchObject({ status: 500, text: expect.not.stringContaining('inner') })
    expect(errors.map(({ message }) => message)).toEqual(['server: inner detail'])
  })
})

describe('an abandoned history query', () => {
  it.each([
    ['the client leaves', 499, ({ client }) => client.abort()],
    ["the route's deadline passes", 504, ({ clock }) => clock.advance(2500)],
    ['the server stops', 503, ({ server }) => server.close()],
  ])('really stops when %s', async (_, status, abandon) => {
    const real = sqliteStore(folder())
    const client = new AbortController()
    let steps = 0
    let outcome
    const search = (query, signal) => {
      const look = signal.throwIfAborted.bind(signal)
      signal.throwIfAborted = () => (++steps === 2 && abandon({ ...api, client }), look())
      return (outcome = real.search(query, signal))
    }
    const api = await served({ deadlines: { history: 2500 } }, { store: { ...real, search } })
    await api.lab.send(Array.from({ length: 10_000 }, (_, n) => report(`r${n}`)))
    api.ask('v1/history?hazard=none', { signal: client.signal }).catch(() => {})
    await until(() => expect(api.logs.at(-1)).toMatchObject({ path: '/v1/history', status }))
    await expect(outcome).rejects.toThrow(/aborted|timed out/)
    // The whole search has 21.
    expect(steps).toBeLessThan(10)
  })
})
