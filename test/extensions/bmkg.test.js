import { describe, expect, it } from 'vitest'
import { bmkg } from '../../extensions/index.ts'
import {
  bmkgFelt as felt,
  bmkgLarge as large,
  bmkgList as list,
  POTENTIAL,
} from '../support/bmkg.js'
import { describeCorpus, replayCorpus } from '../support/corpus.js'
import { property, replay } from '../support/replay.js'
import { run, until } from '../support/runtime.js'
import { serve } from '../support/servers.js'

const read = (messages, options) =>
  replay(
    messages.map((message) => [bmkg(), message]),
    options,
  )
const magnitudes = (reports) => reports.map((report) => report.hypocenter.magnitude)
const outline = (reports) => reports.map(({ hazard, state }) => `${hazard} ${state}`).sort()
const second = (value) => `2029-12-31T23:57:${value}+00:00`

describe('bmkg', () => {
  it('joins what the three files say of a quake, without one revising another', async () => {
    const latest = { Infogempa: { gempa: { ...felt(), ...large() } } }
    const files = [list(large()), list(felt({ Magnitude: '5.2', DateTime: second(22) })), latest]
    const { groups, reports, standing } = await read([...files, ...files])
    expect([groups.length, reports.length, standing.length]).toEqual([1, 3, 3])
  })

  it('takes a row that is edited in place, and edited back, for revisions', async () => {
    const { reports, standing } = await read(
      ['5.4', '5.6', '5.4'].map((Magnitude) => list(large({ Magnitude }))),
    )
    expect([reports.length, ...magnitudes(standing)]).toEqual([3, 5.4])
  })

  it.each([18, 20, 22])('lets the higher row stand over a lower one at second %i', async (at) => {
    const rows = list(large(), large(), large({ DateTime: second(at), Magnitude: '5.9' }))
    const { units, reports, standing } = await read([rows, rows])
    expect([units.length, reports.length, ...magnitudes(standing)]).toEqual([1, 2, 5.4])
  })

  it('keeps quakes three seconds apart separate', async () => {
    expect((await read([list(large({ DateTime: second(23) }), large())])).groups).toHaveLength(2)
  })

  it.each([
    ['III Contoh , II - IV Teladan', 4],
    ['II Indah, III Vila, II IV Koto', 3],
    ['V-VI Contoh', 6],
    ['Indah', undefined],
    ['-', undefined],
  ])('finds the strongest shaking in "%s"', async (Dirasakan, value) => {
    const { reports } = await read([list(felt({ Dirasakan }))])
    expect(property(reports[0], 'intensity.mmi')?.value).toBe(value)
  })

  it('reads the XML files like the JSON ones', async () => {
    const row = { ...large(), Coordinates: '', Lintang: '8.11 LS', Bujur: '115.62 BT' }
    const fields = Object.entries(row).map(([name, text]) => `<${name}>${text}</${name}>`)
    const xml = await read([`<Infogempa><gempa>${fields.join('')}</gempa></Infogempa>`])
    expect(xml.reports).toEqual((await read([list(large())])).reports)
  })

  it('keeps a row with odd values, and sets aside one without a time', async () => {
    const odd = large({ Coordinates: '115.62,-8.11', Magnitude: '-', Kedalaman: '' })
    const { reports, errors } = await read([list(large({ DateTime: 'kemarin' }), odd)])
    expect(errors).toEqual(['bmkg: message: item 1: "kemarin" is not a time'])
    expect([reports[0].hypocenter, reports[0].properties[0].text]).toEqual([undefined, 'unknown'])
  })
})

describe('bmkg tsunami potential', () => {
  const [warning, none] = [list(large({ Potensi: POTENTIAL })), list(large())]

  it.each([
    ['Tidak berpotensi tsunami', 'none'],
    ['Gempa ini dirasakan untuk diteruskan pada masyarakat', undefined],
  ])('is not found in "%s"', async (Potensi, value) => {
    const { reports } = await read([list(large({ Potensi }))])
    expect(outline(reports)).toEqual(['earthquake current'])
    expect(property(reports[0], 'tsunami')?.value).toBe(value)
  })

  it('is pinned for six hours, and the quake outlives it', async () => {
    const at = async (time) => outline((await read([warning, warning], { at: time })).reports)
    expect(await at('2030-01-01T05:57:00Z')).toEqual(['earthquake current', 'tsunami ongoing'])
    expect(await at('2030-01-01T05:58:00Z')).toEqual(['earthquake current', 'tsunami expired'])
  })

  it('ends when the row is revised to deny it', async () => {
    expect(outline((await read([warning, none])).standing)).toEqual(['earthquake current'])
  })

  it.each([
    ['once', [none, warning]],
    ['again', [warning, none, warning]],
  ])('replaces a denial when it is raised %s', async (_, files) => {
    const { standing } = await read(files)
    expect(outline(standing)).toContain('tsunami ongoing')
    expect(standing.map((report) => property(report, 'tsunami')?.value)).not.toContain('none')
  })
})

describe('bmkg, live', () => {
  it('polls both lists, and a row dated next year shuts out nothing', async () => {
    let rows = [large({ DateTime: '2030-12-31T10:00:00+00:00', Magnitude: '5.0' }), large()]
    const server = await serve(({ url }) =>
      JSON.stringify(url.endsWith('/gempadirasakan.json') ? list(felt()) : list(...rows)),
    )
    const url = `${server.url}/DataMKG/TEWS/gempaterkini.json`
    const { added, wake } = await run([bmkg({ url, defaultPeriodMs: 77_000 })])
    await until(() => expect(added()).toHaveLength(3))
    await wake(77_000)
    await until(() => expect(server.requests).toHaveLength(4))
    rows = [large({ DateTime: second(50), Magnitude: '6.0' }), ...rows]
    await wake(77_000)
    await until(() => expect(magnitudes(added())).toEqual([5, 5.4, 5.4, 6]))
  })
})

describeCorpus('bmkg on captured messages', () => {
  const flores = 'gempaterkini-2021-12-14-tsunami'

  it('reads every file', async () => {
    const { errors, groups } = await replayCorpus([[bmkg(), 'bmkg']])
    expect([errors, groups.length]).toEqual([[], 44])
  })

  it.each([
    ['autogempa-2024-01-10', '2024-01-10T13:17:26', -6.83, 107.95, 6, 2.8, 3],
    ['autogempa-2021-10-13-not-felt', '2021-10-13T03:08:42', -0.14, 133.02, 10, 5.3, undefined],
    [flores, '2021-12-14T03:20:23', -7.59, 122.24, 10, 7.4, undefined],
    [flores, '2021-12-14T03:20:22', -7.59, 122.26, 12, 7.5, undefined],
    ['gempaterkini-2026-09-22', '2026-09-11T11:56:24', -7.44, 129.11, 143, 6.2, undefined],
    ['gempadirasakan-2025-12-24', '2025-12-24T05:30:34', -4.46, 102.6, 30, 4.6, 3],
  ])('has the right values for %s at %s', async (file, at, lat, lon, depthKm, magnitude, mmi) => {
    const time = `${at}.000Z`
    const { reports } = await replayCorpus([[bmkg(), `bmkg/${file}.json`]])
    const report = reports.find((each) => each.time === time)
    expect(report.hypocenter).toEqual({ catalog: 'bmkg', time, lat, lon, depthKm, magnitude })
    expect(property(report, 'intensity.mmi')?.value).toBe(mmi)
  })

  it('makes one pinned group of the four rows on the Flores Sea quake', async () => {
    const { groups } = await replayCorpus([[bmkg(), `bmkg/${flores}.json`]])
    expect(groups).toHaveLength(12)
    expect(groups.filter((group) => group.ongoing)).toMatchObject([
      { summary: { hazard: 'tsunami', magnitude: 7.4 } },
    ])
  })
})
