/** Tells the blocks that translate each other from those that are about different areas. */
import { matchLocale } from '../sdk/index.ts'
import type { Info } from './alert.ts'

/** One block in each of its languages. The facts are taken from the first, whoever reads it. */
export type Translations = [Info, ...Info[]]

export function groupTranslations(infos: Info[]): Translations[] {
  const main = mainLanguage(infos)
  const groups = infos.filter((info) => tagOf(info) === main).map((info): Translations => [info])
  const known = new Set(groups.flatMap(([info]) => placesOf(info)))
  const places = new Map(infos.map((info) => [info, placesOf(info).sort().join()]))
  for (const info of infos.filter((each) => tagOf(each) !== main)) {
    const open = groups.filter((group) => group.every((each) => tagOf(each) !== tagOf(info)))
    const alike = open.filter(([first]) => places.get(first) === places.get(info))
    const own = placesOf(info)
    const isElsewhere = own.length > 0 && !own.some((place) => known.has(place))
    const match =
      alike.find(([first]) => first.severity === info.severity && first.urgency === info.urgency) ??
      alike[0] ??
      (isElsewhere ? undefined : open[0])
    if (match) match.push(info)
    else if (isElsewhere) groups.push([info])
  }
  return groups
}

/** The block in the reader's language, else that in another script, else English, else the first. */
export function inLanguage(translations: Translations, locale: string): Info {
  const tags = translations.map(tagOf)
  const language = (tag: string): string | undefined => tag.toLowerCase().split('-')[0]
  const tag =
    matchLocale(locale, tags) ??
    tags.find((each) => language(each) === language(locale)) ??
    matchLocale('en', tags)
  return translations.find((info) => tagOf(info) === tag) ?? translations[0]
}

/** A translation may be abridged, so the language that says most about the areas counts. */
function mainLanguage(infos: Info[]): string | undefined {
  const detail = new Map<string, number>()
  for (const info of infos) {
    detail.set(tagOf(info), (detail.get(tagOf(info)) ?? 0) + 1 + placesOf(info).length)
  }
  return [...detail].sort((a, b) => b[1] - a[1])[0]?.[0]
}

function placesOf({ zones }: Info): string[] {
  return zones.flatMap(({ codes, shapes }) => [...codes, ...shapes.map(String)])
}

function tagOf(info: Info): string {
  return info.language.toLowerCase()
}
