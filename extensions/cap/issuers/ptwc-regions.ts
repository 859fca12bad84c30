/**
 * A threat message of the PTWC does not list the coasts that it is for. These regions narrow down
 * which places it may concern.
 */
import type { AreaScheme } from '../../sdk/index.ts'
import type { AlertQuake } from '../quake.ts'

interface Region {
  /** Those that have no tsunami warnings of their own among our sources. */
  countries: string
  /** Where a quake is within some three hours' travel of its coasts. Longitudes run east to 360. */
  near: [west: number, south: number, east: number, north: number]
}

const PREFIX = 'ptwc.'

const CARIBBEAN = `AG AI AW BB BM BQ BS BZ CO CR CU CW DM DO GD GP GT GY HN HT JM KN KY LC MF MQ MS
  MX NI PA SR SX TC TT VC VE`

const PACIFIC: Record<string, Region> = {
  'east-pacific': { countries: 'CL CO CR EC GT HN MX NI PA PE SV', near: [225, -70, 310, 45] },
  'south-pacific': {
    countries: 'CK FJ KI NC NR NU NZ PF PG PN SB TK TO TV VU WF WS',
    near: [130, -70, 250, 12],
  },
  'west-pacific': { countries: 'FM ID KI MH NR PG PH PW', near: [90, -15, 190, 38] },
}

/** From this magnitude on, the centre reckons that a tsunami can be dangerous across an ocean. */
const OCEAN_WIDE_MAGNITUDE = 7.9

export const regionSchemes: AreaScheme[] = Object.entries({
  ...PACIFIC,
  caribbean: { countries: CARIBBEAN },
}).map(([name, { countries }]) => ({
  scheme: PREFIX + name,
  countries: countries.split(/\s+/),
  vague: true,
}))

/** @param isForecast Whether heights are given. Until then a message is only for nearby coasts. */
export function regionCodes(
  product: string | undefined,
  { lat, lon, magnitude = Infinity }: Partial<AlertQuake>,
  isForecast: boolean,
): string[] {
  const isReached = ({ near: [west, south, east, north] }: Region): boolean => {
    if (lat === undefined || lon === undefined) return true
    if (isForecast && magnitude >= OCEAN_WIDE_MAGNITUDE) return true
    const eastward = (lon + 360) % 360
    return eastward >= west && eastward <= east && lat >= south && lat <= north
  }
  const reached = Object.entries(PACIFIC).flatMap(([name, each]) => (isReached(each) ? name : []))
  // The countries on the North Pacific warn their own coasts, so that region has no scheme.
  const names = reached.length > 0 ? reached : ['north-pacific']
  return (product?.startsWith('WECA') ? ['caribbean'] : names).map((name) => `${PREFIX}${name}:all`)
}

export function isRegion(codes: string[] | undefined): boolean {
  return codes?.[0]?.startsWith(PREFIX) === true
}
