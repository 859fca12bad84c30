import { z } from 'zod'
import { ClientError, messageOf } from '../../actors/errors.ts'
import { suggest } from './spelling.ts'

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

/** The same for what the user gave. It throws a `ClientError` that begins with `what`. */
export function refuseUnless<Schema extends z.ZodType>(
  schema: Schema,
  value: unknown,
  what: string,
): z.output<Schema> {
  try {
    return validate(schema, value)
  } catch (error) {
    throw new ClientError(`${what}: ${messageOf(error)}`)
  }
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
