import { expect, it } from 'vitest'
import { fdsn } from '../../extensions/index.ts'
import { corpusFiles, describeCorpus, replayCorpus } from '../support/corpus.js'
import { property } from '../support/replay.js'

describeCorpus('fdsn on captured messages', () => {
  it('reads every file, and tells whose it is', async () => {
    for (const file of [...corpusFiles('fdsn/quakeml'), ...corpusFiles('fdsn/text')]) {
      const { errors, reports, groups } = await replayCorpus([[fdsn(), file]])
      expect(errors).toEqual([])
      expect(groups, file).toHaveLength(reports.length)
      const agencies = new Set(reports.map((report) => report.unitKeys[0].id.split('/')[0]))
      expect(agencies.size, file).toBe(1)
      // The rest are made up, or do not say.
      if (/made-up|auspass|iris-2010/.test(file)) continue
      expect(file.replace('sed', 'ethz')).toContain(`/${[...agencies][0]}-`)
    }
  })

  it('refuses what is not an answer in a standard format', async () => {
    const { errors } = await replayCorpus([[fdsn(), 'fdsn/other']])
    expect(errors).toEqual([
      expect.stringContaining('not QuakeML'),
      expect.stringContaining('this is JSON'),
    ])
  })

  it("joins GFZ's and Rénass's rows on the Hindu Kush quake", async () => {
    const { groups } = await replayCorpus(
      ['gfz', 'resif'].map((name) => [fdsn(), `fdsn/text/${name}-one-row.txt`]),
    )
    expect(groups.map((group) => group.units.length)).toEqual([2])
  })

  // prettier-ignore
  it.each([
    ['quakeml/gfz-2026-banda-sea.xml', 1, '2026-09-11T11:56:22.990Z', -7.194, 128.938, 107, 5.96, 'Mw'],
    ['quakeml/isc-2004-12-26-m6.xml', 23, '2004-12-26T00:58:53.080Z', 3.3148, 95.9829, 26.4518, 6.96, 'mb'],
    ['quakeml/iris-2015-nepal.xml', 1, '2015-05-12T07:05:27.500Z', 27.67, 86.08, 12, 7.2, 'Mwc'],
    ['quakeml/usgs-2014-quarry.xml', 2, '2014-11-06T00:24:42.240Z', 35.0476667, -117.6623333, 0.01, 1.54, 'ml'],
    ['quakeml/ingv-2022.xml', 2, '2022-03-01T22:53:55.680Z', 42.5218, 13.3833, 14.5, 2.6, 'ML'],
    ['text/iris-2010.txt', 2, '2010-02-27T06:35:14.000Z', -35.98, -73.15, 23.2, 8.8, 'MW'],
    ['text/scedc-one-row.txt', 1, '2026-10-01T01:53:03.650Z', 33.70817, -116.8198333, 15.44, 0.95, 'l'],
    ['text/knmi-one-row.txt', 1, '2026-09-29T06:44:48.399Z', 51.389, 2.715, 0, undefined, undefined],
  ])('has the right values for %s', async (file, count, time, lat, lon, depthKm, magnitude, type) => {
    const { reports } = await replayCorpus([[fdsn(), `fdsn/${file}`]])
    const report = reports.find((each) => each.time === time)
    expect(reports).toHaveLength(count)
    expect(report.hypocenter).toEqual({ catalog: expect.any(String), time, lat, lon, depthKm, magnitude })
    expect(property(report, 'magnitude').condition).toBe(type)
  })
})
