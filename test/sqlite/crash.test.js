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

/** The full figure is 100: set TREMORLINE_KILLS. */
const KILLS = Number(process.env.TREMORLINE_KILLS ?? 10)
const EVENTS = KILLS * 12

/** Each event has quiet revisions and a second agency. Every fourth has a warning too, which is lifted. */
function script(began) {
  return Array.from({ length: EVENTS }, (_, n) => {
    const time = new Date(began - n * 10_000 - 500).toISOString()
    const fields = { time, issuedAt: time, lon: ((n * 47) % 360) - 180 }
    const quakes = [
      ...[1, 2, 3, 4, 5, 6].map((serial) => quake(`q${n}`, n % 3 ? 6 : 4, { ...fields, serial })),
      quake(`other${n}`, n % 3 ? 6.1 : 4, { ...fields, catalog: 'other' }),
    ]
    return n % 4 ? quakes : [warning(`w${n}`, 1, { issuedAt: time }), ...quakes]
  }).flat()
}

/** A feed that grows with each poll, a receiver that is slow to answer, and a config for them. */
async function world(all) {
  const state = { shown: -7, limit: all.length, all }
  const feed = await serve(({ headers }) => {
    state.shown = Math.min(state.shown + 7, state.limit)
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
      notify: [{ minMagnitude: 5 }, { hazard: 'tsunami' }].map((when, n) => ({
        name: `rule${n}`,
        when,
        webhook: { url: hook.url },
      })),
    },
  })
  const deliveries = () =>
    hook.requests.filter(({ body }) => body.endsWith('}}')).map(({ body }) => JSON.parse(body).data)
  /** The ids under which each piece of news was delivered. */
  const told = () => {
    const ids = {}
    for (const { id, kind, report } of deliveries())
      (ids[`${kind} ${report.title.replace('other', 'q')}`] ??= new Set()).add(id)
    return ids
  }
  return { state, cwd, told, deliveries }
}

async function stored(cwd) {
  const runtime = createRuntime({ store: sqliteStore(`${cwd}/data`) })
  await runtime.start()
  return runtime.stop().then(() => runtime.snapshot().groups)
}

const idsIn = (groups) =>
  new Set(
    groups.flatMap(({ units }) => units.flatMap(({ reports }) => reports.map(({ id }) => id))),
  )

/** Runs until `count` pieces of news have been told and the feed has been read to its end. */
async function finish({ cwd, told, state }, count) {
  const running = start(['run', '--json'], { cwd })
  await until(
    () => expect([Object.keys(told()).length, state.shown]).toEqual([count, state.all.length]),
    200_000,
  )
  await until(() => expect(running.stdout).toContain('"connected"'))
  state.all.push(report('end', { issuedAt: '2020-01-01T00:00:00Z', location: `${count}` }))
  state.limit = state.all.length
  await until(() => expect(running.stdout).toContain('Report end'))
  expect(await running.stop()).toBe(0)
}

it(
  `loses nothing and tells nothing twice, though killed ${KILLS} times under load`,
  { timeout: 60_000 + KILLS * 15_000 },
  async () => {
    const began = Date.now()
    const random = seeded(5)
    const warnings = Array.from({ length: EVENTS / 4 }, (_, n) => `w${n * 4}`)
    const liftings = warnings.map((id) =>
      lifting(id, 2, { issuedAt: new Date(began).toISOString() }),
    )
    const due = (EVENTS * 2) / 3 + warnings.length
    const [broken, unbroken] = [await world(script(began)), await world(script(began))]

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
    await killRepeatedly(KILLS - late, 0)
    for (const each of [broken, unbroken]) await finish(each, due)
    const from = broken.state.all.length
    for (const { state } of [broken, unbroken]) state.limit = state.all.push(...liftings)
    await killRepeatedly(late, from)
    for (const each of [broken, unbroken]) await finish(each, due + warnings.length)

    expect(await stored(broken.cwd)).toEqual(await stored(unbroken.cwd))
    expect(asNew).toEqual([...new Set(asNew)])
    expect(broken.told()).toEqual(unbroken.told())
    expect(Object.values(broken.told()).filter((ids) => ids.size > 1)).toEqual([])
    console.info(
      `${asNew.length} reports announced by killed runs; ${broken.deliveries().length} deliveries of ${due + warnings.length} notifications`,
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
