import { z } from 'zod'

const MAX_ISSUES_SHOWN = 3
const MAX_KEY_LENGTH = 100

/**
 * Checks a value against a schema, and returns it as the schema gives it.
 * @throws An error that names each bad field and says what is wrong with it.
 */
export function validate<Schema extends z.ZodType>(
  schema: Schema,
  value: unknown,
): z.output<Schema> {
  const result = quickest(schema).safeParse(value)
  if (result.success) return result.data
  // Zod is fastest without options, so the wording is left to a second pass.
  const issues = schema.safeParse(value, { error: describe }).error?.issues ?? result.error.issues
  const lines = issues
    .slice(0, MAX_ISSUES_SHOWN)
    .map(({ path, message }) =>
      path.length > 0 ? `${z.core.toDotPath(path)}: ${message}` : message,
    )
  throw new Error(joined(lines, issues.length))
}

/** By schema: its compiled form, which is several times faster, or `null` after its first use. */
const compiled = new WeakMap<z.ZodType, z.ZodType | null>()

/** Compiling takes a millisecond, so it waits for a schema's second use. */
function quickest<Schema extends z.ZodType>(schema: Schema): Schema {
  const known = compiled.get(schema)
  if (known) return known as Schema
  compiled.set(schema, known === null ? z.compile(schema) : null)
  return schema
}

function joined(lines: string[], total: number): string {
  return (total > lines.length ? [...lines, `and ${total - lines.length} more`] : lines).join('; ')
}

function describe(issue: z.core.$ZodRawIssue): string | undefined {
  if (issue.code === 'unrecognized_keys') {
    const known = issue.inst instanceof z.ZodObject ? Object.keys(issue.inst.shape) : []
    const lines = issue.keys
      .slice(0, MAX_ISSUES_SHOWN)
      .map((key) => key.slice(0, MAX_KEY_LENGTH))
      .map((key) => `unknown key "${key}"${suggest(key, known)}`)
    return joined(lines, issue.keys.length)
  }
  return issue.input === undefined ? 'is missing' : undefined
}

/** A remark in brackets on what a mistyped word may have meant. */
export function suggest(word: string, known: readonly string[]): string {
  const [nearest] = known
    .map((candidate) => ({
      candidate,
      edits: editDistance(word.toLowerCase(), candidate.toLowerCase()),
    }))
    .filter(({ candidate, edits }) => edits <= Math.max(2, candidate.length / 3))
    .sort((a, b) => a.edits - b.edits)
  if (nearest) return ` (did you mean "${nearest.candidate}"?)`
  return known.length > 0 ? ` (known: ${known.join(', ')})` : ''
}

function editDistance(a: string, b: string): number {
  let row = Array.from({ length: b.length + 1 }, (_, index) => index)
  for (let i = 0; i < a.length; i++) {
    const next = [i + 1]
    for (let j = 0; j < b.length; j++) {
      const [left = 0, above = 0, diagonal = 0] = [next[j], row[j + 1], row[j]]
      next.push(Math.min(left + 1, above + 1, diagonal + Number(a[i] !== b[j])))
    }
    row = next
  }
  return row[b.length] ?? 0
}
