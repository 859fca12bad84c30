import { expect, it } from 'vitest'
import { sqliteStore } from '../../src/sqlite/index.ts'
import { folder } from '../support/cli.js'
import { run, steered } from '../support/runtime.js'

const HOUR = 3_600_000
const at = (hours) => new Date(Date.parse('2030-01-01T00:00:00Z') + hours * HOUR).toISOString()
const LONGITUDES = { east: 10, west: -10, north: 0 }

const harbour = {
  messages: {
    en: { east: 'East', west: 'West', north: 'North' },
    ja: { east: '東', west: '西', north: '北' },
  },
  defaultLocale: 'en',
  decode: (bytes) => [JSON.parse(Buffer.from(bytes))],
  generate: ({ n, zones }, { t }) => ({
    title: 'Tsunami',
    authority: 'Harbour',
    hazard: 'tsunami',
    issuedAt: at(n),
    openEnded: true,
    // Each message names the one before it, and has a key for each zone.
    unitKeys: [
      { type: 'message', id: `${n}`, aliases: [`${n - 1}`] },
      ...Object.keys(zones).map((id) => ({ type: 'zone', id })),
    ],
    properties: [{ type: 'magnitude', label: 'M', value: 9, text: '9', severity: 1.25 }],
    areas: Object.entries(zones).map(([id, fields]) => ({
      id,
      name: t(id),
      severity: 0.5,
      geometry: { type: 'Point', coordinates: [LONGITUDES[id], 0] },
      ...fields,
    })),
  }),
}

async function open(data, hours, options) {
  const lab = steered('harbour', harbour)
  return {
    lab,
    ...(await run([lab.source], { store: sqliteStore(data), start: at(hours), ...options })),
  }
}

const areasIn = ({ groups }) =>
  groups[0].units[0].reports[0].areas.map(({ name, state }) => `${name} ${state}`)

it('judges stored areas anew after a restart, and keeps their states in another language', async () => {
  const data = folder()
  const first = await open(data, 1)
  await first.lab.send({ n: 0, zones: { east: {}, west: {}, north: { until: at(2) } } })
  await first.lab.send({ n: 1, zones: { east: { ended: 'lifted' } } })
  await first.runtime.stop()

  const { runtime } = await open(data, 3, { locale: 'ja' })
  expect(areasIn(runtime.snapshot())).toEqual(['東 covered', '西 ongoing', '北 expired'])
  const english = runtime.snapshot({ locale: 'en' })
  expect(areasIn(english)).toEqual(['East covered', 'West ongoing', 'North expired'])
  expect(english.groups[0].summary.location).toBe('West')
})

it("searches history by a warning's own severity and by its areas", async () => {
  const { lab, runtime } = await open(folder(), 1)
  await lab.send({ n: 0, zones: { east: {} } })
  const queries = [
    { minSeverity: 0.5 },
    { minSeverity: 1 },
    { bbox: [5, -1, 15, 1] },
    { bbox: [-15, -1, -5, 1] },
  ]
  const pages = await Promise.all(queries.map((query) => runtime.history(query)))
  expect(pages.map(({ reports }) => reports.length)).toEqual([1, 0, 1, 0])
})

it('loads only what is left of a long chain of revisions, under the same ids', async () => {
  const data = folder()
  const options = { retentionMs: 2 * HOUR }
  const first = await open(data, 0, options)
  for (let n = 0; n < 70; n++) {
    await first.lab.send({ n, zones: { east: {} } })
    first.runtime.snapshot()
    first.clock.advance(HOUR)
  }
  const { groups } = first.runtime.snapshot()
  await first.runtime.stop()

  const { runtime } = await open(data, 70, options)
  expect(groups[0].units[0].reports.length).toBeLessThan(32)
  expect(runtime.snapshot().groups).toEqual(groups)
  expect((await runtime.history()).reports).toHaveLength(70)
})
