/** The PTWC's threat messages for other countries, which give their grade only in `event`. */
import type { AreaScheme } from '../../sdk/index.ts'
import type { Info } from '../alert.ts'
import { capitalised } from '../text.ts'
import type { Zone } from '../zones.ts'
import type { Meaning } from './issuer.ts'

/**
 * Heights rank as the JMA ranks them. A potential threat has no height yet, but is the only word
 * that nearby coasts get in time, so it ranks with an advisory.
 */
const CLASSES: [RegExp, value: string, rank: string, Meaning['level']][] = [
  [/(>|over|more than|greater than) ?3/i, 'over3m', 'major', 'emergency'],
  [/\b1(\.0)? ?(-|to) ?3/i, '1to3m', 'warning', 'warning'],
  [/\.3 ?(-|to) ?1/i, 'upTo1m', 'advisory', 'advisory'],
  [/(<|less than) ?0?\.3/i, 'under30cm', 'forecast', 'statement'],
  [/threat/i, 'potential', 'advisory', 'watch'],
]

const BASIN = 'ptwc.basin'

/**
 * A threat message does not say which coasts it is for, so it may concern any place on its ocean.
 * These are the countries there that have no tsunami warnings of their own among our sources.
 */
export const basinScheme: AreaScheme = {
  scheme: BASIN,
  countries: `AG AI AW BB BM BQ BS BZ CK CL CO CR CU CW DM DO EC FJ FM GD GP GT GY HN HT ID JM KI KN
    KY LC MF MH MQ MS MX NC NI NR NU NZ PA PE PF PG PH PN PW SB SR SV SX TC TK TO TT TV VC VE VU WF
    WS`.split(/\s+/),
}

export function threatMeaning({ event = '' }: Info): Partial<Meaning> | undefined {
  const [, value, rank, level] = CLASSES.find(([words]) => words.test(event)) ?? []
  return rank ? { grade: { type: 'tsunami', value, rank: ['tsunami', rank] }, level } : undefined
}

export function isThreat({ grade }: Meaning): boolean {
  return CLASSES.some(([, value]) => value === grade.value)
}

/** `areaDesc` is a scrap of the bulletin's list of countries, such as " and COSTA RICA.". */
export function threatZone(zone: Zone, product: string | undefined): Zone {
  if (zone.codes.length > 0 || zone.shapes.length > 0) return zone
  const words = zone.id.toLowerCase().replace(/^\W*(and )?|[ .,]{1,9}$/g, '')
  const name = words.replace(/\b(?!(and|of|the)\b)\p{L}+/gu, capitalised) || undefined
  const basin = product?.startsWith('WECA') ? 'caribbean' : 'pacific'
  return { ...zone, id: name ?? basin, codes: [`${BASIN}:${basin}`], nameIn: () => name }
}

export function isBasin(codes: string[] | undefined): boolean {
  return codes?.[0]?.startsWith(`${BASIN}:`) === true
}
