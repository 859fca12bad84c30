/** The parts of a report that depend on the reader. */
import type { GeneratorContext, Property, Report } from '../sdk/index.ts'
import type { Grade, Issuer } from './issuers/issuer.ts'
import type { Block } from './meaning.ts'
import { messages } from './messages.ts'
import { capitalised } from './text.ts'
import { inLanguage } from './translations.ts'

const AREAS_NAMED = 3

/** CAP's own scale has no step for what an issuer lists but does not warn of, such as green. */
const NO_WARNING = 0.25

/** What some senders write where they have nothing to say. */
const PLACEHOLDER = /^(n\/?a|unknown|none|\W*)$/i

export type Texts = Partial<
  Pick<
    Report,
    'title' | 'authority' | 'headline' | 'description' | 'instruction' | 'url' | 'locale'
  >
>

export function textsOf(block: Block, issuer: Issuer, context: GeneratorContext): Texts {
  const info = inLanguage(block.translations, context.readerLocale)
  const { event, senderName, web } = info
  const own = issuer.texts?.(info, block, context)
  const title = own?.title ?? event ?? info.headline
  const headline = own?.headline ?? info.headline
  const [description, instruction] = [info.description, info.instruction].map(unlessPlaceholder)
  const opening = info.headline && description?.startsWith(info.headline) ? '' : info.headline
  return {
    title,
    authority: senderName,
    headline: headline?.toLowerCase() === title?.toLowerCase() ? undefined : headline,
    // The description stands alone, for programs that show nothing else.
    description: [opening, description, instruction].filter(Boolean).join('\n\n') || undefined,
    instruction,
    url: web && /^https?:\/\/\S{1,2000}$/i.test(web) ? web : undefined,
    locale: canonical(info.language),
  }
}

export function locationOf(names: string[], { t }: GeneratorContext): string | undefined {
  const distinct = [...new Set(names)]
  const areas = distinct.slice(0, AREAS_NAMED).join('; ')
  const count = distinct.length - AREAS_NAMED
  return count > 0 ? t('andMore', { areas, count }) : areas || undefined
}

/** The grade, and then the urgency and certainty where they are known. */
export function ratingsOf(block: Block, context: GeneratorContext): Property[] {
  const standard = (type: 'urgency' | 'certainty'): Property => {
    const given = block.translations[0][type]
    return gradeProperty({ type, value: given && capitalised(given), rank: undefined }, context)
  }
  const others = [standard('urgency'), standard('certainty')]
  return [gradeProperty(block.grade, context), ...others.filter(({ value }) => value !== null)]
}

export function severityOf({ rank }: Grade, { severity }: GeneratorContext): number | undefined {
  return rank && (severity(...rank) ?? (rank[1] === 'None' ? NO_WARNING : undefined))
}

function gradeProperty(grade: Grade, context: GeneratorContext): Property {
  const { t } = context
  const { type, value } = grade
  const key = `${type}.${value?.toLowerCase()}`
  return value !== undefined && key in messages.en
    ? { type, label: t(type), value, text: t(key), severity: severityOf(grade, context) }
    : { type, label: t(type), value: null, text: t('unknown') }
}

function unlessPlaceholder(text: string | undefined): string | undefined {
  return text && (!PLACEHOLDER.test(text) || /\P{ASCII}/u.test(text)) ? text : undefined
}

function canonical(tag: string): string | undefined {
  try {
    return Intl.getCanonicalLocales(tag)[0]
  } catch {
    return undefined
  }
}
