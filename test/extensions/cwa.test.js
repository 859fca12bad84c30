import { describe, expect, it } from 'vitest'
import { cwa } from '../../extensions/index.ts'
import { describeCorpus, replayCorpus } from '../support/corpus.js'
import {
  cwaBulletin as bulletin,
  cwaBulletins as bulletins,
  cwaQuake as quake,
  cwaQuakes as quakes,
} from '../support/cwa.js'
import { property, replay } from '../support/replay.js'

const read = (messages, options) =>
  replay(
    messages.map((message) => [cwa(), message]),
    options,
  )
const outline = (reports) => reports.map((r) => `${r.revision?.serial} ${r.state}`).sort()

describe('cwa earthquakes', () => {
  it.each(['2030-01-01 07:50:10', '2030-01-01T07:50:10+08:00'])(
    'reads %s as Taiwan time',
    async (OriginTime) => {
      const { reports } = await read([quakes(quake(119001, { OriginTime }))])
      expect(reports).toMatchObject([
        { time: '2029-12-31T23:50:10.000Z', location: '範例縣近海', state: 'current' },
      ])
      expect(reports[0].properties.map(({ value }) => value)).toEqual([6.9, 15.5, '5+'])
    },
  )

  it.each([
    [119001, 119002],
    [119000, 119000],
  ])('keeps %i and %i apart, though seconds apart at one place', async (first, next) => {
    const later = quake(next, { OriginTime: '2030-01-01 07:50:15' })
    expect((await read([quakes(later, quake(first))])).groups).toHaveLength(2)
  })

  it('joins a quake that is in both datasets, and its tsunami bulletins', async () => {
    const files = [quakes(quake(119001)), quakes(quake(119000)), bulletins(bulletin('warning', 1))]
    const { groups, standing } = await read([...files, ...files])
    expect([groups.length, standing.length]).toEqual([1, 3])
  })

  it('names what is wrong with an item or an answer', async () => {
    const { reports, errors } = await read([
      quakes(quake(119001, { OriginTime: 'soon' }), quake(119002)),
      { success: 'false' },
      { records: { Station: [] } },
    ])
    expect(reports).toHaveLength(1)
    expect(errors).toEqual([
      'cwa: message: item 1: EarthquakeInfo.OriginTime: "soon" is not a time',
      expect.stringContaining('refused the request'),
      expect.stringContaining('not CWA data'),
    ])
  })
})

describe('cwa tsunami bulletins', () => {
  it.each([
    ['message warning', ['2 ongoing']],
    ['warning message', ['2 current']],
    ['warning observation observation', ['1 ongoing', '3 current']],
    ['warning observation lifting', ['3 current']],
    ['warning lifting observation', ['2 current', '3 current']],
    ['warning observation lifting warning', ['4 ongoing']],
  ])('after %s leaves %j, in either order', async (kinds, expected) => {
    const all = kinds.split(' ').map((kind, index) => bulletin(kind, index + 1))
    for (const order of [all, all.toReversed()]) {
      const { units, standing } = await read([bulletins(...order)])
      expect([units.length, outline(standing)]).toEqual([1, expected])
    }
  })

  it('lifts a warning even when the lifting has no number', async () => {
    const lifting = bulletin('lifting', 2, { ReportNo: null })
    expect((await read([bulletins(lifting, bulletin('warning', 1))])).standing).toMatchObject([
      { lifted: true, predicate: 'has been lifted', state: 'current' },
    ])
  })

  it.each(['TsunamiWave', 'ValidTime', 'IssueTime', 'EarthquakeInfo', 'ReportType', 'ReportNo'])(
    'pins a warning whose %s is odd, and lets it run out',
    async (field) => {
      const message = bulletins(bulletin('warning', 1, { [field]: [null] }))
      const stateAt = async (at) => (await read([message], { at })).reports[0].state
      expect(await stateAt('2030-01-01T07:51:00Z')).toBe('ongoing')
      expect(await stateAt('2030-01-01T07:52:00Z')).toBe('expired')
    },
  )

  it('pins a warning that brings observations along with its forecasts', async () => {
    const TsunamiWave = { WarningArea: [{}], TsuStation: [{}] }
    const { reports } = await read([bulletins(bulletin('warning', 1, { TsunamiWave }))])
    expect(outline(reports)).toEqual(['1 ongoing'])
  })

  it.each([
    [['小於0.3公尺'], 0.3, 'below 0.3 m'],
    [['小於0.3公尺', '０．３至１公尺', '45公分'], 1, '0.3–1 m'],
    [['1至3公尺', '大於3公尺'], 3, 'above 3 m'],
    [['微弱'], null, '微弱'],
  ])('shows the highest of %j', async (heights, value, text) => {
    const TsunamiWave = { WarningArea: heights.map((WaveHeight) => ({ WaveHeight })) }
    const { reports } = await read([bulletins(bulletin('warning', 1, { TsunamiWave }))])
    expect(property(reports[0], 'tsunami.forecast')).toMatchObject({ value, text })
  })

  it('brings a longitude past 180 round', async () => {
    const { EarthquakeInfo } = quake(0, {
      Epicenter: { EpicenterLatitude: -20, EpicenterLongitude: 289.3 },
    })
    const { reports } = await read([bulletins(bulletin('message', 1, { EarthquakeInfo }))])
    expect(reports[0].geometry.coordinates).toEqual([-70.7, -20])
  })
})

describe('cwa areas', () => {
  const only = async (message, options) => (await read([message], options)).reports[0]
  const warning = (...WarningArea) =>
    bulletins(bulletin('warning', 1, { TsunamiWave: { WarningArea } }))

  it('gives each county once, with its highest intensity', async () => {
    const ShakingArea = [
      { CountyName: '花蓮縣', AreaIntensity: '5弱' },
      { CountyName: '台北市、花蓮縣', AreaIntensity: '2級' },
    ]
    const { areas } = await only(quakes({ ...quake(119001), Intensity: { ShakingArea } }))
    expect(areas.toSorted((a, b) => b.severity - a.severity)).toMatchObject([
      { name: 'Hualien', codes: ['cwa.county:HUA'], intensity: { scale: 'cwa', value: 4.75 } },
      { name: 'Taipei', codes: ['cwa.county:TPE'], intensity: { basis: 'observed', value: 2 } },
    ])
  })

  it('gives each warned zone its height and severity', async () => {
    const { areas, level } = await only(
      warning(
        { AreaName: '東南沿海地區', WaveHeight: '大於3公尺' },
        { AreaName: '北部沿海地區', WaveHeight: '1至3公尺' },
      ),
    )
    expect(level).toBe('warning')
    expect(areas).toMatchObject([
      { codes: ['cwa.coast:southeast'], severity: 1.25, properties: [{ text: 'above 3 m' }] },
      { codes: ['cwa.coast:north'], severity: 1 },
    ])
  })

  it('takes a warning for no zone, or an unknown one, to be for all six', async () => {
    for (const message of [warning(), warning({ AreaName: '範例沿海' })]) {
      expect((await only(message)).areas[0].codes).toHaveLength(6)
    }
  })

  it('calls a message a statement, and answers Taiwan in its own script', async () => {
    expect((await only(bulletins(bulletin('message', 1)))).level).toBe('statement')
    const report = await only(warning(), { locale: 'zh-TW' })
    expect(report).toMatchObject({ title: '海嘯警報', locale: 'zh-Hant' })
    expect(property(report, 'magnitude').label).toBe('規模')
  })
})

describeCorpus('cwa on captured messages', () => {
  const file = (path, options) => replayCorpus([[cwa(), `cwa/${path}`]], options)
  const significant = 'E-A0015-001/2024-12-08.json'
  const kamchatka = 'E-A0014-001/2025-07-30-kamchatka'

  it('reads every file', async () => {
    const { errors, reports, groups } = await file('')
    expect([errors, reports.length, groups.length]).toEqual([[], 36, 35])
  })

  it('keeps 113501 and 113502 apart', async () => {
    const { groups } = await file(significant)
    const ids = groups.map(({ units }) => units.map((unit) => unit.reports[0].unitKeys[0].id))
    expect(ids).toEqual(expect.arrayContaining([['113501'], ['113502']]))
  })

  it.each([
    [significant, '2024-12-07T19:44:49', 23.88, 121.61, 10, 4.4, '4'],
    [significant, '2024-11-22T14:23:18', 23.19, 120.21, 10.9, 4.4, '4'],
    [significant, '2024-11-22T14:23:00', 23.2, 120.22, 11, 4.6, '4'],
    [significant, '2024-11-22T12:40:18', 23.2, 120.18, 7.7, 5.4, '5-'],
    ['E-A0016-001', '2025-06-04T19:06:42', 24.05, 121.72, 26.4, 3.8, '2'],
    ['E-A0016-001', '2026-08-28T02:20:56', 22.03, 120.38, 50.7, 4.4, '2'],
    [`${kamchatka}/01_report-4-warning.json`, '2025-07-29T23:25:00', 52.2, 160, 74, 8.7, undefined],
    [`${kamchatka}/02_report-5-lifted.json`, '2025-07-29T23:25:00', 52.2, 160, 74, 8.8, undefined],
    ['E-A0014-001', '2026-07-28T07:28:00', 32.6, 130.7, 10, 7.1, undefined],
  ])('has the right values for %s at %s', async (path, at, lat, lon, depthKm, magnitude, step) => {
    const report = (await file(path)).reports.find(({ time }) => time === `${at}.000Z`)
    expect(report.hypocenter).toMatchObject({ lat, lon, depthKm, magnitude })
    expect(property(report, 'intensity.cwa')?.value).toBe(step)
  })

  it('pins the Kamchatka warning until it is lifted', async () => {
    expect((await file(kamchatka, { at: '2025-07-30T09:00:00Z' })).standing).toMatchObject([
      {
        state: 'ongoing',
        revision: { serial: 4 },
        issuedAt: '2025-07-30T03:40:00.000Z',
        invalidatedAt: '2025-07-30T11:40:00.000Z',
      },
    ])
    const { standing } = await file(kamchatka)
    expect(standing).toMatchObject([
      {
        state: 'current',
        lifted: true,
        revision: { serial: 5 },
        issuedAt: '2025-07-30T09:10:00.000Z',
      },
    ])
    expect(property(standing[0], 'tsunami.observed').value).toBe(0.07)
  })

  it('does not pin a mere message', async () => {
    const { reports } = await file('E-A0014-001/2026-07-28-kyushu-message.json')
    expect(outline(reports)).toEqual(['2 current'])
  })
})
