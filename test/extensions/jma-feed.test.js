import { expect, test } from 'vitest'
import { jma } from '../../extensions/index.ts'
import { jmaFeed, quakeReport, telegram, tsunamiLifting, tsunamiWarning } from '../support/jma.js'
import { run, until } from '../support/runtime.js'
import { serve } from '../support/servers.js'

const PERIOD_MS = 61_000
const DAYS_AGO = '2029-12-29T00:00:00Z'

/** Serves two feeds, given as telegrams by path, and listens to them. The test may change either. */
async function listen({ short = {}, long = {}, broken = new Set(), linkHost = '' }, options) {
  const feedOf = (files) => jmaFeed(Object.entries(files).map(([p, xml]) => [linkHost + p, xml]))
  const server = await serve(({ url }) => {
    if (broken.has(url)) return { status: 404, headers: { 'retry-after': '5' } }
    if (url === '/feed/eqvol_l.xml') return feedOf(long)
    return short[url] ?? long[url] ?? feedOf(short)
  })
  const url = server.url + (options?.path ?? '/feed/eqvol.xml')
  const { routine, periodMs = PERIOD_MS } = options ?? {}
  const live = await run([jma({ url, routine, defaultPeriodMs: periodMs })])
  const idle = () => until(() => expect(live.clock.pending).toContain(periodMs))
  await idle()
  return {
    ...live,
    paths: () => server.requests.map((request) => request.url),
    pinned: () => live.runtime.snapshot().groups.filter((group) => group.ongoing),
    poll: async () => {
      const before = server.requests.length
      await live.wake(periodMs)
      await until(() => expect(server.requests.length).toBeGreaterThan(before))
      await idle()
    },
  }
}

test('each telegram is downloaded once', async () => {
  const short = { '/a.xml': quakeReport() }
  const { poll, paths, added } = await listen({ short })
  short['/b.xml'] = tsunamiWarning()
  await poll()
  await poll()
  expect(paths().filter((path) => !path.startsWith('/feed'))).toEqual(['/a.xml', '/b.xml'])
  await until(() => expect(added()).toHaveLength(2))
})

test('a warning in force at the start is shown, and old quakes are left alone', async () => {
  const long = {
    '/warning.xml': tsunamiWarning({ sent: DAYS_AGO }),
    '/old.xml': quakeReport({ sent: DAYS_AGO }),
  }
  const { pinned, paths } = await listen({ long })
  await until(() => expect(pinned()).toHaveLength(1))
  expect(paths()).not.toContain('/old.xml')
})

test('a warning that was lifted before the start is never pinned', async () => {
  const { added } = await listen({
    short: { '/lifting.xml': tsunamiLifting() },
    long: { '/warning.xml': tsunamiWarning({ sent: DAYS_AGO }) },
  })
  await until(() => expect(added().map(({ state }) => state)).toEqual(['current', 'covered']))
})

test('a lifting that was in neither feed at the start is found an hour later', async () => {
  const long = { '/warning.xml': tsunamiWarning({ sent: DAYS_AGO }) }
  const { pinned, poll, paths } = await listen({ long }, { periodMs: 540_000 })
  await until(() => expect(pinned()).toHaveLength(1))
  long['/lifting.xml'] = tsunamiLifting({ sent: '2029-12-31T23:40:00Z' })
  for (let count = 0; count < 10; count++) await poll()
  await until(() => expect(pinned()).toEqual([]))
  expect(paths().filter((path) => path.endsWith('_l.xml'))).toHaveLength(2)
})

test('a gap that is longer than the short feed is filled from the long one', async () => {
  const long = {}
  const { poll, added } = await listen({ long }, { periodMs: 7_200_000 })
  long['/missed.xml'] = quakeReport({ sent: '2030-01-01T00:30:00Z' })
  await poll()
  await until(() => expect(added()).toHaveLength(1))
})

test('a download or a long feed that fails is reported and tried again', async () => {
  const broken = new Set(['/quake.xml', '/feed/eqvol_l.xml'])
  const { poll, added, errors, status } = await listen({
    short: { '/quake.xml': quakeReport() },
    long: { '/warning.xml': tsunamiWarning() },
    broken,
  })
  expect(errors.map(({ message }) => message)).toEqual([
    expect.stringMatching(/quake\.xml.*404/),
    expect.stringMatching(/the long feed.*404/),
  ])
  expect(status().state).toBe('connected')
  broken.clear()
  await poll()
  await until(() => expect(added()).toHaveLength(2))
})

test('routine forecasts are downloaded only on request', async () => {
  const short = { '/ash.xml': telegram('降灰予報（定時）', '', { id: 506 }) }
  expect((await listen({ short })).paths()).not.toContain('/ash.xml')
  expect((await listen({ short }, { routine: true })).paths()).toContain('/ash.xml')
})

test('links to the agency move with the feed, and a feed of another name has no long one', async () => {
  const feeds = { short: { '/a.xml': quakeReport() }, linkHost: 'http://www.data.jma.go.jp' }
  expect((await listen(feeds, { path: '/copy' })).paths()).toEqual(['/copy', '/a.xml'])
})

test('a URL that gives one telegram works', async () => {
  const { pinned } = await listen({ short: { '/one': tsunamiWarning() } }, { path: '/one' })
  await until(() => expect(pinned()).toHaveLength(1))
})
