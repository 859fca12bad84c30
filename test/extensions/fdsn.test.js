import { describe, expect, it } from 'vitest'
import { emsc, fdsn, usgs } from '../../extensions/index.ts'
import {
  fdsnRow as row,
  fdsnText as text,
  quakeMl,
  quakeMlEvent as event,
} from '../support/fdsn.js'
import { emscMessage, usgsFeature, usgsFeed } from '../support/feeds.js'
import { property, replay } from '../support/replay.js'
import { run, until } from '../support/runtime.js'
import { serve } from '../support/servers.js'

const read = (...bodies) => replay(bodies.map((body) => [fdsn(), body]))
const ID = 'smi:lab.example/event/1'
const HYPOCENTRE = {
  catalog: 'fdsn:lab',
  time: '2029-12-31T23:59:02.250Z',
  lat: 38.25,
  lon: 142.45,
  depthKm: 31,
  magnitude: 5.3,
}

describe('fdsn QuakeML', () => {
  it('takes the preferred origin and magnitude, with depth in metres and a bare time in UTC', async () => {
    const more = `<origin publicID="old"><time><value>2001-01-01T00:00:00Z</value></time></origin>
      <magnitude publicID="weak"><mag><value>1</value></mag></magnitude>`
    const { reports } = await read(quakeMl(event(ID, { more })))
    expect(reports).toMatchObject([{ authority: 'LAB', hypocenter: HYPOCENTRE }])
  })

  it("orders revisions by the origin's time when the event's stays the same", async () => {
    const later = quakeMl(event(ID, { mag: 5.6, created: '2030-01-01T00:09:00' }))
    for (const order of [
      [later, quakeMl(event(ID))],
      [quakeMl(event(ID)), later],
    ]) {
      expect((await read(...order)).standing).toMatchObject([{ hypocenter: { magnitude: 5.6 } }])
    }
  })

  it('takes "not existing" for a deletion, though it has lost its origin', async () => {
    const gone = event(ID, { type: 'not existing' }).replace(/<origin .*<\/origin>/s, '')
    const { standing } = await read(quakeMl(gone), quakeMl(event(ID)))
    expect(standing).toMatchObject([{ title: 'Earthquake', predicate: 'has been deleted' }])
  })

  it.each([
    ['null', 'Earthquake'],
    ['quarry_blast', 'Seismic event (quarry blast)'],
  ])('titles the type %s', async (type, title) => {
    expect((await read(quakeMl(event(ID, { type })))).reports[0].title).toBe(title)
  })

  it('sets a bad event aside by name and keeps the rest', async () => {
    const { reports, errors } = await read(quakeMl(event('smi:x/2', { lat: 95 }), event(ID)))
    expect(reports).toHaveLength(1)
    expect(errors).toEqual(['fdsn: message: event smi:x/2: the latitude "95" is out of range'])
  })

  it('reads the same when re-indented or in a declared legacy encoding', async () => {
    const clean = quakeMl(event(ID)).replace('Off the coast', 'Île de Ré')
    const { reports } = await read(clean)
    expect(reports[0].location).toBe('Île de Ré')
    for (const body of [
      clean.replace(/>([^<\s][^<]*)</g, '>\r\n\t$1\r\n<').replace('de Ré', 'de\n    Ré'),
      Buffer.from(clean.replace('UTF-8', 'ISO-8859-1'), 'latin1'),
      Buffer.from(`\uFEFF${clean}`, 'utf16le'),
    ]) {
      expect((await read(body)).reports).toEqual(reports)
    }
  })

  it('lets the event loop turn all through 4 MB', async () => {
    const more =
      '<pick publicID="p"><time><value>2030-01-01T00:00:00Z</value></time></pick>'.repeat(130)
    const body = Buffer.from(
      quakeMl(...Array.from({ length: 400 }, (_, n) => event(`${ID}${n}`, { more }))),
    )
    const steps = [...fdsn.extension.decode(body, {})]
    expect(body.length).toBeGreaterThan(4_000_000)
    expect(steps.filter(Boolean)).toHaveLength(400)
    expect(body.length / steps.filter((step) => step === undefined).length).toBeLessThan(20_000)
  })
})

describe('fdsn text', () => {
  it('reads the same with columns in another case or order, and as people save it', async () => {
    const clean = text(row('a'))
    const { reports } = await read(clean)
    expect(reports).toMatchObject([{ hypocenter: HYPOCENTRE }])
    for (const body of [
      text(Object.fromEntries(Object.entries(row('a')).reverse())),
      clean.replace(/.*/, (header) => header.toUpperCase().slice(1)),
      `\uFEFFMy quakes\r\n\r\n${clean.replaceAll('|', ' | ').replaceAll('\n', '\r\n\r\n')}# 1 event`,
      clean.replace('Longitude', 'Longtitude').replace('MagType', 'MagnitudeType'),
      Buffer.from(`\uFEFF${clean}`, 'utf16le'),
    ]) {
      expect(await read(body)).toMatchObject({ reports, errors: [] })
    }
  })

  it('keeps unknown apart from zero, and believes nothing of an origin that is all zeros', async () => {
    const {
      reports: [report],
    } = await read(text(row('a', { Magnitude: '--', 'Depth/km': '0.0', Longitude: 190.1 })))
    expect(property(report, 'magnitude').text).toBe('unknown')
    expect(report.hypocenter).toMatchObject({ depthKm: 0, lon: -169.9 })
    const zeros = {
      Time: '2099-01-01T00:00:00',
      Latitude: 0,
      Longitude: 0,
      'Depth/km': 0,
      Magnitude: 0,
    }
    const { at, reports } = await read(text(row('a'), row('b', zeros)))
    expect([at, reports.filter((each) => !each.hypocenter).length]).toEqual([HYPOCENTRE.time, 1])
  })

  it('names the line and the cause of each bad row', async () => {
    const { reports, errors } = await read(
      `${text(row('a', { Magnitude: 'big' }), row('b'))}c|2030-01-01T00:00:00|38.`,
    )
    expect(reports).toHaveLength(1)
    expect(errors).toEqual([
      'fdsn: message: line 2: the magnitude "big" is not a number',
      'fdsn: message: line 4: the row has 3 columns, and the header 14',
    ])
  })

  it.each([
    ['{"features":[]}', 'this is JSON'],
    ['<feed/>', 'its root is <feed>'],
    ['Error 500', 'neither QuakeML nor FDSN text'],
    [text(row('Total', { Time: '' })), 'line 2: the Time is missing'],
    ['#EventID|Time|Latitude', 'no column for longitude'],
    [quakeMl(event(ID)).slice(0, -40), 'not valid XML'],
  ])('refuses %.20s with the cause', async (body, cause) => {
    expect(await read(body)).toMatchObject({
      reports: [],
      errors: [expect.stringContaining(cause)],
    })
  })
})

describe('fdsn catalogs', () => {
  it("joins two agencies' files, though both carry GFZ's prefix", async () => {
    const prefix = 'smi:org.gfz-potsdam.de/geofon/'
    const { groups, reports } = await read(
      quakeMl(event(`${prefix}gfz2029zzzz`)),
      quakeMl(event(`${prefix}lab2029zzzz`)),
    )
    expect(groups).toHaveLength(1)
    expect(reports.map((report) => report.authority).sort()).toEqual(['GFZ', 'LAB'])
  })

  it('gives an event one unit in QuakeML and in text', async () => {
    const { units } = await read(
      quakeMl(event('smi:org.gfz-potsdam.de/geofon/gfz2029zzzz')),
      text(row('gfz2029zzzz')),
    )
    expect(units).toHaveLength(1)
  })

  it.each([
    [
      ['1001', 'AAA', '7'],
      ['1002', 'BBB', '8'],
    ],
    [
      ['us1000abcd', 'us', 'us1000abcd'],
      ['ak029abc', 'ak', 'ak029abc'],
    ],
  ])('keeps apart two events of a list that credits each to another network', async (...rows) => {
    const body = text(
      ...rows.map(([id, by, ContributorID]) =>
        row(id, { Catalog: by, Contributor: by, ContributorID }),
      ),
    )
    expect((await read(body)).groups).toHaveLength(2)
  })

  it('joins the same events from the sources usgs and emsc', async () => {
    const { groups, units } = await replay([
      [usgs(), usgsFeed(usgsFeature('us1'))],
      [emsc(), emscMessage('20291231_0000001')],
      [fdsn({ preset: 'usgs' }), text(row('us1'))],
      [fdsn({ preset: 'emsc' }), text(row('20291231_0000001'))],
    ])
    expect([groups.length, units.length]).toEqual([1, 4])
  })
})

describe('fdsn on loopback', () => {
  it('asks for a window, takes no match for a good poll, and sees a value go 1, 2, 1', async () => {
    const answers = [
      { status: 204 },
      '',
      ...[5.3, 5.3, 5.4, 5.3].map((Magnitude) => text(row('a', { Magnitude }))),
    ]
    const server = await serve(() => answers.shift())
    const url = `${server.url}/fdsnws/event/1/query?nodata=404`
    const { added, wake, errors, runtime } = await run([
      fdsn({
        preset: 'gfz',
        url,
        minMagnitude: 4,
        query: { maxdepth: 50 },
        defaultPeriodMs: 77_000,
      }),
    ])
    for (let poll = 0; poll < 5; poll++) await wake(77_000)
    await until(() =>
      expect(added().map((report) => report.hypocenter.magnitude)).toEqual([5.3, 5.4, 5.3]),
    )
    expect(runtime.snapshot().groups[0].summary).toMatchObject({ authority: 'GFZ', magnitude: 5.3 })
    expect(errors).toEqual([])
    expect(decodeURIComponent(server.requests[0].url)).toBe(
      '/fdsnws/event/1/query?format=text&minmagnitude=4&maxdepth=50&starttime=2029-12-31T00:00:00',
    )
  })

  it('fetches any other URL as it is', async () => {
    const server = await serve(() => quakeMl(event(ID)))
    const { added } = await run([fdsn({ url: `${server.url}/saved.xml` })])
    await until(() => expect(added()).toHaveLength(1))
    expect(server.requests[0].url).toBe('/saved.xml')
  })

  it('says what it needs when it has neither URL nor preset', () => {
    expect(() => fdsn.extension.worker({})).toThrow('needs a url, or a preset: emsc, ethz')
  })
})
