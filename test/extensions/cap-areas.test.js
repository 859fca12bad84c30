import { describe, expect, it } from 'vitest'
import { cap } from '../../extensions/index.ts'
import { createContext } from '../../extensions/sdk/context.ts'
import { coverageOf } from '../../machines/area.ts'
import {
  capAlert as alert,
  capArea as area,
  capInfo as info,
  capPair as pair,
  capZone as zone,
} from '../support/cap.js'
import { orders } from '../support/orders.js'
import { pollFiles } from '../support/polling.js'
import { replay } from '../support/replay.js'

const read = (bodies, options) =>
  replay(
    bodies.map((body) => [cap(), body]),
    options,
  )
const only = async (body, options) => (await read([body], options)).reports[0]
const square = (lon) => `10,${lon} 10,${lon + 1} 11,${lon + 1} 11,${lon} 10,${lon}`

/** In every arrival order these are in force, as matter and area. */
async function expectInForce(messages, expected) {
  for (const order of orders(messages)) {
    const { reports, errors } = await read(order)
    const live = reports.flatMap(coverageOf).filter(({ state }) => state === 'ongoing')
    expect([errors, live.map((each) => `${each.matter} ${each.area.name}`).sort()]).toEqual([
      [],
      expected,
    ])
  }
}

describe("a CAP alert's areas", () => {
  it('are one for each code, with the finest first, and share a polygon through the report', async () => {
    const codes = ['FIPS6=040001', 'FIPS6=040003', 'UGC=OKC001', 'UGC=OKC003']
    const counties = zone('Alder, OK; Birch, OK', codes, { polygon: square(20) })
    const { areas, geometry } = await only(alert('a', { info: info({ area: counties }) }))
    expect(areas.map((each) => [each.name, each.codes, each.geometry])).toEqual([
      ['Alder, OK', ['UGC:OKC001', 'SAME:040001'], undefined],
      ['Birch, OK', ['UGC:OKC003', 'SAME:040003'], undefined],
    ])
    expect(geometry.type).toBe('Polygon')
  })

  it('each have the matter, level, severity, times and outline of their block', async () => {
    const watch = info({
      event: 'High Wind Watch',
      severity: 'Minor',
      onset: '2030-01-01T02:00:00-00:00',
      expires: '2030-01-01T04:00:00-00:00',
      instruction: 'Tie things down.',
      area: area('Hills', { polygon: square(30) }),
    })
    const report = await only(alert('a', { info: [watch, info()] }))
    expect(report).toMatchObject({ matter: 'flood', level: 'warning' })
    expect(report.areas).toMatchObject([
      {
        name: 'Hills',
        title: 'High Wind Watch',
        matter: 'wind',
        level: 'watch',
        severity: 0.5,
        instruction: 'Tie things down.',
        onset: '2030-01-01T02:00:00.000Z',
        until: '2030-01-01T04:00:00.000Z',
        geometry: { type: 'Polygon' },
      },
      { name: 'Lower Valley', severity: 1, geometry: { type: 'Polygon' } },
    ])
  })

  it('are not doubled by translations in another order, and keep their identity in each', async () => {
    const body = alert('a', {
      info: [
        info({ language: 'fr', event: 'Crue', area: zone('Nord', ['X=1']) }),
        info({ language: 'fr', event: 'Crue', area: area('Sud') }),
        info({ area: area('South') }),
        info({ area: zone('North', ['X=1']) }),
        info({ language: 'de', event: 'Flut', area: zone('Ost', ['X=2']) }),
      ],
    })
    const [english, french] = await Promise.all(
      ['en', 'fr'].map(async (locale) => coverageOf(await only(body, { locale }))),
    )
    expect(english.map((each) => each.area.name)).toEqual(['North', 'South', 'Ost'])
    expect(french.map((each) => each.area.name)).toEqual(['Nord', 'Sud', 'Ost'])
    const identities = (list) => list.map(({ matter, areaId }) => [matter, areaId])
    expect(identities(french)).toEqual(identities(english))
  })

  it.each([
    ['polygons', (name, n) => area(name, { polygon: square(20 + n) })],
    ['zones of one county', (name, n) => zone(name, [`UGC=OKZ00${n}`, 'SAME=040001'])],
    ['names', (name) => area(name)],
  ])('go on when another ends, told apart by %s', async (_, make) => {
    const [here, there] = [make('Here', 0), make('There', 1)]
    const both = alert('both', { info: info({ area: [here, there] }) })
    const ending = info({ responseType: 'AllClear', area: there })
    const end = (replaced) => alert('end', { minute: 2, replaces: [replaced], info: ending })
    await expectInForce([both, end('both')], ['flood Here'])
    const part = (id, where) =>
      alert(id, { minute: 1, replaces: ['both'], info: info({ area: where }) })
    await expectInForce(
      [both, part('here', here), part('there', there), end('there')],
      ['flood Here'],
    )
  })

  it.each([
    ['polygons', (name, n) => area(name, { polygon: square(20 + n) })],
    ['codes', (name, n) => zone(name, [`X=${n}`], { polygon: square(20 + n) })],
  ])(
    'are not lifted by an update for another that comes a poll earlier, with %s',
    async (_, make) => {
      const zones = [make('West', 0), make('East', 1)]
      for (const order of orders([0, 1])) {
        const told = []
        const notify = [20.5, 21.5].map((lon) => ({
          name: `at-${lon}`,
          when: { inside: { lat: 10.5, lon } },
          callback: ({ kind }) => void told.push(`${kind} ${lon}`),
        }))
        const files = { '/feed': alert('both', { info: info({ area: zones }) }) }
        const source = (url, settings) => cap({ url: `${url}/feed`, ...settings })
        const { poll, ongoing } = await pollFiles(files, source, { notify })
        for (const n of order) {
          files['/feed'] = alert(`part${n}`, {
            minute: 1,
            replaces: ['both'],
            info: info({ area: zones[n] }),
          })
          await poll()
          expect(ongoing()[0].location.split(/\W+/).sort()).toEqual(['East', 'West'])
        }
        await poll()
        expect(told.sort()).toEqual(['new 20.5', 'new 21.5'])
      }
    },
  )

  it('are replaced by an outline that redraws them, or a name that rewords them', async () => {
    const update = (fields) => alert('b', { minute: 1, replaces: ['a'], info: info(fields) })
    const hills = area('Hills', { polygon: square(40) })
    const [valley, wider] = [20, 20.3].map((lon) => area(`Valley ${lon}`, { polygon: square(lon) }))
    const first = alert('a', { info: info({ area: [valley, hills] }) })
    await expectInForce(
      [first, update({ area: [wider, hills] })],
      ['flood Hills', 'flood Valley 20.3'],
    )
    await expectInForce([first, update({ responseType: 'AllClear', area: area('Everywhere') })], [])
  })

  it('stay warned of one matter when another ends there', () => {
    const [flood, wind] = [info(), info({ event: 'Wind Warning' })]
    const ended = info({ event: 'Wind Warning', urgency: 'Past' })
    return expectInForce(
      [
        alert('a', { info: [flood, wind] }),
        alert('flood', { minute: 1, replaces: ['a'], info: flood }),
        alert('wind', { minute: 1, replaces: ['a'], info: wind }),
        alert('end', { minute: 2, replaces: ['wind'], info: ended }),
      ],
      ['flood Lower Valley'],
    )
  })

  it('are bundled, with every code kept, when there are more than a report can hold', async () => {
    const codes = Array.from({ length: 5_001 }, (_, n) => `X=${n}`)
    const { areas } = await only(alert('a', { info: info({ area: zone('Land', codes) }) }))
    expect([areas.length, areas.flatMap((each) => each.codes).length]).toEqual([11, 5_001])
  })

  it('are made of an event that version 0.1 stored, as of the same message today', () => {
    const counties = zone('Alder; Birch', ['UGC=OKC001', 'UGC=OKC003'], { polygon: square(20) })
    const body = Buffer.from(alert('a', { info: info({ area: counties }) }))
    const { extension, options } = cap()
    const event = JSON.parse(JSON.stringify([...extension.decode(body, { options })].find(Boolean)))
    const flat = { areas: ['Alder; Birch'], geocodes: ['UGC=OKC001', 'UGC=OKC003'], shapes: [0] }
    const stored = JSON.stringify({
      ...event,
      infos: [{ ...event.infos[0], zones: undefined, ...flat }],
    })
    const generate = (given) => extension.generate(given, createContext(extension, options))
    expect(generate(JSON.parse(stored))).toEqual(generate(event))
    expect(generate(event).unitKeys).toMatchObject([{ type: 'cap', id: 'office@river.example,a' }])
  })
})

describe('what a CAP alert means', () => {
  it.each([
    ['Flash Flood Watch', 'flash-flood', 'watch'],
    ['Flash Flood Emergency', 'flash-flood', 'emergency'],
    ['Severe Thunderstorm Warning', 'thunderstorm', 'warning'],
    ['Excessive Heat Advisory', 'heat', 'advisory'],
    ['Boil water notice', 'boil-water', undefined],
    ['Police Statement', 'police', undefined],
    ['Warning', 'weather', 'warning'],
  ])('a severe "%s" is about %s', async (event, matter, level) => {
    const report = await only(alert('a', { info: info({ event }) }))
    expect([report.matter, report.level]).toEqual([matter, level])
  })

  it('a Cancel lifts, unless it says that the alert was a mistake', async () => {
    const cancel = (note) => only(alert('b', { replaces: ['a'], msgType: 'Cancel', note }))
    expect(await cancel()).toMatchObject({ lifted: true, revision: { cancelled: true } })
    expect((await cancel('This alert was sent in error.')).lifted).toBeUndefined()
  })

  it('an end is marked as assumed where none is given, or where it equals `sent`', async () => {
    const ending = async (expires) => {
      const { invalidatedAt, endAssumed } = await only(alert('a', { info: info({ expires }) }))
      return [invalidatedAt, endAssumed]
    }
    expect(await ending('2030-01-01T06:00:00Z')).toEqual(['2030-01-01T06:00:00.000Z', undefined])
    expect(await ending(undefined)).toEqual(['2030-01-02T00:00:00.000Z', true])
    expect(await ending('2030-01-01T00:00:00Z')).toEqual(['2030-01-02T00:00:00.000Z', true])
  })

  it('of copies that differ only in `expires`, the longest holds', async () => {
    const copies = [2, 3, 4].map((day) =>
      alert('a', { info: info({ expires: `2030-01-0${day}T00:00:00Z` }) }),
    )
    for (const order of orders(copies)) {
      expect((await read(order)).standing).toMatchObject([
        { invalidatedAt: '2030-01-04T00:00:00.000Z' },
      ])
    }
  })

  it('a private alert is withheld unless its scope is asked for', async () => {
    const body = alert('a', { scope: 'Private' })
    expect((await read([body])).reports).toEqual([])
    expect((await replay([[cap({ scopes: ['Private'] }), body]])).reports).toHaveLength(1)
  })

  it.each([
    ['Alert', 'Alert', 2],
    ['TOWN: Incident Number 1', 'BAY: Incident Number 2', 2],
    ['TOWN: Incident Number 1', 'TOWN: Incident Number 1', 1],
    ['i1 i2', 'i2', 1],
  ])('the incidents "%s" and "%s" make %i groups', async (one, other, count) => {
    const { groups } = await read([
      alert('a', { incidents: one }),
      alert('b', { incidents: other }),
    ])
    expect(groups).toHaveLength(count)
  })

  it('a half-hour offset is kept as the time zone', async () => {
    expect((await only(alert('a', { sent: '2030-01-01T05:30:00+05:30' }))).timeZone).toBe('+05:30')
  })
})

describe("issuers' habits", () => {
  it('MeteoAlarm is graded by colour, and green warns of nothing or lifts', async () => {
    const graded = (level, fields) => {
      const parameter = [pair('awareness_level', level), pair('awareness_type', '1; Wind')]
      return only(alert('b', { info: info({ severity: 'Minor', parameter }), ...fields }))
    }
    expect(await graded('3; Orange; Severe')).toMatchObject({
      matter: 'wind',
      areas: [{ severity: 1 }],
    })
    expect(await graded('1; green; Minor')).toMatchObject({ state: 'current', level: 'statement' })
    expect(await graded('1; green; Minor', { replaces: ['a'] })).toMatchObject({ lifted: true })
  })

  it("MetService's headline names the warning", async () => {
    const block = info({ event: 'rain', headline: 'Heavy Rain Watch' })
    expect(
      await only(alert('a', { sender: 'http://www.metservice.com', info: block })),
    ).toMatchObject({
      title: 'Heavy Rain Watch',
      matter: 'rain',
      level: 'watch',
    })
  })

  it('Canada hands an area over to another alert without an all-clear', async () => {
    const parameter = pair('layer:EC-MSC-SMC:1.1:Alert_Location_Status', 'transitioned_out')
    const report = await only(
      alert('b', { replaces: ['a'], info: info({ responseType: 'AllClear', parameter }) }),
    )
    expect([report.lifted, report.areas[0].ended]).toEqual([undefined, 'replaced'])
  })

  it.each([
    ['Potential Threat', 0.75],
    ['0.3-1 meters', 0.75],
    ['1-3 meters', 1],
    ['&gt;3.0 meters', 1.25],
  ])(
    "the PTWC's Tsunami %s has the severity %d, and is not for one country alone",
    async (words, severity) => {
      const block = info({
        event: `Tsunami ${words}`,
        severity: 'Unknown',
        area: area(' and COSTA RICA.'),
      })
      const name = 'Costa Rica and possibly other coasts'
      expect(await only(alert('PHEB-1-ev', { info: block }))).toMatchObject({
        location: name,
        areas: [{ name, severity }],
      })
    },
  )

  it("a tsunami bulletin's epicentre and forecast points are no areas", async () => {
    const block = info({
      event: 'Tsunami Warning',
      parameter: pair('EventLatLon', '50,-130 0'),
      area: [
        zone('Coast', ['UGC=AKZ001'], { circle: '50,-130 0' }),
        zone('Harbour', ['UGC=CAZ002'], { circle: '33,-118 0' }),
      ],
    })
    const { areas, geometry } = await only(alert('PAAQ-1-ev', { info: block }))
    expect([areas.map(({ name }) => name), geometry]).toEqual([['Coast'], undefined])
  })

  it("Taiwan's quake report has its magnitude, place and counties", async () => {
    const parameter = [
      pair('EventMagnitudeDescription', '芮氏規模6.4'),
      pair('EventLocationName', '範例鄉'),
      pair('LocalMaxIntensity', '3級;"臺北市"'),
      pair('LocalMaxIntensity', '5強;"花蓮縣"'),
    ]
    const block = info({ event: '地震', urgency: 'Past', parameter, area: area('最大震度5強地區') })
    const report = await only(alert('a', { info: block }), { locale: 'zh-Hant' })
    expect(report.location).toBe('範例鄉')
    expect(report.properties.slice(0, 2)).toMatchObject([
      { value: 6.4, condition: 'ML' },
      { value: '5+' },
    ])
    expect(report.areas.map(({ name, intensity }) => [name, intensity.value])).toEqual([
      ['花蓮縣', 5.25],
      ['臺北市', 3],
    ])
  })
})

describe('an event that is renamed', () => {
  const [a, b] = [zone('A', ['UGC=OKZ001']), zone('B', ['UGC=OKZ002'])]

  it.each(['Flood warning cancelled', 'All clear for flooding', 'End of flood warning'])(
    'as "%s" ends the warning in its zone',
    async (event) => {
      const ending = info({ event, responseType: 'AllClear', area: a })
      const messages = [
        alert('a', { info: info({ area: [a, b] }) }),
        alert('b', { minute: 1, replaces: ['a'], info: ending }),
      ]
      await expectInForce(messages, ['flood B'])
    },
  )

  it.each([
    ['WINDBÖEN', 'wind'],
    ['ORKANARTIGE BÖEN', 'wind'],
    ['gale-force gusts', 'wind'],
    ['GEWITTER mit ORKANBÖEN', 'gewitter-mit-orkanböen'],
  ])('by its strength, as "%s", is about %s', async (event, matter) => {
    expect((await only(alert('a', { info: info({ event }) }))).matter).toBe(matter)
  })
})
