import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { setTimeout } from 'node:timers/promises'
import { expect, it, onTestFinished } from 'vitest'
import { createRuntime } from '../../src/index.ts'
import { sqliteStore } from '../../src/sqlite/index.ts'
import { seeded } from '../../src/testing/sequences.ts'
import { command, folder, start, tremorline } from '../support/cli.js'
import { lifting, lines, quake, report, warning } from '../support/feeds.js'
import { until } from '../support/runtime.js'
import { serve } from '../support/servers.js'
import { places, PromiseCheck, RULES, zoneOutlines, zoneWarning } from '../support/stories.js'

/** The full figure is 100: set TREMORLINE_KILLS. */
const KILLS = Number(process.env.TREMORLINE_KILLS ?? 5)
const EVENTS = KILLS * 12
const LINES_PER_POLL = 45

/**
 * What the feed adds in each of three acts. Each quake has quiet revisions and a second agency, and
 * some grow later. Every fourth has a tsunami warning and a warning for zones, which end in the last act.
 */
function script(began) {
  const acts = [[], [], []]
  const [second, third] = [1, 2].map((ms) => new Date(began + ms).toISOString())
  for (let n = 0; n < EVENTS; n++) {
    const time = new Date(began - n * 10_000 - 500).toISOString()
    const fields = { time, issuedAt: time, lon: ((n * 47) % 360) - 180 }
    if (n % 4 === 0) {
      acts[0].push(warning(`w${n}`, 1, { issuedAt: time }), zoneWarning(n, 1, time))
      acts[1].push(zoneWarning(n, 2, second))
      acts[2].push(lifting(`w${n}`, 2, { issuedAt: third }), zoneWarning(n, 3, third))
    }
    acts[0].push(
      ...[1, 2, 3, 4, 5, 6].map((serial) => quake(`q${n}`, n % 3 ? 6 : 4, { ...fields, serial })),
      quake(`other${n}`, n % 3 ? 6.1 : 4, { ...fields, catalog: 'other' }),
    )
    if (n % 5 === 0) acts[1].push(quake(`q${n}`, 7, { ...fields, issuedAt: second, serial: 7 }))
  }
  return acts
}

const storyOf = ({ title }) => title.replace('other', 'q')

/** A feed that grows with each poll, a receiver that is slow to answer, and a config for them. */
async function world() {
  const all = []
  const state = { shown: -LINES_PER_POLL, limit: 0, all }
  const feed = await serve(({ headers }) => {
    state.shown = Math.min(state.shown + LINES_PER_POLL, state.limit)
    const etag = `"${state.shown}"`
    return headers['if-none-match'] === etag
      ? { status: 304 }
      : { headers: { etag }, body: lines(...all.slice(0, Math.max(0, state.shown))) }
  })
  const hook = await serve(() => setTimeout(3, 'ok'))
  const cwd = folder({
    'tremorline.yaml': {
      data: 'data',
      sources: [{ use: 'reports', url: feed.url, defaultPeriodMs: 5, minimumPeriodMs: 5 }],
      places,
      outlines: [{ scheme: 'zone', url: './zones.json' }],
      notify: Object.entries(RULES).map(([name, { when }]) => ({
        name,
        when,
        webhook: { url: `${hook.url}/${name}` },
      })),
    },
    'zones.json': zoneOutlines,
  })
  const deliveries = () =>
    hook.requests
      .filter(({ body }) => body.endsWith('}}'))
      .map(({ url, body }) => ({ ...JSON.parse(body).data, rule: url.slice(1) }))
  const ids = new Set()
  /** The notifications whose ids have not been seen before, as a receiver would keep them. */
  const takeNews = () => deliveries().filter(({ id }) => !ids.has(id) && ids.add(id))
  return { state, cwd, takeNews, deliveries }
}

const gistOf = ({ rule, kind, report, areas }) => `${rule} ${kind} ${storyOf(report)} ${areas}`

async function stored(cwd) {
  const runtime = createRuntime({ store: sqliteStore(`${cwd}/data`) })
  await runtime.start()
  return runtime.stop().then(() => runtime.snapshot().groups)
}

const idsIn = (groups) =>
  new Set(
    groups.flatMap(({ units }) => units.flatMap(({ reports }) => reports.map(({ id }) => id))),
  )

/** Runs until the feed has been read to its end and all news has been delivered. */
async function finish({ cwd, state }) {
  const running = start(['run', '--json', '--port', '0'], { cwd })
  const metrics = new URL('metrics', await running.url())
  state.limit = state.all.length
  await until(() => expect(state.shown).toBe(state.all.length), 200_000)
  await until(() => expect(running.stdout).toContain('"connected"'))
  state.limit = state.all.push(report(`end${state.limit}`, { issuedAt: '2020-01-01T00:00:00Z' }))
  await until(() => expect(running.stdout).toContain('Report end'), 200_000)
  await until(
    async () => expect(await (await fetch(metrics)).text()).toContain('notifications_waiting 0\n'),
    200_000,
  )
  expect(await running.stop()).toBe(0)
}

it(
  `loses nothing, tells nothing twice and keeps its promises, though killed ${KILLS} times under load`,
  { timeout: 60_000 + KILLS * 15_000 },
  async () => {
    const random = seeded(5)
    const [broken, unbroken] = [await world(), await world()]

    const allAnnounced = new Set()
    const asNew = []
    const killRepeatedly = async (kills, from) => {
      for (let kill = 1; kill <= kills; kill++) {
        broken.state.limit = from + Math.ceil(((broken.state.all.length - from) * kill) / kills)
        const running = start(['run', '--json'], { cwd: broken.cwd })
        await until(() => expect(running.stdout).toContain('"type":"report"'))
        await setTimeout(random() * 60)
        await running.stop('SIGKILL')
        const announced = running.changes().flatMap(({ report }) => report?.id ?? [])
        for (const id of announced) allAnnounced.add(id)
        for (const { report, previous } of running.changes())
          if (report && !previous) asNew.push(report.id)
        // Opening the store would also tidy it, so most kills are left for the next process to find.
        if (kill % 3 > 0) continue
        const held = idsIn(await stored(broken.cwd))
        expect([...allAnnounced].filter((id) => !held.has(id))).toEqual([])
      }
    }

    const late = Math.ceil(KILLS / 5)
    const promises = new PromiseCheck(storyOf)
    const told = []
    for (const [act, added] of script(Date.now()).entries()) {
      const from = broken.state.all.length
      for (const { state } of [broken, unbroken]) state.all.push(...added)
      await killRepeatedly(act === 0 ? KILLS - 2 * late : late, from)
      await Promise.all([broken, unbroken].map(finish))

      const [groups, news] = [await stored(broken.cwd), broken.takeNews()]
      expect(groups).toEqual(await stored(unbroken.cwd))
      // News that came again under another id would stand here twice.
      const gists = news.map(gistOf).sort()
      expect(gists).toEqual([...new Set(unbroken.takeNews().map(gistOf))].sort())
      promises.note(Date.now(), groups, news)
      told.push(...gists)
    }

    expect(asNew).toEqual([...new Set(asNew)])
    expect(promises.broken).toEqual([])
    const count = (words) => told.filter((gist) => gist.startsWith(words)).length
    expect(count('all new Report q')).toBe(EVENTS)
    for (const ending of ['all lifted Report w', 'home lifted', 'cabin lifted', 'zones lifted'])
      expect(count(ending), ending).toBe(EVENTS / 4)
    expect(count('home new Report q')).toBeGreaterThan(0)
    console.info(
      `${asNew.length} reports announced by killed runs; ${broken.deliveries().length} deliveries of ${told.length} notifications`,
    )
  },
)

it('says so when the disk is full, announces nothing that it could not keep, and lets no second process in', async () => {
  const cwd = folder({
    'feed.jsonl': lines(
      ...Array.from({ length: 5000 }, (_, n) => report(`r${n}`, { description: 'x'.repeat(500) })),
    ),
  })
  const args = ['run', 'reports=feed.jsonl', '--data', 'data', '--json']
  // A limit on the size of files fails a write as a full disk does.
  const child = spawn(
    'sh',
    ['-c', 'ulimit -f 4000; exec "$@"', 'sh', process.execPath, command, ...args],
    { cwd },
  )
  onTestFinished(() => void child.kill('SIGKILL'))
  const printed = { stdout: '', stderr: '' }
  for (const name of Object.keys(printed)) child[name].on('data', (text) => (printed[name] += text))
  await until(() => expect(printed.stderr).toContain('check that the disk has room'))
  expect(await tremorline(args, { cwd })).toMatchObject({
    status: 1,
    stderr: expect.stringContaining('in use by another runtime'),
  })
  child.kill('SIGINT')
  await once(child, 'close')
  const announced = printed.stdout.match(/"type":"report"/g)?.length ?? 0
  expect(idsIn(await stored(cwd)).size).toBe(announced)

  const again = start(args, { cwd })
  await until(() => expect(again.stdout.match(/"type":"report"/g)).toHaveLength(5000 - announced))
})
