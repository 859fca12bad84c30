import type { AreaScheme } from '../sdk/index.ts'
import { METEOALARM_COUNTRIES, meteoAlarmSchemes } from './issuers/meteoalarm-countries.ts'
import { ugcScheme } from './issuers/nws-zones.ts'
import { regionSchemes } from './issuers/ptwc-regions.ts'

interface Preset {
  url: string
  /** `isLive` is false when the URL is overridden, and the issuer's services must be left alone. */
  schemes?(isLive: boolean): AreaScheme[]
}

type Name =
  | 'gdacs'
  | 'ntwc'
  | 'nws'
  | 'ptwc'
  | 'metservice'
  | `meteoalarm-${keyof typeof METEOALARM_COUNTRIES}`

const BULLETIN_LIST = 'https://www.tsunami.gov/events/js/previous.js'

export const PRESETS = {
  gdacs: { url: 'https://www.gdacs.org/xml/rss.xml' },
  ntwc: { url: BULLETIN_LIST, schemes: (isLive) => [ugcScheme(isLive, ['CA'])] },
  nws: {
    url: 'https://api.weather.gov/alerts/active.atom',
    schemes: (isLive) => [ugcScheme(isLive)],
  },
  ptwc: { url: BULLETIN_LIST, schemes: (isLive) => [ugcScheme(isLive), ...regionSchemes] },
  metservice: { url: 'https://alerts.metservice.com/cap/rss' },
  ...Object.fromEntries(
    Object.entries(METEOALARM_COUNTRIES).map(([name, code]): [string, Preset] => [
      `meteoalarm-${name}`,
      {
        url: `https://feeds.meteoalarm.org/feeds/meteoalarm-legacy-atom-${name}`,
        schemes: () => meteoAlarmSchemes(code),
      },
    ]),
  ),
} satisfies Record<string, Preset> as Record<Name, Preset>

export const PRESET_NAMES = Object.keys(PRESETS) as Name[]

export const PRESETS_IN_WORDS =
  'gdacs, ntwc, nws, ptwc, metservice, or meteoalarm-COUNTRY, such as meteoalarm-germany'
