/** The PTWC's threat messages for other countries, which give their grade only in `event`. */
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

export function threatMeaning({ event = '' }: Info): Partial<Meaning> | undefined {
  const [, value, rank, level] = CLASSES.find(([words]) => words.test(event)) ?? []
  return rank ? { grade: { type: 'tsunami', value, rank: ['tsunami', rank] }, level } : undefined
}

export function isThreat({ grade }: Meaning): boolean {
  return CLASSES.some(([, value]) => value === grade.value)
}

/** `areaDesc` is a scrap of the bulletin's list of countries, such as " and COSTA RICA.". */
export function threatZone(zone: Zone, codes: string[]): Zone {
  if (zone.codes.length > 0 || zone.shapes.length > 0) return zone
  const words = zone.id.toLowerCase().replace(/^\W*(and )?|[ .,]{1,9}$/g, '')
  const name = words.replace(/\b(?!(and|of|the)\b)\p{L}+/gu, capitalised) || undefined
  return { ...zone, id: name ?? 'coasts', codes, nameIn: () => name }
}
