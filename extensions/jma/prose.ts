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

/** Sentences that only repeat the title or the instruction. */
const REPEATS =
  /(?<=^|\s)[大津波警報注意予・]{4,20}(を発表し|[にを]切り替え|を解除し)ました。|今後の政府[^。]{0,40}。/g

/** A telegram's own words. A headline is for a lock screen, so it has only what the reader can read. */
export function describeProse(
  { type, text, headline }: Telegram,
  { locale }: GeneratorContext,
): Pick<Report, 'headline' | 'description' | 'url'> {
  const inEnglish = !readsKanji(locale)
  const isShown = HEADLINED.test(type) && !locale.startsWith('zh')
  const line = (isShown && headline?.replace(REPEATS, '').trim()) || undefined
  const contents = PAGES.find(([types]) => types.test(type))?.[1]
  return {
    headline: line && (inEnglish ? englishPhrases(line) : line.replace(/\s*\n\s*/g, ' ')),
    description: text && inEnglish ? englishText(text) : text,
    url: contents && `${MAP}${contents}${inEnglish ? '&lang=en' : ''}`,
  }
}
