import { z } from 'zod'

export const localeSchema = z
  .string()
  .refine(isLocale, 'must be a language tag, like en, ja or zh-Hans')

export function isLocale(tag: string): boolean {
  try {
    return Intl.getCanonicalLocales(tag).length === 1
  } catch {
    return false
  }
}
