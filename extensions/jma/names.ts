/** The agency's names for a reader. Chinese readers get the Japanese, whose characters they can read. */
import { AREA_NAMES } from './codes.ts'
import { englishName } from './english/compose.ts'

/** A coast, region, prefecture, epicentre or volcano in a locale. An unknown name stays as it is. */
export function localName(name: string, locale: string): string {
  return readsKanji(locale) ? name : (englishName(name) ?? name)
}

/** The name of a whole code, such as `jma.coast:312`. `undefined` if it is no region or coast. */
export function areaName(code: string, locale: string): string | undefined {
  const name = AREA_NAMES.get(code)
  return name && localName(name, locale)
}

export function readsKanji(locale: string): boolean {
  return /^(ja|zh)\b/i.test(locale)
}
