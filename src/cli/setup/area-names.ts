/** The names of coded areas: those in outlines, and those that the package knows by itself. */
import { CWA_AREAS } from '../../../extensions/cwa/areas.ts'
import { AREA_NAMES } from '../../../extensions/jma/codes.ts'
import { areaName } from '../../../extensions/jma/names.ts'
import type { LocatedPlace } from '../../../machines/place.ts'
import type { Places } from '../../places/index.ts'
import { allCounties } from '../../places/us-counties.ts'
import { plainLine } from '../../wording/card.ts'
import { folded } from './cities.ts'

export interface NamedArea {
  code: string
  name: string | undefined
}

export function areasOf(place: LocatedPlace, places: Places, locale: string): NamedArea[] {
  return place.areas.map((code) => ({
    code,
    name: knownName(code, locale) ?? places.outline(code)?.name,
  }))
}

/** The areas whose code, or whose name in any language, has every word of the text. */
export function searchAreas(text: string, places: Places, locale: string): NamedArea[] {
  const words = folded(text).split(' ')
  const coded = [...AREA_NAMES.keys(), ...CWA_AREAS.keys()].map((code) => ({ code, name: '' }))
  const found = new Map<string, NamedArea>()
  for (const { code, name } of [...coded, ...places.outlines(), ...allCounties()]) {
    const all = folded([code, name, knownName(code, 'en'), knownName(code, 'ja')].join(' '))
    if (words.every((word) => all.includes(word))) {
      found.set(code, { code, name: knownName(code, locale) ?? name })
    }
  }
  return [...found.values()]
}

/** A line for each area, with the names in a column. */
export function areaLines(areas: readonly NamedArea[]): string[] {
  const width = areas.reduce((most, { code }) => Math.max(most, code.length), 0)
  return areas.map(({ code, name = '' }) =>
    `${plainLine(code).padEnd(width)}  ${plainLine(name)}`.trimEnd(),
  )
}

function knownName(code: string, locale: string): string | undefined {
  return areaName(code, locale) ?? CWA_AREAS.get(code)?.[/^(zh|ja)\b/.test(locale) ? 'zh' : 'en']
}
