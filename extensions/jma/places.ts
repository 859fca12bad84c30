import type { GeneratorContext, Property } from '../sdk/index.ts'

const NAMES_SHOWN = 3

/** Names the first few places, and counts the rest. */
export function listPlaces({ t }: GeneratorContext, names: string[] = []): string | undefined {
  const shown = names.slice(0, NAMES_SHOWN).join(t('comma'))
  const more = names.length - NAMES_SHOWN
  return more > 0 ? t('andMore', { names: shown, more }) : shown || undefined
}

/** Names every place, since a reader looks for their own. */
export function placesProperty(
  { t }: GeneratorContext,
  type: string,
  label: string,
  names: string[] = [],
): Property[] {
  return names.length > 0 ? [{ type, label, value: names, text: names.join(t('comma')) }] : []
}
