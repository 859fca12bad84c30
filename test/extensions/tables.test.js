import { describe, expect, it } from 'vitest'
import { fdsn, usgs } from '../../extensions/index.ts'
import { describeCorpus, readCorpus } from '../support/corpus.js'
import { usgsFeature, usgsFeed } from '../support/feeds.js'
import { property, replay } from '../support/replay.js'

const CSV_HEADER = 'time,latitude,longitude,depth,mag,magType,id,updated,place,type,status'
const csvRow = (id, latitude = 35.5) =>
  `2030-01-02T03:04:05.000Z,${latitude},-117.5,8.2,4.4,ml,${id},2030-01-02T03:10:00.000Z,"9 km N of Sample, CA",earthquake,reviewed`

describe("the USGS's CSV", () => {
  it('is read, and a bad row costs only itself', async () => {
    const text = [CSV_HEADER, csvRow('ci1', 'north'), csvRow('ci2'), '"open'].join('\r\n')
    const { reports, errors } = await replay([[usgs(), text]])
    expect(reports).toMatchObject([
      {
        location: '9 km N of Sample, CA',
        issuedAt: '2030-01-02T03:10:00.000Z',
        hypocenter: { lat: 35.5, lon: -117.5, depthKm: 8.2, magnitude: 4.4 },
      },
    ])
    expect(errors).toEqual([
      'usgs: message: line 2: the latitude "north" is not a number',
      'usgs: message: line 4: the row has a quotation mark that is not closed',
    ])
  })

  it('revises the same event from GeoJSON', async () => {
    const source = usgs()
    const { units } = await replay([
      [source, usgsFeed(usgsFeature('ci1'))],
      [source, `${CSV_HEADER}\n${csvRow('ci1')}`],
    ])
    expect(units.map(({ reports }) => reports.map(({ state }) => state))).toEqual([
      ['covered', 'current'],
    ])
  })
})

describeCorpus("a real download of the USGS's CSV", () => {
  it('gives every row', async () => {
    const file = readCorpus('usgs-csv/all_month-2020-02-28-50-rows.csv')
    const { reports, errors } = await replay([[usgs(), file]])
    const byId = (id) => reports.find(({ unitKeys }) => unitKeys[0].id === id)
    expect([errors, reports.length]).toEqual([[], 50])
    expect(reports.filter(({ hazard }) => hazard === 'earthquake')).toHaveLength(46)
    expect(byId('us70007pa9').hypocenter).toMatchObject({ depthKm: 144, magnitude: 7 })
    expect(property(byId('nc71111989'), 'magnitude').value).toBeNull()
    expect(byId('ci39085583').hypocenter.depthKm).toBe(-1.41)
  })
})

describe('FDSN text', () => {
  const header = '#EventID|Time|Latitude|Longitude|Depth/km|Magnitude|EventLocationName'
  const row = (place) => `20300102.0304001|2030-01-02T03:04:05|48.8|-88.3|5.5|3.1|${place}`
  const text = `${header}\n${row('9 km S of Sample, ON')}\n`
  const read = async (body) => {
    const { reports, errors } = await replay([[fdsn(), body]])
    expect(errors).toEqual([])
    return reports
  }

  it.each([
    ['tabs', text.replaceAll('|', '\t')],
    ['commas and quotes', text.replace(/9 km.*/, '"$&"').replaceAll('|', ',')],
    ['commas alone', text.replaceAll('|', ',')],
    ['semicolons and decimal commas', text.replaceAll('|', ';').replaceAll('.', ',')],
    ['each line in one cell', text.replace(/.+/g, '"$&",,')],
    ['a title above the header', `sep=;\nMy events;;\n${text.replaceAll('|', ';')};;;\n`],
  ])('reads the same when it is saved with %s', async (_, saved) => {
    expect(await read(saved)).toEqual(await read(text))
  })

  it.each([
    ['Blast, 11 km SW of Sample, ON', 'Seismic event (blast)'],
    ['Mining-related event, Sample, ON', 'Seismic event (mining-related event)'],
    ['4 km N of Blast, ON', 'Earthquake'],
    ['Blast Lake, ON', 'Earthquake'],
  ])('takes the place "%s" for: %s', async (place, title) => {
    expect(await read(`${header}\n${row(place)}`)).toMatchObject([{ title }])
  })

  it("shows coordinates in place of a region's number", async () => {
    expect(await read(`${header}\n${row('228')}`)).toMatchObject([{ location: '48.80°N 88.30°W' }])
  })
})
