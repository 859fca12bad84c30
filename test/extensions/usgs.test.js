import { describe, expect, it } from 'vitest'
import { usgs } from '../../extensions/index.ts'
import { describeCorpus, replayCorpus } from '../support/corpus.js'
import { property, replay } from '../support/replay.js'
import { run, until } from '../support/runtime.js'
import { serve } from '../support/servers.js'
import { usgsFeature as feature, usgsFeed as feed } from '../support/feeds.js'

describe('usgs', () => {
  it('keeps a renamed event in one unit', async () => {
    const renamed = feature('us2', { ids: ',ak1,us2,', updated: 1893456900000, mag: 5.3 })
    const { units, standing } = await replay([
      [usgs(), feed(renamed)],
      [usgs(), feed(feature('ak1'))],
    ])
    expect(units).toHaveLength(1)
    expect(standing.map((report) => report.hypocenter.magnitude)).toEqual([5.3])
  })

  it('gives an unlocated event no place, and a blast another hazard', async () => {
    const unlocated = {
      ...feature('a', { place: null, type: 'quarry blast' }),
      geometry: { coordinates: [0, 0, 0] },
    }
    const [report] = (await replay([[usgs(), feed(unlocated)]])).reports
    expect(report).toMatchObject({ title: 'Seismic event (quarry blast)', hazard: 'seismic' })
    expect([report.hypocenter, report.geometry, report.location]).toEqual([
      undefined,
      undefined,
      undefined,
    ])
  })

  it('sets a bad feature aside by name and keeps the rest', async () => {
    const { reports, errors } = await replay([
      [usgs(), feed(feature('a'), feature('b', { time: undefined }), null), 'x.json'],
    ])
    expect(reports).toHaveLength(1)
    expect(errors).toEqual([
      'usgs: x.json: item b: properties.time: is missing',
      expect.stringContaining('item 3'),
    ])
  })

  it('learns of a deletion from the search service beside the feed, and not from absence', async () => {
    let features = [feature('a')]
    const deleted = feature('a', { status: 'deleted', updated: 1893457000000 })
    const server = await serve(({ url }) =>
      JSON.stringify(
        url.startsWith('/fdsnws') ? feed(deleted, feature('other')) : feed(...features),
      ),
    )
    const url = `${server.url}/earthquakes/feed/v1.0/summary/4.5_day.geojson`
    const { runtime, added, wake } = await run([usgs({ url, defaultPeriodMs: 77_000 })])
    await until(() => expect(added()).toHaveLength(1))
    features = []
    await wake(77_000)
    await until(() => expect(server.requests).toHaveLength(2))
    expect(runtime.snapshot().groups[0].summary.cancelled).toBeUndefined()
    for (let poll = 0; poll < 3; poll++) await wake(77_000)
    await until(() =>
      expect(added().map((report) => report.predicate)).toEqual([undefined, 'has been deleted']),
    )
    expect(server.requests.find((request) => request.url.startsWith('/fdsnws')).url).toContain(
      'minmagnitude=4.45',
    )
  })
})

describeCorpus('usgs on captured messages', () => {
  const weeks = [
    'usgs/summary/all_week-2021-07-20T1423.geojson',
    'usgs/summary/all_week-2021-07-22T2039.geojson',
  ]

  it('reads every file', async () => {
    const { errors, reports } = await replayCorpus([[usgs(), 'usgs']])
    expect(errors).toEqual([])
    expect(reports.length).toBeGreaterThan(4438)
  })

  it('makes 4,438 units of the two weeks, the same in either order', async () => {
    const outcomes = []
    for (const order of [weeks, weeks.toReversed()]) {
      const { units, standing } = await replayCorpus(order.map((file) => [usgs(), file]))
      expect(units).toHaveLength(4438)
      expect(
        units.filter(
          (unit) => unit.reports.filter((report) => report.state !== 'covered').length !== 1,
        ),
      ).toEqual([])
      outcomes.push(standing.map((report) => report.id).sort((a, b) => a.localeCompare(b)))
    }
    expect(outcomes[0]).toEqual(outcomes[1])
  })

  it.each([
    [
      'summary/all_hour-2017-12-03',
      8,
      'nc72934355',
      '2017-12-03T23:13:10.490Z',
      40.3699989,
      -122.1271667,
      7.93,
      1.93,
      'md',
      '2017-12-03T23:14:49.220Z',
    ],
    [
      'summary/all_week-2021-07-20T1423',
      3098,
      'us7000enmc',
      '2021-07-20T05:12:50.600Z',
      36.8392,
      -117.4342,
      10,
      2.9,
      'ml',
      '2021-07-20T13:46:26.960Z',
    ],
    [
      'summary/all_week-2021-07-22T2039',
      3280,
      'ci39746767',
      '2021-07-20T05:12:50.460Z',
      36.8405,
      -117.4283333,
      1.31,
      2.84,
      'ml',
      '2021-07-20T15:50:17.729Z',
    ],
    [
      'query/null-magnitude',
      3,
      'nc72955525',
      '2018-01-18T05:56:17.200Z',
      38.7758333,
      -122.7026667,
      2.69,
      undefined,
      undefined,
      '2018-01-19T11:47:02.188Z',
    ],
    [
      'detail/us2000ar20-later',
      1,
      'us2000ar20',
      '2017-09-19T18:14:38.090Z',
      18.5499,
      -98.4887,
      48,
      7.1,
      'mww',
      '2021-10-20T13:01:10.975Z',
    ],
    [
      'detail/ci3144585-many-ids',
      1,
      'ci3144585',
      '1994-01-17T12:30:55.390Z',
      34.213,
      -118.537,
      18.202,
      6.7,
      'mw',
      '2020-08-14T10:25:16.254Z',
    ],
    [
      'detail/aka2026lulrhk-deleted',
      1,
      'aka2026lulrhk',
      '2026-06-15T22:01:08.785Z',
      58.524,
      -154.351,
      2.8,
      0.6,
      undefined,
      '2026-06-17T22:29:56.051Z',
    ],
  ])(
    'has the right values for %s',
    async (file, count, id, time, lat, lon, depthKm, magnitude, type, issuedAt) => {
      const { reports } = await replayCorpus([[usgs(), `usgs/${file}.geojson`]])
      const report = reports.find((each) => each.unitKeys[0].id === id)
      expect(reports).toHaveLength(count)
      expect(report.hypocenter).toEqual({ catalog: 'usgs', time, lat, lon, depthKm, magnitude })
      expect([report.issuedAt, property(report, 'magnitude').condition]).toEqual([issuedAt, type])
      expect(report.revision?.cancelled).toBe(file.endsWith('deleted') || undefined)
    },
  )

  it('takes an empty feed for no news', async () => {
    expect(await replayCorpus([[usgs(), 'usgs/summary/empty-2018-06-21.geojson']])).toMatchObject({
      reports: [],
      errors: [],
    })
  })
})
