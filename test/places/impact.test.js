import { describe, expect, it } from 'vitest'
import { p2pquake, reports, usgs } from '../../extensions/index.ts'
import { usgsFeature, usgsFeed } from '../support/feeds.js'
import { p2pQuake, p2pTsunami } from '../support/p2pquake.js'
import { box, listenAt } from './support.js'

const HOME = { lat: 48.5, lon: 2.5 }
const SENDAI = { lat: 38.26, lon: 140.88, areas: ['jma.region:222', 'jma.coast:220'] }

const flood = (id, fields) => ({
  title: 'Flood warning',
  authority: 'River office',
  hazard: 'flood',
  unitKeys: [{ type: 'lab', id }],
  invalidatedAt: '2030-01-01T06:00:00.000Z',
  areas: [{ name: id, severity: 0.75, geometry: box(2, 48, 3, 49) }],
  ...fields,
})

describe('the impact at a place', () => {
  it('has the warnings in force there, the gravest first, and says how fresh it is', async () => {
    const { runtime, send, clock } = await listenAt(reports, { places: { home: HOME } })
    const area = (name, severity, west = 2) => ({ name, severity, geometry: box(west, 48, 3, 49) })
    await send('', [
      flood('valley'),
      flood('guessed', { endAssumed: true, areas: [area('town', 1), area('east', 1.25, 2.8)] }),
      flood('statement', { level: 'statement' }),
    ])
    const { warnings, sources, at } = runtime.impact('home')
    expect(warnings.map((each) => [each.area, each.severity, each.until])).toEqual([
      ['town', 1, undefined],
      ['valley', 0.75, '2030-01-01T06:00:00.000Z'],
    ])
    expect([at, sources[0].healthy]).toEqual(['2030-01-01T00:00:00.000Z', true])
    clock.advance(6 * 3_600_000 + 1)
    expect(runtime.impact('home').warnings).toEqual([])
  })

  it('has a drill only for those who ask', async () => {
    const { runtime, send } = await listenAt(reports, {})
    await send('', flood('valley', { status: 'drill' }))
    expect(runtime.impact(HOME).warnings).toEqual([])
    expect(runtime.impact(HOME, { status: ['drill'] }).warnings).toMatchObject([
      { status: 'drill' },
    ])
  })

  it('has an estimate for a day, which is called one, where it would be felt', async () => {
    const { runtime, send, clock, kinds, toldBy } = await listenAt(usgs, {
      places: { city: { lat: 37.77, lon: -122.42 }, chicago: { lat: 41.88, lon: -87.63 } },
      rules: { strong: { at: 'city', minIntensity: { mmi: 7 } } },
    })
    const geometry = { type: 'Point', coordinates: [-122.31, 38.22, 11] }
    await send('Napa', usgsFeed({ ...usgsFeature('napa', { mag: 6 }), geometry }))
    expect(['city', 'strong', 'chicago'].map(kinds)).toEqual([['Napa new'], [], []])
    expect(toldBy('city')[0].title).toMatch(/estimated/i)
    expect(runtime.impact('city').shaking).toMatchObject([
      { basis: 'estimated', scale: 'mmi', value: 5.106, text: 'V', distanceKm: 51 },
    ])
    expect(runtime.impact('chicago').shaking).toEqual([])
    clock.advance(86_400_000)
    expect(runtime.impact('city').shaking).toEqual([])
  })

  it('can be asked for a place that was added while running, until it is removed', async () => {
    const { runtime, send } = await listenAt(reports, {})
    await send('', flood('valley'))
    runtime.addPlace('cabin', HOME)
    expect(runtime.impact('cabin').warnings).toHaveLength(1)
    runtime.removePlace('cabin')
    expect(() => runtime.impact('cabin')).toThrow('no place is named "cabin"')
  })

  it('is refused for a point or a query that is mistyped, lest it pass for calm', async () => {
    const { runtime } = await listenAt(reports, {})
    expect(() => runtime.impact({ lat: 48.5, lng: 2.5 })).toThrow('unknown key "lng"')
    expect(() => runtime.impact(HOME, { status: ['real'] })).toThrow('bad query: status')
  })
})

describe('a relay that gives only names', () => {
  it("reaches a place and a rule on a coast's code", async () => {
    const { send, kinds } = await listenAt(p2pquake, {
      places: { sendai: SENDAI },
      rules: { coast: { area: ['jma.coast:220'], hazard: 'tsunami' } },
    })
    const steps = {
      other: undefined,
      added: 'Watch',
      raised: 'Warning',
      lowered: 'Watch',
      out: undefined,
    }
    for (const [minute, [step, grade]] of Object.entries(steps).entries()) {
      const own = grade ? [{ name: '宮城県', grade }] : []
      const areas = [{ name: '岩手県', grade: 'Warning' }, ...own]
      const message = { ...p2pTsunami(`2030/01/01 09:0${minute}:00`), areas }
      await send(step, message, `2030-01-01T00:0${minute}:00Z`)
    }
    expect(kinds('coast')).toEqual(['added new', 'raised escalated', 'out lifted'])
    expect(kinds('sendai')).toEqual([
      'added new',
      'raised escalated',
      'lowered eased',
      'out lifted',
    ])
  })

  it("keeps the region's observation when its full report lists only stations", async () => {
    const { send, runtime, kinds } = await listenAt(p2pquake, { places: { sendai: SENDAI } })
    const region = { addr: '宮城県中部', pref: '宮城県', isArea: true, scale: 30 }
    const station = { ...region, addr: '仙台青葉区大倉', isArea: false }
    await send(
      'first',
      p2pQuake({ type: 'ScalePrompt', sent: '2030/01/01 08:57:00', points: [region] }),
    )
    await send('full', p2pQuake({ points: [station], hypocenter: { longitude: 141.3 } }))
    expect(runtime.impact('sendai').shaking).toMatchObject([{ basis: 'observed', value: 3 }])
    expect(kinds('sendai')).toEqual(['first new'])
  })
})
