/** The parts of a report that depend on the reader. */
import { matchLocale, type GeneratorContext, type Property, type Report } from '../sdk/index.ts'
import type { Info } from './alert.ts'
import { messages } from './messages.ts'

const SEVERITIES = ['minor', 'moderate', 'severe', 'extreme']
const AREAS_NAMED = 3

/** Blocks for different areas can differ in severity. The worst speaks for the alert. */
export function worstOf(infos: Info[]): Info | undefined {
  const rank = (info: Info): number => SEVERITIES.indexOf(info.severity ?? '')
  return infos.toSorted((a, b) => rank(b) - rank(a))[0]
}

/** The texts in the reader's language, else that in another script, else English, else the first. */
export function textsOf(
  infos: Info[],
  { t, readerLocale }: GeneratorContext,
): Partial<Pick<Report, 'title' | 'authority' | 'location' | 'description' | 'url' | 'locale'>> {
  const tags = infos.map((info) => info.language.toLowerCase())
  const language = (tag: string): string | undefined => tag.toLowerCase().split('-')[0]
  const tag =
    matchLocale(readerLocale, tags) ??
    tags.find((each) => language(each) === language(readerLocale)) ??
    matchLocale('en', tags) ??
    tags[0]
  const chosen = infos.filter((_, index) => tags[index] === tag)
  const lead = worstOf(chosen)
  if (!lead) return {}

  const { event, headline, description, instruction, senderName, web } = lead
  const areas = [...new Set([lead, ...chosen].flatMap((info) => info.areas))].filter(isName)
  const named = areas.slice(0, AREAS_NAMED).join('; ')
  const count = areas.length - AREAS_NAMED
  const opening = headline && description?.startsWith(headline) ? undefined : headline
  return {
    title: event ?? headline,
    authority: senderName,
    location: count > 0 ? t('andMore', { areas: named, count }) : named || undefined,
    description: [opening, description, instruction].filter(Boolean).join('\n\n') || undefined,
    url: web && /^https?:\/\/\S{1,2000}$/i.test(web) ? web : undefined,
    locale: canonical(lead.language),
  }
}

/** GDACS and the DWD describe an area by saying that it is a polygon. */
function isName(area: string): boolean {
  return !/^polygon(al event area)?$/i.test(area)
}

function canonical(tag: string): string | undefined {
  try {
    return Intl.getCanonicalLocales(tag)[0]
  } catch {
    return undefined
  }
}

/** The tsunami grade if there is one, then severity, urgency and certainty. */
export function ratingsOf(
  info: Info,
  grade: string | undefined,
  { t, severity }: GeneratorContext,
): Property[] {
  const rating = (type: string, given: string | undefined, scale?: string): Property => {
    const key = `${type}.${given}`
    if (given === undefined || !(key in messages.en)) {
      return { type, label: t(type), value: null, text: t('unknown') }
    }
    // Values of the standard keep the standard's spelling.
    const value = type === 'tsunami' ? given : given.replace(/^./, (letter) => letter.toUpperCase())
    return {
      type,
      label: t(type),
      value,
      text: t(key),
      severity: scale ? severity(scale, value) : undefined,
    }
  }
  const key = grade ? rating('tsunami', grade, 'tsunami') : rating('severity', info.severity, 'cap')
  const others = [rating('urgency', info.urgency), rating('certainty', info.certainty)]
  return [key, ...others.filter(({ value }) => value !== null)]
}
