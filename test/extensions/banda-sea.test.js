import { expect, it } from 'vitest'
import { bmkg, fdsn, geonet } from '../../extensions/index.ts'
import { describeCorpus, readCorpus } from '../support/corpus.js'
import { replay } from '../support/replay.js'

const authorities = ({ units }) =>
  [...new Set(units.map((unit) => unit.reports[0].authority))].sort()
const withGeonet = ({ groups }) => groups.filter((group) => authorities(group).includes('GeoNet'))

describeCorpus('the Banda Sea quake of 2026-09-11', () => {
  const messages = () => [
    [fdsn({ preset: 'gfz' }), readCorpus('fdsn/quakeml/gfz-2026-banda-sea.xml')],
    [geonet(), readCorpus('geonet/history-2026p685142.json')],
    [bmkg(), readCorpus('bmkg/gempaterkini-2026-09-22.json')],
  ]

  it.each(['012', '021', '102', '120', '201', '210'])(
    'is one group across GFZ, GeoNet and BMKG in the order %s',
    async (order) => {
      const all = messages()
      const outcome = await replay(order.split('').map((index) => all[index]))
      expect(outcome.errors).toEqual([])
      expect(withGeonet(outcome).map(authorities)).toEqual([['BMKG', 'GFZ', 'GeoNet']])
      expect(withGeonet(outcome)[0].summary.location).not.toContain('Whangarei')
    },
  )

  it('has GeoNet apart while it is placed off New Zealand, and joined by its revisions', async () => {
    const [gfz, [, history], list] = messages()
    // As the live list gives them: one at a time, oldest first, with no time of revision.
    const polls = JSON.parse(history)
      .features.toReversed()
      .map((feature) => ({
        ...feature,
        properties: { ...feature.properties, modificationTime: undefined },
      }))
      .map((feature) => [geonet(), { features: [feature] }])
    const groupsAfter = async (count) =>
      withGeonet(await replay([gfz, list, ...polls.slice(0, count)])).map(authorities)
    expect(await groupsAfter(26)).toEqual([['GeoNet']])
    expect(await groupsAfter(29)).toEqual([['BMKG', 'GFZ', 'GeoNet']])
  })
})
