import { expect, it } from 'vitest'
import { entriesOf, linksOf } from '../../extensions/cap/feed.ts'
import { bulletinLinks } from '../../extensions/cap/issuers/bulletin-list.ts'
import { cap } from '../../extensions/index.ts'
import { readXml } from '../../extensions/sdk/index.ts'
import { corpusFiles, describeCorpus, readCorpus, replayCorpus } from '../support/corpus.js'
import { property } from '../support/replay.js'

async function read(path, at) {
  const result = await replayCorpus([[cap(), `cap-issuers/${path}`]], { at })
  expect(result.errors).toEqual([])
  return result
}
const only = async (path) => (await read(path)).reports[0]

describeCorpus("cap on issuers' captured messages", () => {
  it("finds each centre's bulletins in the list of tsunami.gov", () => {
    const list = readCorpus('cap-issuers/tsunami-gov/2026-10-20-previous.txt')
    expect(['PHEB', 'PAAQ'].map((centre) => bulletinLinks(list, centre).length)).toEqual([28, 12])
    expect(bulletinLinks(list)[30].url).toBe(
      '../../events/PHEB/2026/10/09/26282000/1/WEPA40/PHEBCAP.xml',
    )
  })

  it('follows the Panama threat from its first word to its end', async () => {
    const files = corpusFiles('cap-issuers/tsunami-gov').filter((file) => file.endsWith('.xml'))
    const standing = async (time) => {
      const result = await replayCorpus(
        files.map((file) => [cap(), file]),
        { at: `2026-10-09T${time}:00Z` },
      )
      return result.standing.flatMap(
        ({ areas, predicate }) =>
          areas?.map(({ id, severity }) => `${id} ${severity}`) ?? predicate,
      )
    }
    expect(await standing('18:03')).toEqual(['Colombia 0.75'])
    expect(await standing('18:33')).toEqual(['Panama 1', 'Ecuador 0.75'])
    expect(await standing('18:52')).toEqual(['Panama 1'])
    expect(await standing('19:41')).toEqual(['has been lifted'])
  })

  it.each([
    ['current', 12, 8, 'EQ_1199647', ['2019-12-26T02:21:35.000Z', -22.0846, 173.1524, 59.95, 5.5]],
    ['24h', 18, 7, 'EQ_1200043', ['2019-12-29T18:24:41.000Z', -52.8544, 11.3526, 10, 5.3]],
  ])('reads the %s items of GDACS', async (name, count, orange, event, quake) => {
    const { reports } = await read(`gdacs/2019-12-30-${name}.rss`)
    expect(reports).toHaveLength(count)
    expect(
      reports.filter((report) => property(report, 'alertLevel').value === 'Orange'),
    ).toHaveLength(orange)
    const { hypocenter } = reports.find(({ unitKeys }) => unitKeys[0].id.endsWith(event))
    expect(Object.values(hypocenter).slice(1)).toEqual(quake)
  })

  it("reads GDACS's bracketed rings as an outline with seven holes", async () => {
    const { location, geometry } = await only('gdacs/2025-wildfire-bracketed-rings.xml')
    expect([location, geometry.type, geometry.coordinates.length]).toEqual([
      'Venezuela',
      'Polygon',
      8,
    ])
    expect(geometry.coordinates[0]).toHaveLength(144)
  })

  it.each([
    ['2024-04-22', 18, ['2024-04-22T09:08:39.000Z', 23.759, 121.546, 10, 5.5]],
    ['2019-10-01', 8, ['2019-09-30T17:12:58.000Z', 22.914, 120.59, 14.2, 4.4]],
  ])("reads Taiwan's quake of %s", async (date, counties, quake) => {
    const report = await only(`taiwan/${date}-quake.xml`)
    expect(Object.values(report.hypocenter).slice(1)).toEqual(quake)
    expect([report.areas.length, property(report, 'intensity.cwa').value]).toEqual([counties, '4'])
  })

  it("reads Taiwan's tsunami test coast by coast", async () => {
    const { status, hypocenter, areas } = await only('taiwan/2015-tsunami-test.xml')
    expect([status, hypocenter.magnitude]).toEqual(['test', 7.5])
    expect(areas.map(({ severity, properties }) => `${severity} ${properties[0].text}`)).toEqual([
      ...Array(2).fill('1 1至3公尺'),
      ...Array(4).fill('0.75 小於1公尺'),
    ])
    expect(new Set(areas.flatMap(({ codes }) => codes)).size).toBe(6)
  })

  it.each([
    ['nsw-rolling-expires', '2026-09-19T23:43:41Z'],
    ['wa-expires-equals-sent', '2026-09-19T23:51:34Z'],
  ])('has both alerts of %s in force', async (name, at) => {
    const { groups } = await read(`australia/2026-${name}.xml`, at)
    expect(groups).toMatchObject([{ ongoing: true }, { ongoing: true }])
  })

  it.each([
    ['meteoalarm/2022-france.atom', 2],
    ['meteoalarm/2026-belgium-expired.atom', 3],
    ['other/sweden-2018.atom', 4],
    ['other/metservice-2026-no-item.rss', 0],
  ])('finds the links of %s', (file, count) => {
    expect(linksOf(entriesOf(readXml(readCorpus(`cap-issuers/${file}`))))).toHaveLength(count)
  })

  it("reads MeteoAlarm's all-clear and a warning that lies ahead", async () => {
    const france = await only('meteoalarm/2022-france-all-clear.xml')
    expect([france.lifted, france.areas.length]).toEqual([true, 6])
    const ireland = await only('meteoalarm/2022-ireland-polygons.xml')
    expect([
      ireland.invalidatedAt,
      ireland.areas[0].onset,
      ireland.geometry.coordinates.length,
    ]).toEqual(['2022-12-08T11:59:59.000Z', '2022-12-08T00:00:00.000Z', 6])
  })

  it('ends a Canadian alert in one area, and a Swedish one by its text', async () => {
    const canada = await only('other/made-up-canada-partly-ended.xml')
    expect([canada.invalidatedAt, canada.areas.map(({ state }) => state)]).toEqual([
      '2026-07-23T06:00:00.000Z',
      ['ongoing', 'current'],
    ])
    expect((await only('other/sweden-2018-alert.xml')).lifted).toBe(true)
  })
})
