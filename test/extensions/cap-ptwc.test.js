import { expect, it } from 'vitest'
import { cap } from '../../extensions/index.ts'
import { concerns } from '../../machines/place.ts'
import { coverageOf } from '../../machines/area.ts'
import { regionSchemes } from '../../extensions/cap/issuers/ptwc-regions.ts'
import { startPlaces } from '../places/support.js'
import { capAlert, capArea, capInfo, capPair } from '../support/cap.js'
import { replay } from '../support/replay.js'

const PLACES = {
  kingston: { lat: 17.99, lon: -76.79 },
  lima: { lat: -12.05, lon: -77.04 },
  manila: { lat: 14.6, lon: 120.98 },
  tokyo: { lat: 35.68, lon: 139.77 },
  wellington: { lat: -41.29, lon: 174.78 },
}
const EPICENTRES = { Panama: '7.5,-80.8', Kamchatka: '52.2,160', Tonga: '-20,-174', Cuba: '19,-78' }

it.each([
  ['Potential Threat', 8, 'Panama', 'WEPA40', ['lima']],
  ['1-3 meters', 7.6, 'Panama', 'WEPA40', ['lima']],
  ['1-3 meters', 7.6, 'Tonga', 'WEPA40', ['wellington']],
  ['1-3 meters', 7.6, 'Kamchatka', 'WEPA40', []],
  ['1-3 meters', 8.8, 'Kamchatka', 'WEPA40', ['lima', 'manila', 'wellington']],
  ['1-3 meters', 8, 'Cuba', 'WECA41', ['kingston']],
])('a threat of "%s" from an M%d off %s, in %s, may concern %j', async (...row) => {
  const [words, magnitude, where, product, expected] = row
  const info = capInfo({
    event: `Tsunami ${words}`,
    parameter: [
      capPair('EventLatLon', `${EPICENTRES[where]} 0`),
      capPair('EventPreliminaryMagnitude', magnitude),
      capPair(product, 'Tsunami message'),
    ],
    area: capArea('EXAMPLELAND.'),
  })
  const [report] = (await replay([[cap(), capAlert('PHEB-1-ev', { info })]])).reports
  const { places } = startPlaces({ places: PLACES, schemes: regionSchemes })
  const isDoubtful = (name) => concerns(coverageOf(report)[0], places.get(name)) === 'perhaps'
  expect(Object.keys(PLACES).filter(isDoubtful)).toEqual(expected)
})

it('asks no place for a code that the centre does not have', () => {
  const { places, errors, clock } = startPlaces({ places: PLACES, schemes: regionSchemes })
  expect(places.get('lima').unresolved).toEqual(['ptwc.east-pacific'])
  clock.advance(60_000)
  expect(errors).toEqual([])
})
