import type { GeneratorContext, Report } from '../sdk/index.ts'
import { englishPhrases, englishText } from './english/phrases.ts'
import { readsKanji } from './names.ts'
import type { Telegram } from './telegram.ts'

/** Telegrams have no page of their own. These are the agency's maps of how things stand. */
const MAP = 'https://www.jma.go.jp/bosai/map.html#contents='
const PAGES: [types: RegExp, contents: string][] = [
  [/^VTSE/, 'tsunami'],
  [/^VFVO5[016]/, 'volcano'],
  [/^VXSE5[123]/, 'earthquake_map'],
]

/** The headline of these says more than their title. A quake's only says that there was one. */
const HEADLINED = /^(VTSE|VFVO5[01]|VYSE|VZSE|VXSE62)/

/** A telegram's own words. A headline is for a lock screen, so it has only what the reader can read. */
export function describeProse(
  { type, text, headline }: Telegram,
  { locale }: GeneratorContext,
): Pick<Report, 'headline' | 'description' | 'url'> {
  const inEnglish = !readsKanji(locale)
  const line = HEADLINED.test(type) && !locale.startsWith('zh') ? headline : undefined
  const contents = PAGES.find(([types]) => types.test(type))?.[1]
  return {
    headline: line && (inEnglish ? englishPhrases(line) : line.replace(/\s*\n\s*/g, ' ')),
    description: text && inEnglish ? englishText(text) : text,
    url: contents && `${MAP}${contents}${inEnglish ? '&lang=en' : ''}`,
  }
}
