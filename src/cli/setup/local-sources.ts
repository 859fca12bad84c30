/** The sources that matter in each part of the world. */
import { METEOALARM_COUNTRIES } from '../../../extensions/cap/issuers/meteoalarm-countries.ts'
import { regionSchemes } from '../../../extensions/cap/issuers/ptwc-regions.ts'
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
const PTWC = {
  entry: 'cap:ptwc',
  why: 'tsunami threats to your region, marked "perhaps not for" your place, as they name no coast',
}
const NTWC = {
  entry: 'cap:ntwc',
  why: 'tsunami warnings, which the U.S. centre also issues for Canada',
}
const NATIONAL_CAP: SourceAdvice = {
  entry: "{ use: cap, url: 'https://...' }",
  why: "your country's own warnings, if it has a CAP feed",
  off: true,
}

const JMA = { entry: 'jma', why: 'quakes, tsunami warnings and volcanoes, from the agency itself' }
const P2PQUAKE = { entry: 'p2pquake', why: 'an unofficial relay: faster, with early warnings' }
const NWS = { entry: 'nws', why: 'weather and tsunami warnings' }
const GEONET = { entry: 'geonet', why: 'quakes and volcanoes in New Zealand' }
const METSERVICE = { entry: 'cap:metservice', why: 'severe weather in New Zealand' }
const CWA: SourceAdvice = {
  entry: 'cwa',
  why: "Taiwan's quakes and tsunami warnings; set CWA_API_KEY to a free key, and the place's areas",
  off: true,
}

/** Countries whose own agencies are among the sources, for quakes and for warnings. */
const COMPLETE: [countries: string[], sources: SourceAdvice[]][] = [
  [['JP'], [JMA, P2PQUAKE]],
  [US_COUNTRIES, [USGS, NWS]],
  [['NZ'], [GEONET, METSERVICE, PTWC]],
  [['TW'], [USGS, EMSC, CWA]],
]

/** What a country has besides the worldwide sources. */
const ADDITIONS: [countries: string[], source: SourceAdvice][] = [
  [['ID'], { entry: 'bmkg', why: 'quakes in Indonesia' }],
  [['IT'], { entry: 'fdsn:ingv', why: 'quakes in Italy' }],
  [['CH'], { entry: 'fdsn:ethz', why: 'quakes in Switzerland' }],
  [['CA'], NTWC],
  [regionSchemes.flatMap(({ countries }) => countries), PTWC],
  ...Object.entries(METEOALARM_COUNTRIES).map(([name, code]): [string[], SourceAdvice] => [
    [code],
    {
      entry: `cap:meteoalarm-${name}`,
      why: "weather warnings; first put your area's code in the place's areas",
      off: true,
    },
  ]),
]

export function sourcesFor(point: Point): SourceAdvice[] {
  const zone = timeZoneAt(point)
  const isHere = ([countries]: [string[], unknown]): boolean => isZoneOf(zone, countries)
  const additions = ADDITIONS.filter(isHere).map(([, source]) => source)
  return COMPLETE.find(isHere)?.[1] ?? [USGS, EMSC, ...additions, NATIONAL_CAP]
}
