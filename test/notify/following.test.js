/** A warning stays the same one when its polygon, its bearer or its group changes. */
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { expect, it, onTestFinished } from 'vitest'
import { geojson, meridian } from '../places/support.js'
import { report } from '../support/feeds.js'
import { steered } from '../support/runtime.js'
import { folder } from '../support/cli.js'
import { flood, HOME, listen, square } from './support/listen.js'

const POINT = { lat: HOME.lat, lon: HOME.lon }
const drawn = (name, half, severity = 1) => ({
  name,
  codes: undefined,
  geometry: square(POINT, half),
  severity,
})

it.each([
  [{ inside: POINT }, 'Valley and hills', ''],
  [{}, 'Valley', ''],
  [{}, 'Valley and hills', 'escalated'],
])('for the rule %j, a polygon that is redrawn as "%s" gives "%s"', async (when, name, kinds) => {
  const { tellEach } = await listen(when)
  const areas = [drawn('Valley', 0.2), drawn(name, 0.3), drawn(name, 0.4, 1.25)]
  const messages = areas.map((A, n) => flood(n, { A }))
  expect(await tellEach(...messages)).toEqual(['new', kinds, 'escalated'])
})

it('a rule on one source hears nothing twice when a relay is ahead of it, and hears the lifting', async () => {
  const { runtime, tell, after } = await listen({ source: 'lab' })
  const relay = steered('relay')
  runtime.add(relay.source)
  const relayed = (message) => after(() => relay.send(message))
  expect([
    await tell(flood(1, { A: 'warning' })),
    await relayed(flood(2, { A: 'warning', B: 'warning' })),
    await tell(flood(3, { A: 'warning' })),
    await relayed(flood(4, { A: 'warning' })),
    await relayed(flood(5, { A: 'lifted' })),
  ]).toEqual(['new', '', '', '', 'lifted'])
})

it('a warning that ends under a watch of another group is eased', async () => {
  const { tell, wait, told } = await listen({ at: 'home' }, {}, { places: { home: HOME } })
  await tell(flood(1, { A: 'watch' }, { id: 'watch' }))
  await tell(flood(1, { A: 'warning' }))
  await wait(60_000)
  expect(await tell(flood(2, { A: 'lifted' }, { issuedAt: '2030-01-01T00:01:00Z' }))).toBe('eased')
  expect(told.at(-1).title).toMatch(/Flood watch/)
  expect(await tell(flood(2, { A: 'lifted' }, { id: 'watch' }))).toBe('lifted')
})

it("`near` measures to a tsunami warning's coast, and not to its epicentre", async () => {
  const folder = mkdtempSync(join(tmpdir(), 'outlines-'))
  onTestFinished(() => rmSync(folder, { recursive: true }))
  const url = join(folder, 'coasts.json')
  writeFileSync(url, geojson({ A: meridian(140), B: meridian(145) }))
  const near = { lat: 35.5, lon: 139.9, km: 30 }
  const { tellEach } = await listen({ near }, {}, { outlines: [{ scheme: 'zone', url }] })
  const waves = (serial, areas, lon) =>
    flood(serial, areas, {
      hazard: 'tsunami',
      geometry: { type: 'Point', coordinates: [lon, 35.5] },
    })
  const messages = [waves(1, { B: 'warning' }, 140), waves(2, { A: 'warning' }, 145)]
  expect(await tellEach(...messages)).toEqual(['', 'new'])
})

it('takes a tsunami warning whose coasts have no outlines to be where its quake is', async () => {
  const { tell } = await listen({ near: { lat: 38, lon: 141, km: 200 } })
  const hypocenter = { catalog: 'lab', time: '2030-01-01T00:00:00Z', lat: 38, lon: 142 }
  const geometry = { type: 'Point', coordinates: [142, 38] }
  expect(await tell(flood(1, { A: 'warning' }, { hazard: 'tsunami', hypocenter, geometry }))).toBe(
    'new',
  )
})

it("doubts a zone of the place's state that its outlines lack, and no other", async () => {
  const zone = (id, lon) => ({ type: 'Feature', id, geometry: square({ lat: 40, lon }) })
  const features = [zone('ILZ040', -90), zone('ILZ045', -88)]
  const url = join(folder({ 'zones.json': { type: 'FeatureCollection', features } }), 'zones.json')
  const options = { places: { home: { lat: 40, lon: -90 } }, outlines: [{ scheme: 'UGC', url }] }
  const { tellEach, told } = await listen({ at: 'home' }, {}, options)
  const warn = (code) => flood(1, { A: { codes: [`UGC:${code}`], severity: 1 } }, { id: code })
  expect(await tellEach(...['ILZ045', 'AKZ026', 'ILZ140'].map(warn))).toEqual(['', '', 'new'])
  expect(told[0].title).toContain('perhaps not for home')
})

it.each([
  ['a', 'b'],
  ['b', 'a'],
])(
  'an early warning that rose from the series %s to %s is not told again once it is over',
  async (one, other) => {
    const { tell, wait } = await listen(
      { at: 'home' },
      {},
      { places: { home: { ...HOME, scale: 'jma' } } },
    )
    const groupKeys = [{ type: 'quake', id: '1' }]
    const early = (id, value, second) =>
      report(id, {
        hazard: 'earthquake',
        accuracy: -3,
        level: 'advisory',
        groupKeys,
        unitKeys: [{ type: 'lab', id }],
        issuedAt: `2030-01-01T00:00:0${second}Z`,
        invalidatedAt: '2030-01-01T00:05:00Z',
        areas: [
          {
            name: 'A',
            codes: ['zone:A'],
            intensity: { scale: 'jma', basis: 'forecast', value, text: `${value}` },
          },
        ],
      })
    expect([await tell(early(one, 4, 0)), await tell(early(other, 5.75, 1))]).toEqual([
      'new',
      'escalated',
    ])
    expect(await wait(600_000)).toBe('')
    for (const id of ['c', 'd'])
      expect(await tell(report(id, { hazard: 'earthquake', groupKeys }))).toBe('')
  },
)
