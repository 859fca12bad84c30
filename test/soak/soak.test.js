import { getEventListeners } from 'node:events'
import { setImmediate } from 'node:timers/promises'
import { setFlagsFromString } from 'node:v8'
import { runInNewContext } from 'node:vm'
import { expect, it } from 'vitest'
import { ManualClock } from '../../actors/manual-clock.ts'
import { createRuntime } from '../../src/index.ts'
import { seeded } from '../../src/testing/sequences.ts'
import { Activity } from '../../src/testing/watched-worker.ts'
import { folder } from '../support/cli.js'
import { places, PromiseCheck, RULES, zoneOutlines } from '../support/stories.js'
import { HOUR, PERIOD, START, storyOf, World } from './world.js'

/** The full figure is 30: set TREMORLINE_SOAK_DAYS. */
const DAYS = Number(process.env.TREMORLINE_SOAK_DAYS ?? 4)
const DAY = 24 * HOUR

setFlagsFromString('--expose-gc')
const collectGarbage = runInNewContext('gc')

async function soak(faultRate) {
  const [world, clock, activity] = [
    new World(seeded(Number(process.env.TREMORLINE_SEED ?? 1))),
    new ManualClock(START),
    new Activity(),
  ]
  const signals = {}
  // Without faults, no poll has to make up for another, so half as many will do.
  const pollMs = faultRate > 0 ? PERIOD : 2 * PERIOD
  const sources = (await world.sources(pollMs)).map((source) => {
    const { run } = activity.watch(source.extension.worker(source.options))
    const worker = () => ({
      run: (context) => ((signals[source.id] = context.signal), run(context)),
    })
    return { ...source, extension: { ...source.extension, worker } }
  })
  const told = new Map()
  const sent = []
  const notify = Object.entries(RULES).map(([rule, { when }]) => ({
    name: rule,
    when,
    recentMs: DAY,
    callback(notification) {
      const { kind, group, areas, level } = notification
      // A warning can rise more than once, but not twice to one level in the same areas.
      const news = `${rule} ${kind} ${group.id} ${kind === 'escalated' ? [level, areas].join() : ''}`
      told.set(news, (told.get(news) ?? 0) + 1)
      sent.push({ ...notification, rule })
    },
  }))
  const runtime = createRuntime({
    sources,
    clock,
    notify,
    places,
    outlines: [{ scheme: 'zone', url: `${folder({ 'zones.json': zoneOutlines })}/zones.json` }],
    random: seeded(2),
    retentionMs: 2 * DAY,
  })
  const promises = new PromiseCheck(storyOf)
  let hasChanged = false
  runtime.on('report', () => (hasChanged = true))
  await runtime.start()

  const settle = async () => {
    for (let still = 0; still < 5; still++) {
      await setImmediate()
      if (activity.reading > 0 || activity.deadlines.size > world.stalled.size) still = 0
    }
    if (!hasChanged) return
    hasChanged = false
    const { groups } = runtime.snapshot()
    await runtime.notifier.emptied()
    promises.note(clock.now(), groups, sent.splice(0))
  }
  const passPeriod = async () => {
    for (const end = world.now + PERIOD; world.now < end;) {
      await settle()
      const ms = Math.min(clock.pending[0], end - world.now)
      world.now += ms
      clock.advance(ms)
    }
    world.push()
    await settle()
  }

  const days = []
  for (let day = 1; day <= DAYS; day++) {
    for (let period = 0; period < DAY / PERIOD; period++) {
      // The first poll is calm, and so are the last hours, so that what a fault delayed can arrive.
      const isCalm = world.now === START || world.now >= START + DAYS * DAY - 3 * HOUR
      world.faultRate = isCalm ? 0 : faultRate
      const jump = world.faultRate > 0 ? world.clockJump() : 0
      if (jump !== undefined) clock.set(Math.round(world.now + jump))
      await passPeriod()
    }
    collectGarbage()
    days.push({
      heapMb: Math.round(process.memoryUsage().heapUsed / 1e5) / 10,
      groups: runtime.snapshot().groups.length,
      timers: clock.pending.length,
      sockets: process.getActiveResourcesInfo().filter((name) => name === 'TCPSocketWrap').length,
      listeners: Object.values(signals).flatMap((signal) => getEventListeners(signal, 'abort'))
        .length,
    })
  }

  // Revisions that came and went within an outage are gone for good, so it is what stands that counts.
  const { groups, sources: statuses } = runtime.snapshot({
    since: new Date(world.now - 1.5 * DAY).toISOString(),
    // The two runs poll at different moments, so one may not have the last hour's news yet.
    until: new Date(world.now - HOUR).toISOString(),
  })
  const standing = groups.map(({ units }) =>
    units
      .flatMap(({ reports }) =>
        reports.filter(({ state }) => state !== 'covered').map(({ id, state }) => `${id} ${state}`),
      )
      .sort()
      .join(),
  )
  await runtime.stop()
  await world.close()
  return {
    days,
    standing: standing.sort(),
    statuses,
    faults: world.faults,
    toldTwice: [...told].filter(([, count]) => count > 1),
    told: told.size,
    kindsTold: new Set([...told.keys()].map((news) => news.split(' ', 2).join(' '))),
    promises,
    timersLeft: clock.pending,
  }
}

it(
  `stays flat and keeps its promises through ${DAYS} days of faults, and ends as it does without them`,
  { timeout: (DAYS + 1) * 60_000 },
  async () => {
    const [calm, stormy] = [await soak(0), await soak(0.2)]
    if (process.env.TREMORLINE_SOAK_DAYS)
      console.info(
        stormy.days.map(Object.values).join('\n'),
        stormy.faults,
        stormy.told,
        stormy.promises.checked,
      )

    expect(Object.keys(stormy.faults)).toHaveLength(10)
    expect(calm.standing.length).toBeGreaterThan(70)
    expect(stormy.standing).toEqual(calm.standing)
    expect(stormy.statuses.filter(({ healthy }) => !healthy)).toEqual([])
    expect([stormy.toldTwice, stormy.timersLeft]).toEqual([[], []])
    expect(stormy.told).toBeGreaterThan(DAYS * 45)
    expect([calm.promises.broken, stormy.promises.broken]).toEqual([[], []])
    expect(stormy.promises.checked).toBeGreaterThan(DAYS * 150)
    for (const rule of ['home', 'cabin', 'zones']) {
      for (const kind of ['new', 'lifted']) expect(stormy.kindsTold).toContain(`${rule} ${kind}`)
    }

    const [full, ...later] = stormy.days.slice(2)
    const highest = (name) => Math.max(...later.map((day) => day[name]))
    expect(highest('heapMb') - full.heapMb).toBeLessThan(3)
    expect(highest('groups')).toBeLessThan(full.groups * 1.2)
    // Each source may have a few of each, whatever it is in the middle of.
    for (const name of ['timers', 'sockets', 'listeners'])
      expect(highest(name), name).toBeLessThan(20)
  },
)
