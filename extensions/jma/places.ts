import type { Area, GeneratorContext, Property } from '../sdk/index.ts'
import { codeOf, type Scheme } from './codes.ts'
import { localName } from './names.ts'

const NAMES_SHOWN = 3

/** Names the first few places, and counts the rest. The names are in the reader's language. */
export function listPlaces({ t }: GeneratorContext, names: string[] = []): string | undefined {
  const shown = names.slice(0, NAMES_SHOWN).join(t('comma'))
  const more = names.length - NAMES_SHOWN
  return more > 0 ? t('andMore', { names: shown, more }) : shown || undefined
}

/** Names every place, since a reader looks for their own. The value keeps the agency's names. */
export function placesProperty(
  context: GeneratorContext,
  type: string,
  label: string,
  names: string[] = [],
): Property[] {
  const text = localNames(context, names).join(context.t('comma'))
  return names.length > 0 ? [{ type, label, value: names, text }] : []
}

export function localNames({ locale }: GeneratorContext, names: string[] = []): string[] {
  return names.map((name) => localName(name, locale))
}

/** What tells a region or coast apart. One without a known code goes by its Japanese name. */
export function identify(
  { locale }: GeneratorContext,
  scheme: Scheme,
  area: { code?: string; name: string },
): Area {
  const code = codeOf(scheme, area)
  const name = localName(area.name, locale)
  return code ? { name, codes: [code] } : { name, id: area.name || undefined }
}
