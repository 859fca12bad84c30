import { z } from 'zod'
import { isLocale } from '../query/locale.ts'
import { checkQuery } from '../query/queries.ts'

/** Reads a query string by a schema. A list may be given with commas, or by repeating its name. */
export function readQuery<Schema extends z.ZodObject>(schema: Schema, url: URL): z.output<Schema> {
  const entries = [...new Set(url.searchParams.keys())].map((name) => {
    const field = Object.hasOwn(schema.shape, name)
      ? (schema.shape[name] as z.ZodOptional).unwrap()
      : undefined
    return [name, fromText(field, url.searchParams.getAll(name).join(','))]
  })
  return checkQuery(schema, Object.fromEntries(entries))
}

/** What does not fit is left as text, for the schema to refuse. */
function fromText(field: unknown, text: string): unknown {
  if (field instanceof z.ZodArray) return text.split(',')
  if (field instanceof z.ZodTuple) return text.split(',').map(numberOrText)
  if (field instanceof z.ZodNumber) return numberOrText(text)
  if (field instanceof z.ZodBoolean && /^(true|false)$/.test(text)) return text === 'true'
  // The plus sign of a zone arrives as a space unless it was escaped.
  return text.replace(/^(\d{4}-\d\d-\d\dT[\d:.]+) (\d\d:\d\d)$/, '$1+$2')
}

function numberOrText(text: string): number | string {
  return text.trim() && Number.isFinite(Number(text)) ? Number(text) : text
}

/**
 * The reader's first choice among the languages that we have, else their first choice of all.
 * @param has Whether any source has messages for a locale.
 */
export function preferredLocale(
  header: string | null,
  has: (locale: string) => boolean,
): string | undefined {
  const wanted = (header ?? '')
    .split(',', 20)
    .map((choice) => {
      const [tag = '', weight = 'q=1'] = choice.split(';').map((part) => part.trim())
      return { tag, weight: Number(weight.slice(2)) }
    })
    .filter(({ tag, weight }) => weight > 0 && isLocale(tag))
    .sort((a, b) => b.weight - a.weight)
    .map(({ tag }) => tag)
  return wanted.find(has) ?? wanted[0]
}
