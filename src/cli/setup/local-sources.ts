/** The sources that matter in each part of the world. */
import type { Point } from '../../../machines/geo.ts'
import { isZoneOf, timeZoneAt } from '../../places/territory.ts'
import { US_COUNTRIES } from '../../places/us-counties.ts'

/** An entry of `sources`. One that is `off` is written as a comment, for the user to turn on. */
export interface SourceAdvice {
  entry: string
  why: string
  off?: true
}

const USGS = { entry: 'usgs', why: 'quakes worldwide, from the U.S. Geological Survey' }
const EMSC = { entry: 'emsc', why: 'quakes worldwide, pushed by the EMSC' }
const PTWC = { entry: 'cap:ptwc', why: 'the Pacific Tsunami Warning Center' }
const NTWC = { entry: 'cap:ntwc', why: 'the U.S. National Tsunami Warning Center' }
const NATIONAL_CAP: SourceAdvice = {
  entry: "{ use: cap, url: 'https://...' }",
  why: "your country's own warnings, if it has a CAP feed",
  off: true,
}

const BY_COUNTRY: [countries: string[], sources: SourceAdvice[]][] = [
  [
    ['JP'],
    [
      { entry: 'jma', why: 'quakes, tsunami warnings and volcanoes, from the agency itself' },
      { entry: 'p2pquake', why: 'an unofficial relay of the same, faster and with early warnings' },
    ],
  ],
  [US_COUNTRIES, [USGS, { entry: 'nws', why: 'weather and tsunami warnings' }]],
  [['CA'], [USGS, NTWC, NATIONAL_CAP]],
  [['NZ'], [{ entry: 'geonet', why: 'quakes and volcanoes in New Zealand' }, PTWC, NATIONAL_CAP]],
  [['ID'], [{ entry: 'bmkg', why: 'quakes in Indonesia' }, USGS, PTWC, NATIONAL_CAP]],
  [
    ['TW'],
    [
      USGS,
      EMSC,
      PTWC,
      { entry: 'cwa', why: "Taiwan's own reports; set CWA_API_KEY to a free key", off: true },
    ],
  ],
  [['IT'], [{ entry: 'fdsn:ingv', why: 'quakes in Italy' }, EMSC, NATIONAL_CAP]],
  [['CH'], [{ entry: 'fdsn:ethz', why: 'quakes in Switzerland' }, EMSC, NATIONAL_CAP]],
]

export function sourcesFor(point: Point): SourceAdvice[] {
  const zone = timeZoneAt(point)
  const known = BY_COUNTRY.find(([countries]) => isZoneOf(zone, countries))
  // The Pacific centre also serves the Caribbean.
  const facesPacific = point.lon > 98 || point.lon < -59
  return known?.[1] ?? [USGS, EMSC, ...(facesPacific ? [PTWC] : []), NATIONAL_CAP]
}
