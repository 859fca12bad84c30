import { describe, expect, it } from 'vitest'
import { geonet } from '../../extensions/index.ts'
import { describeCorpus, replayCorpus } from '../support/corpus.js'
import {
  geonetList as list,
  geonetQuake as quake,
  geonetVolcano as volcano,
} from '../support/geonet.js'
import { property, replay } from '../support/replay.js'
import { run, until } from '../support/runtime.js'
import { serve } from '../support/servers.js'

const read = (...messages) => replay(messages.map((message) => [geonet(), message]))

describe('geonet quakes', () => {
  it('takes a change in the list for a revision, and the same entry for none', async () => {
    const first = list(quake('a', { quality: 'automatic', magnitude: 5 }))
    const { reports, standing } = await read(first, first, list(quake('a')))
    expect(reports.map((report) => report.accuracy)).toEqual(
      expect.arrayContaining([-1, undefined]),
    )
    expect(reports).toHaveLength(2)
    expect(standing).toMatchObject([
      { hypocenter: { magnitude: 4.6321 }, timeZone: 'Pacific/Auckland' },
    ])
    expect(property(standing[0], 'intensity.mmi').text).toBe('IV')
  })

  it('cancels a deleted quake, and brings it back if it is restored', async () => {
    const [live, deleted] = [list(quake('a')), list(quake('a', { quality: 'deleted' }))]
    expect((await read(live, deleted)).standing).toMatchObject([
      { predicate: 'has been deleted', revision: { cancelled: true } },
    ])
    expect((await read(live, deleted, live)).standing.map((r) => r.revision)).toEqual([undefined])
  })

  it('orders a history by its own times, whichever way it is listed', async () => {
    const versions = [
      quake('a', { modificationTime: '2030-01-01T00:09:00Z', magnitude: 4 }),
      quake('a', { modificationTime: '2030-01-01T00:01:00Z', magnitude: 5 }),
    ]
    for (const order of [versions, versions.toReversed()]) {
      expect((await read(list(...order))).standing).toMatchObject([
        { hypocenter: { magnitude: 4 } },
      ])
    }
  })

  it('reads numbers as strings, new words, gaps and a longitude past 180', async () => {
    const odd = { magnitude: '3.5', depth: null, mmi: -1, quality: 'new', locality: undefined }
    const { reports, errors } = await read(list(quake('a', odd, [181.5, -30])))
    expect(errors).toEqual([])
    expect(reports[0].hypocenter).toMatchObject({ lon: -178.5, magnitude: 3.5, depthKm: undefined })
    expect(property(reports[0], 'intensity.mmi')).toBeUndefined()
  })

  it('leaves the naming of a distant quake to others', async () => {
    const { reports } = await read(list(quake('a', { locality: '4000 km north of Sampletown' })))
    expect(reports).toMatchObject([{ locationSpecificity: 0, accuracy: -1 }])
  })

  it('sets a bad feature aside by name and keeps the rest', async () => {
    const { reports, errors } = await read(
      list(quake('a', { time: undefined }), quake('b'), volcano('v', 'high')),
    )
    expect(reports).toHaveLength(1)
    expect(errors).toEqual([
      'geonet: message: item a: time: is missing',
      'geonet: message: item v: level: must be a number, 0 or more',
    ])
  })
})

describe('geonet volcanoes', () => {
  it('pins a level above 0 until it changes, and counts 1, 2, 1 as three revisions', async () => {
    const levels = [1, 2, 1].map((level) => list(volcano('v', level)))
    const { reports, standing } = await read(...levels)
    expect(reports).toHaveLength(3)
    expect(standing).toMatchObject([{ state: 'ongoing', properties: [{ value: 1 }] }])
    expect((await read(...levels, list(volcano('v', 0)))).standing).toMatchObject([
      { state: 'current', properties: [{ value: 0, text: '0', severity: 0 }] },
    ])
  })

  it('words the aviation colour for the reader, and keeps one that it does not know', async () => {
    const table = list(volcano('a', 2, { acc: 'Orange' }), volcano('b', 2, { acc: 'Unassigned' }))
    const { reports } = await replay([[geonet(), table]], { locale: 'ja' })
    expect(reports.map((report) => report.properties[1].text).sort()).toEqual(['Unassigned', '橙'])
  })
})

describe('geonet, live', () => {
  it('polls both lists in version 2, and tells only what has changed', async () => {
    let level = 1
    const server = await serve(({ url }) =>
      JSON.stringify(list(url === '/volcano/val' ? volcano('v', level) : quake('a'))),
    )
    const source = geonet({ url: `${server.url}/quake?MMI=3`, defaultPeriodMs: 77_000 })
    const { added, wake } = await run([source])
    await until(() => expect(added()).toHaveLength(2))
    level = 3
    await wake(77_000)
    await until(() => expect(added().map((r) => r.properties[0].value)).toEqual([4.6321, 1, 3]))
    expect(new Set(server.requests.map(({ headers }) => headers.accept))).toEqual(
      new Set(['application/vnd.geo+json;version=2']),
    )
  })

  it.each([
    ['/saved.json', {}],
    ['/quake?MMI=3', { volcanoes: false }],
  ])('asks for nothing but %s with %j', async (path, options) => {
    const server = await serve(() => JSON.stringify(list(quake('a'))))
    const { wake } = await run([
      geonet({ url: server.url + path, defaultPeriodMs: 77_000, ...options }),
    ])
    await wake(77_000)
    expect(new Set(server.requests.map(({ url }) => url))).toEqual(new Set([path]))
  })
})

describeCorpus('geonet on captured messages', () => {
  const file = (name) => replayCorpus([[geonet(), `geonet/${name}.json`]])
  const hypocenter = (time, lat, lon, depthKm, magnitude) => ({
    catalog: 'geonet',
    time,
    lat,
    lon,
    depthKm,
    magnitude,
  })

  it('refuses only a quake without a time, and the other service', async () => {
    expect((await replayCorpus([[geonet(), 'geonet']])).errors).toEqual([
      expect.stringMatching(/missing-time.json: item 2019p333333: time: is missing/),
      expect.stringMatching(/quakesearch-2023.geojson: .*Quake Search/),
    ])
  })

  it('has the right values for the list', async () => {
    const { units, reports } = await file('quake-2018-06')
    const find = (id) => reports.find((report) => report.unitKeys[0].id === id)
    expect(units).toHaveLength(100)
    expect(reports.filter((report) => report.revision?.cancelled)).toHaveLength(15)
    expect(reports.filter((report) => report.accuracy < 0)).toHaveLength(12)
    expect(find('2018p408339').hypocenter).toEqual(
      hypocenter('2018-06-01T02:03:03.119Z', -40.08604129, 176.5088008, 5.234375, 2.647462365),
    )
    expect(property(find('2018p408339'), 'intensity.mmi').value).toBe(3)
    expect(find('2018p395083')).toMatchObject({
      revision: { cancelled: true },
      hypocenter: hypocenter('2018-05-27T04:20:18.091Z', -37.56423187, 178.4594727, 0, 3.274608129),
    })
  })

  it('has the right values for the history', async () => {
    const { units, reports, standing } = await file('history-2026p685142')
    expect([units.length, reports.length]).toEqual([1, 29])
    expect(standing).toMatchObject([
      {
        issuedAt: '2026-09-11T12:27:40.423Z',
        hypocenter: hypocenter(
          '2026-09-11T11:56:23.000Z',
          -7.286,
          128.938,
          111.8,
          5.81358031408602,
        ),
      },
    ])
    expect(reports.find((r) => r.issuedAt === '2026-09-11T12:07:02.655Z').hypocenter).toEqual(
      hypocenter(
        '2026-09-11T12:03:59.661Z',
        -39.095302582,
        170.336547852,
        624.3995971679688,
        3.5157061606958067,
      ),
    )
  })

  it.each([
    ['made-up-val', { volcano1: [0], volcano2: [0], volcano3: [1] }],
    [
      'made-up-val-with-acc',
      { whiteisland: [2, 'yellow'], ruapehu: [1, 'green'], taupo: [0, 'green'] },
    ],
    ['made-up-empty', {}],
  ])('has the right levels for %s', async (name, levels) => {
    const { reports } = await file(name)
    const found = reports.map((r) => [r.unitKeys[0].id, r.properties.map(({ value }) => value)])
    expect(Object.fromEntries(found)).toEqual(levels)
  })
})
