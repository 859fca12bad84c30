/** Pairs of made-up versions of one extension. The first fills a store, and the second opens it. */
import { describe, expect, it } from 'vitest'
import { sqliteStore } from '../../src/sqlite/index.ts'
import { folder } from '../support/cli.js'
import { run, steered, until } from '../support/runtime.js'

const at = (minutes) =>
  new Date(Date.parse('2030-01-01T00:00:00Z') + minutes * 60_000).toISOString()
const item = (id, minutes, more) => ({ id, at: at(minutes), zones: ['North', 'South'], ...more })
const lifting = (id, minutes, more) => item(id, minutes, { over: true, ...more })

const parse = (bytes) =>
  new TextDecoder()
    .decode(bytes)
    .trim()
    .split('\n')
    .map((line) => JSON.parse(line))
const grade = (severity) => [{ type: 'grade', label: 'Grade', value: 2, text: '2', severity }]
const gale = ({ id, at: issuedAt, over, zones }) => ({
  title: 'Gale',
  authority: 'Harbour',
  hazard: 'wind',
  location: zones.join(' and '),
  issuedAt,
  ...(over ? { lifted: true } : { openEnded: true }),
  unitKeys: [{ type: 'gale', id }],
  properties: grade(0.75),
})
const first = { decode: parse, generate: gale }

const edited = (edit) => (event) => ({ ...gale(event), ...edit(event) })
const newKeys = edited(({ id }) => ({ unitKeys: [{ type: 'wind', id: `gale:${id}` }] }))
const byZone = edited(({ id, zones, over }) => ({
  matter: 'gale',
  unitKeys: zones.map((zone) => ({ type: 'zone', id: `${id}/${zone}` })),
  areas: zones.map((name) => ({ name, ended: over ? 'lifted' : undefined })),
}))
const perZone = (event) =>
  event.zones.map((zone) => ({
    ...gale(event),
    location: zone,
    unitKeys: [{ type: 'zone', id: `${event.id}/${zone}` }],
  }))
/** The decoder gives another shape, and the generator throws at the old one. */
const wrapped = (generate) => ({
  decode: (bytes) => parse(bytes).map((body) => ({ body })),
  generate: ({ body }) => generate(body),
})
/** The decoder renames a field, and the generator makes nonsense of the old name without throwing. */
const renamed = {
  decode: (bytes) => parse(bytes).map(({ id, ...rest }) => ({ code: id, ...rest })),
  generate: (event) => ({ ...gale({ ...event, id: `${event.code}` }), title: 'Gale warning' }),
}
/** The generator reads old events as it did, and new ones better. */
const enriched = (better) => ({
  decode: (bytes) => parse(bytes).map((event) => ({ ...event, rich: true })),
  generate: (event) => (event.rich ? better(event) : gale(event)),
})

const upgrades = {
  'other words': { generate: edited(() => ({ title: 'Gale warning' })) },
  'a higher severity': { generate: edited(() => ({ level: 'warning', properties: grade(1) })) },
  'other keys': { generate: newKeys },
  'areas, with a key for each': { generate: byZone },
  'a decoder whose events the old ones are not': wrapped(edited(() => ({ title: 'Gale warning' }))),
  'such a decoder, and other keys': wrapped(newKeys),
  'such a decoder, and areas': wrapped(byZone),
  'a renamed field': renamed,
  'a decoder that finds more': enriched(edited(() => ({ description: 'Stay in port.' }))),
  'a decoder that finds the areas': enriched(byZone),
}

/** One life of a runtime. `list` sends what the feed lists. */
async function live(data, version, minutes, options) {
  const lab = steered('harbour', { ...first, ...version })
  const told = []
  const notify = [{ name: 'all', callback: ({ kind }) => told.push(kind) }]
  const opened = await run([lab.source], {
    store: sqliteStore(data),
    notify,
    start: at(minutes),
    ...options,
  })
  const { runtime, errors } = opened
  const settle = async () => {
    runtime.snapshot()
    await new Promise(setImmediate)
    await until(() => expect(runtime.notifier.waiting).toBe(0))
    expect(errors).toEqual([])
  }
  await settle()
  return {
    ...opened,
    told,
    list: async (items) => (await lab.send(items), settle()),
    /** Each group's id and pin, and the ids of its units and reports. */
    shape: () =>
      runtime
        .snapshot()
        .groups.map(({ id, ongoing, units }) => ({
          id,
          ongoing,
          units: units.map((unit) => [unit.id, unit.reports.map((report) => report.id).sort()]),
        }))
        .sort((a, b) => (a.id < b.id ? -1 : 1)),
    ongoing: () => runtime.snapshot({ ongoing: true }).groups.length,
  }
}

async function filled(items, version, options) {
  const data = folder()
  const before = await live(data, version, 5, options)
  for (const each of items) await before.list(each)
  const shape = before.shape()
  await before.runtime.stop()
  return { data, shape }
}

// Two warnings were issued together, one of them was revised, and a third was lifted.
const history = [
  item('a', 0),
  item('b', 0, { zones: ['East'] }),
  item('c', 1),
  item('a', 2),
  lifting('c', 3),
]
const latest = [history[4], history[3], history[1]]

describe.each(Object.entries(upgrades))('after an upgrade to %s', (_, version) => {
  it.each([
    ['every message', history, {}],
    ['the latest messages, and events are not kept', latest, { keepEvents: false }],
    ['nothing', [], {}],
  ])(
    'ids stay, nothing is told again and a lifting is, when the feed lists %s',
    async (_, listed, options) => {
      const { data, shape } = await filled(history, first, options)
      for (const minutes of [10, 20]) {
        const after = await live(data, version, minutes, options)
        expect(after.shape()).toEqual(shape)
        for (const each of listed) {
          await after.list(each)
          expect(after.shape()).toEqual(shape)
        }
        expect([after.told, after.added()]).toEqual([[], []])
        await after.runtime.stop()
      }
      const last = await live(data, version, 30, options)
      await last.list(lifting('a', 25))
      expect([last.told, last.ongoing(), last.shape().length]).toEqual([['lifted'], 1, 3])
      await last.list(item('d', 0, { zones: ['West'] }))
      expect(last.told).toEqual(['lifted', 'new'])
    },
  )
})

it('gives a stored warning its areas, so that a lifting for one leaves the other', async () => {
  const { data } = await filled([item('a', 0)])
  const { list, told, runtime } = await live(data, { generate: byZone }, 10)
  await list(lifting('a', 6, { zones: ['North'] }))
  expect([told, runtime.snapshot().groups]).toMatchObject([
    [],
    [{ ongoing: true, summary: { location: 'South' } }],
  ])
})

it("takes a lifting for one place for no all-clear, where the warning's new keys cannot be known", async () => {
  const { data } = await filled([item('a', 0)])
  const { list, told, ongoing } = await live(data, wrapped(byZone), 10)
  await list(lifting('a', 6, { zones: ['North'] }))
  expect([told, ongoing()]).toEqual([[], 1])
})

it('keeps the group when an event gives more reports, and ends it with the last of them', async () => {
  const { data, shape } = await filled(history)
  const pins = (groups) =>
    groups.map(({ id, ongoing, units }) => [id, ongoing, units.map(([unit]) => unit)])
  for (const minutes of [10, 20]) {
    const after = await live(data, { generate: perZone }, minutes)
    await after.list(history)
    expect([after.told, after.added(), pins(after.shape())]).toEqual([[], [], pins(shape)])
    await after.runtime.stop()
  }
  const { list, told, ongoing } = await live(data, { generate: perZone }, 30)
  await list(lifting('a', 25, { zones: ['North'] }))
  expect([told, ongoing()]).toEqual([[], 2])
  await list(lifting('a', 26, { zones: ['South'] }))
  expect([told, ongoing()]).toEqual([['lifted'], 1])
})

it('leaves no warning behind when an event gives fewer reports', async () => {
  const { data, shape } = await filled([item('a', 0)], { generate: perZone })
  const { list, told, ongoing, runtime, added } = await live(data, first, 10)
  await list(item('a', 0))
  expect([told, added(), ongoing()]).toEqual([[], [], 1])
  expect(shape.map(({ id }) => runtime.group(id).ongoing)).toEqual([true, true])
  await list(lifting('a', 6))
  expect([told, ongoing()]).toEqual([['lifted'], 0])
})

it.each(['other words', 'other keys', 'such a decoder, and other keys'])(
  'knows undated reports again after an upgrade to %s',
  async (name) => {
    const undated = (zone, more) => ({ id: 'a', zones: [zone], ...more })
    const { data, shape } = await filled([undated('North'), undated('South'), undated('North')])
    const after = await live(data, upgrades[name], 10)
    await after.list(undated('North'))
    expect([after.told, after.shape()]).toEqual([[], shape])
    await after.list(undated('North', { over: true }))
    expect([after.told, after.ongoing()]).toEqual([['lifted'], 0])
  },
)

it('does not tell a quake again that the new version rates higher', async () => {
  const quake = (severity) => (event) => ({
    ...gale(event),
    hazard: 'earthquake',
    openEnded: false,
    properties: grade(severity),
  })
  const { data, shape } = await filled([item('a', 0)], { generate: quake(0.5) })
  const after = await live(data, { generate: quake(1) }, 10)
  await after.list(item('a', 0))
  expect([after.told, after.shape()]).toEqual([[], shape])
})

it('upgrades the reports of a source that is added after the start', async () => {
  const { data } = await filled([item('a', 0)], first, { keepEvents: false })
  const { runtime } = await run([], { store: sqliteStore(data), start: at(10), keepEvents: false })
  const lab = steered('harbour', {
    ...first,
    generate: edited(() => ({ unitKeys: [{ type: 'x', id: 'y' }] })),
  })
  runtime.add(lab.source)
  await lab.send(lifting('a', 6))
  expect(runtime.snapshot().groups).toMatchObject([
    { ongoing: false, units: [{ reports: [{}, {}] }] },
  ])
})

it('takes no new report for an old one when nothing was upgraded', async () => {
  const { data } = await filled([item('a', 0)])
  const { list, told, ongoing } = await live(data, first, 10)
  await list(item('a-2', 0))
  expect([told, ongoing()]).toEqual([['new'], 2])
})

it('keeps the event that the new decoder read', async () => {
  const { data, shape } = await filled([item('a', 0)])
  const after = await live(data, wrapped(newKeys), 10)
  await after.list(item('a', 0))
  await after.runtime.stop()
  const { runtime } = await live(data, wrapped(newKeys), 20)
  expect(Object.values(runtime.group(shape[0].id).events)).toEqual([{ body: item('a', 0) }])
})
