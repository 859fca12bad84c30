import { z } from 'zod'

const DECIMAL = /^\s*[+-]?\d+(\.\d+)?\s*$/

/**
 * Schemas for a field that an item can do without, so that an odd one does not cost a warning.
 * Whatever does not fit, such as `null`, `""` or `"-"` for a number, counts as absent.
 */
export const loose = {
  /** A number, also one written as a string, from `min` to `max`. */
  number: (min = -Infinity, max = Infinity) =>
    z
      .union([z.number(), z.string().regex(DECIMAL).transform(Number)])
      .pipe(z.number().min(min).max(max))
      .optional()
      .catch(undefined),
  /** A text, trimmed. */
  text: () => z.string().trim().min(1).optional().catch(undefined),
  /** Anything else. */
  value: <Schema extends z.ZodType>(schema: Schema) => schema.optional().catch(undefined),
}
