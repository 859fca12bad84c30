import { expect, test } from 'vitest'
import { jma } from '../../extensions/index.ts'
import { corpusFiles, describeCorpus, replayCorpus } from '../support/corpus.js'
import { property } from '../support/replay.js'

const NOTO = 'real/2024-01-01-noto'

/** Replays the files whose paths begin so. */
const replayJma = (prefix, options) =>
  replayCorpus(
    corpusFiles('jma')
      .filter((file) => file.startsWith(`jma/${prefix}`))
      .map((file) => [jma(), file]),
    options,
  )
const statesOf = ({ reports }, type) =>
  reports.filter((report) => report.unitKeys[0].data.type === type).map((report) => report.state)
const pinned = ({ reports }) => reports.filter((report) => report.state === 'ongoing')

describeCorpus('jma', () => {
  test.each(['en', 'ja', 'zh-Hans', 'zh-Hant'])('every message is read, in %s', async (locale) => {
    const { errors, reports } = await replayJma('', { locale })
    expect(errors).toEqual([])
    expect(reports).toHaveLength(corpusFiles('jma').length - corpusFiles('jma/feeds').length)
    expect(reports.filter((report) => report.hazard === 'other')).toEqual([])
  })

  test('Noto is one group, with the refined hypocentre', async () => {
    const { groups } = await replayJma(NOTO)
    expect(groups).toHaveLength(1)
    expect(groups[0].summary).toMatchObject({ magnitude: 7.6, hypocenter: { depthKm: 16 } })
  })

  test("Noto's warning is pinned that evening, and nothing is two days later", async () => {
    const evening = await replayJma(NOTO, { at: '2024-01-01T10:00Z' })
    expect(statesOf(evening, 'VXSE51')).toEqual(['covered'])
    expect(pinned(evening)).toMatchObject([{ title: 'Major tsunami warning', openEnded: true }])
    expect(pinned(await replayJma(NOTO, { at: '2024-01-03T00:00Z' }))).toEqual([])
  })

  test('a later telegram with an older magnitude does not lower it', async () => {
    const { groups } = await replayJma(NOTO, { at: '2024-01-01T07:24Z' })
    expect(groups[0].summary.magnitude).toBe(7.6)
  })

  // prettier-ignore
  test.each([
    [`${NOTO}/01`, '2024-01-01T07:13:41', undefined, [], '6+', undefined],
    [`${NOTO}/04`, '2024-01-01T07:24:29', '2024-01-01T07:10:00', [37.5, 137.2, 0, 7.6], '7', 2],
    [`${NOTO}/06`, '2024-01-01T12:30:19', '2024-01-01T07:10:00', [37.495, 137.27, 16, 7.6], undefined, undefined],
    [`${NOTO}/07`, '2024-01-02T01:00:11', '2024-01-01T07:10:00', [37.5, 137.3, 20, 7.6], undefined, undefined],
    ['real/2021-02-18-okinawa-office-switch/03', '2021-02-17T16:50:40', '2021-02-17T16:46:00', [27.4, 128.6, 40, 4], '3', 1],
    ['real/2023-04-10-sheveluch-eruption/05', '2023-04-10T20:00:42', '2023-04-10T13:10:00', [56.7, 161.4], undefined, 5],
    ['samples/2011-03-11-tohoku/02', '2011-03-11T05:49:59', '2011-03-11T05:46:00', [38, 142.9, 10], undefined, undefined],
    ['samples/2024-04-17-bungo-eew/24', '2024-04-17T14:15:10', '2024-04-17T14:14:47', [33.2, 132.4, 40, 6.6], '6-', 17],
    ['samples/2024-04-17-bungo-eew/43', '2024-04-17T14:17:00', undefined, [], undefined, 32],
  ])('%s has the right values', async (file, sent, time, [lat, lon, depthKm, magnitude], intensity, serial) => {
    const [report] = (await replayJma(file)).reports
    expect(report.issuedAt).toBe(`${sent}.000Z`)
    expect(report.hypocenter).toEqual(time && { catalog: 'jma', time: `${time}.000Z`, lat, lon, depthKm, magnitude })
    expect(property(report, 'intensity.jma')?.value).toBe(intensity)
    expect(report.revision?.serial).toBe(serial)
  })

  test('a lifting leaves a forecast that runs out', async () => {
    expect((await replayJma(`${NOTO}/07`)).reports).toMatchObject([
      { lifted: true, invalidatedAt: '2024-01-02T08:00:00.000Z' },
    ])
  })

  test('a great quake is above 8, and its waves are huge', async () => {
    const [report] = (await replayJma('samples/2011-03-11-tohoku/02')).reports
    expect(property(report, 'magnitude').text).toBe('above 8')
    expect(property(report, 'height.expected').text).toBe('huge')
  })

  test('a volcano is placed from degrees and minutes, and has no hypocentre', async () => {
    const [report] = (await replayJma('samples/2020-05-22-asama/03')).reports
    expect(report).toMatchObject({ time: '2020-05-22T05:30:00.000Z', location: 'Mount Asama' })
    expect(report.geometry.coordinates).toEqual([138.523, 36.4063])
    expect(report.hypocenter).toBeUndefined()
  })

  test.each([
    ['real/2021-02-18-okinawa', ['Earthquake and intensity report']],
    ['real/2023-04-10-sheveluch', ['Large eruption abroad']],
    [
      'real/2023-10-09-torishima',
      ['Tsunami forecast, all warnings and advisories have been lifted'],
    ],
    ['samples/2010-01-25-osumi', ['Earthquake and intensity report', 'Seismic intensity report']],
    ['samples/2014-09-27-ontake', ['Eruption notice, has been cancelled']],
    ['samples/2015-11-14-satsuma', ['Tsunami advisory, has been lifted', 'Tsunami observations']],
    ['samples/2021-05-sakurajima', ['Ashfall forecast (detailed)', 'Ashfall forecast (routine)']],
    ['samples/singles/06', ['Volcanic warning, has been lifted']],
  ])('%s ends with the right reports standing', async (folder, expected) => {
    const { standing } = await replayJma(folder)
    const lines = standing.map(({ title, predicate }) =>
      [title, predicate].filter(Boolean).join(', '),
    )
    expect(lines.sort()).toEqual(expected)
  })
})
