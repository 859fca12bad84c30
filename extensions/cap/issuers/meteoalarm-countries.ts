import type { AreaScheme } from '../../sdk/index.ts'

/** By the name in the feed's URL. */
export const METEOALARM_COUNTRIES = {
  austria: 'AT',
  belgium: 'BE',
  'bosnia-herzegovina': 'BA',
  bulgaria: 'BG',
  croatia: 'HR',
  cyprus: 'CY',
  czechia: 'CZ',
  denmark: 'DK',
  estonia: 'EE',
  finland: 'FI',
  france: 'FR',
  germany: 'DE',
  greece: 'GR',
  hungary: 'HU',
  iceland: 'IS',
  ireland: 'IE',
  israel: 'IL',
  italy: 'IT',
  latvia: 'LV',
  lithuania: 'LT',
  luxembourg: 'LU',
  malta: 'MT',
  moldova: 'MD',
  montenegro: 'ME',
  netherlands: 'NL',
  norway: 'NO',
  poland: 'PL',
  portugal: 'PT',
  'republic-of-north-macedonia': 'MK',
  romania: 'RO',
  serbia: 'RS',
  slovakia: 'SK',
  slovenia: 'SI',
  spain: 'ES',
  sweden: 'SE',
  switzerland: 'CH',
  ukraine: 'UA',
  'united-kingdom': 'GB',
}

/** The countries that name their areas otherwise than by `EMMA_ID`. */
const SCHEMES: Record<string, string> = {
  BE: 'NUTS2',
  BG: 'NUTS3',
  FR: 'NUTS3',
  HU: 'NUTS2',
  IE: 'FIPS',
  MK: 'NUTS3',
  RO: 'NUTS3',
}

/** MeteoAlarm publishes its outlines only to holders of a key, so there is no URL to give. */
export function meteoAlarmSchemes(country: string): AreaScheme[] {
  return [{ scheme: SCHEMES[country] ?? 'EMMA_ID', countries: [country] }]
}
