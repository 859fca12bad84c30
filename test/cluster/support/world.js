import { join } from 'node:path'
import { expect } from 'vitest'
import { folder, start } from '../../support/cli.js'
import { lines, report } from '../../support/feeds.js'
import { until } from '../../support/runtime.js'
import { serve } from '../../support/servers.js'

/** Elections and takeovers take seconds, and many more on a busy machine. */
export const eventually = (assertion) => until(assertion, 90_000)

const FEEDS = ['f1', 'f2', 'f3']

/**
 * Three polled feeds, a webhook, and nodes that are real processes. Every poll finds one more
 * quake until `expectAgreement`, so that whatever goes wrong does so in the midst of work.
 */
export async function createWorld(servers, cluster = { leaseMs: 3_000 }) {
  const offered = Object.fromEntries(FEEDS.map((id) => [id, []]))
  const polls = Object.fromEntries(FEEDS.map((id) => [id, 0]))
  let isShaking = true
  const offer = (feed, id, fields) =>
    offered[feed].push(report(id, { issuedAt: new Date().toISOString(), ...fields }))
  const feeds = await serve(({ url }) => {
    const feed = url.slice(1)
    // Feeds share their quakes, so that group ids depend on the order in which nodes take them.
    const groupKeys = [{ type: 'quake', id: `q${++polls[feed]}` }]
    if (isShaking && polls[feed] > 3) offer(feed, `${feed}-${polls[feed]}`, { groupKeys })
    return lines(...offered[feed])
  })
  const hook = await serve(() => '')
  const home = folder()

  const startNode = async (name, { data } = {}) => {
    const config = {
      cluster: { nats: servers.map(({ url }) => url), node: name, ...cluster },
      data: data ? join(home, name) : undefined,
      server: { port: 0, localControl: true },
      sources: FEEDS.map((id) => ({
        use: 'reports',
        id,
        url: `${feeds.url}/${id}`,
        headers: { 'x-node': name },
        defaultPeriodMs: 400,
        minimumPeriodMs: 400,
      })),
      notify: [{ webhook: { url: hook.url } }],
    }
    const running = start(['run', '--json'], { cwd: folder({ 'tremorline.yaml': config }) })
    const url = await eventually(() => {
      const line = running.stderr.split('\n').find((each) => each.includes('"Dashboard"'))
      expect(line, running.stderr).toBeDefined()
      return JSON.parse(line).url
    })
    const ask = (path, options) => fetch(new URL(path, url), options)
    const get = async (path) => (await ask(path)).json()
    return Object.assign(running, {
      name,
      ask,
      get,
      /** The node that each healthy source runs on, as this one sees it. */
      placement: async () =>
        (await get('/v1/sources')).sources.map(({ healthy, node }) => healthy && node),
    })
  }

  const told = () => hook.requests.map(({ body }) => JSON.parse(body).data)
  const toldOf = (unit) => told().filter(({ report }) => report.unitKeys[0].id === unit)

  return {
    feeds,
    offer,
    told,
    startNode,
    startNodes: async (names, options) => {
      const nodes = await Promise.all(names.map((name) => startNode(name, options)))
      await expectSpreadOver(nodes)
      return nodes
    },
    /** Offers a report, and waits until it has been told. */
    announce: async (feed, id, fields, kind = 'new') => {
      await eventually(() => expect(polls[feed]).toBeGreaterThan(3))
      offer(feed, id, { hazard: 'tsunami', ...fields })
      await eventually(() => expect(toldOf(id).map((each) => each.kind)).toContain(kind))
    },
    /** All have the same groups, with all that the feeds offer, and each news was told under one id. */
    expectAgreement: async (nodes) => {
      isShaking = false
      const groups = await eventually(async () => {
        const pages = await Promise.all(nodes.map((node) => node.get('/v1/groups?limit=5000')))
        const [{ groups }] = pages
        for (const page of pages) {
          expect(page.stale).toBeUndefined()
          expect(page.groups).toEqual(groups)
        }
        const held = groups.flatMap(({ units }) => units.flatMap(({ reports }) => reports))
        expect(held.map(nameOf).sort()).toEqual(Object.values(offered).flat().map(nameOf).sort())
        const toldGroups = new Set(told().map(({ group }) => group.id))
        expect(groups.filter(({ id }) => !toldGroups.has(id))).toEqual([])
        return groups
      })
      const ids = new Set(told().map(({ id }) => id))
      const news = new Set(told().map(({ kind, report }) => `${kind} ${happeningOf(report)}`))
      expect(ids.size).toBe(news.size)
      return groups
    },
  }
}

const nameOf = ({ title, issuedAt }) => `${title} ${issuedAt}`

const happeningOf = ({ groupKeys, unitKeys }) => (groupKeys ?? unitKeys)[0].id

/** Every node sees every source healthy, and each of these nodes has its share. */
export const expectSpreadOver = (nodes) =>
  eventually(async () => {
    const [first, ...rest] = await Promise.all(nodes.map((node) => node.placement()))
    expect(new Set(first)).toEqual(new Set(nodes.map(({ name }) => name)))
    for (const other of rest) expect(other).toEqual(first)
  })

/** The node that delivers notifications, by its log. */
export const notifierAmong = (nodes) =>
  eventually(() => {
    const found = nodes.filter(({ stderr }) =>
      stderr
        .split('\n')
        .findLast((line) => line.includes('"role":"notify"'))
        ?.includes('took'),
    )
    expect(found).toHaveLength(1)
    return found[0]
  })
