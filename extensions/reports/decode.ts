import { readItems, readJsonValues, reportSchema, z } from '../sdk/index.ts'
import type { Decoded, Report } from '../sdk/index.ts'

/** These hold any JSON, in which `null` is a value. */
const FREE_FORM = ['value', 'data']

const TIMES = ['time', 'issuedAt', 'invalidatedAt']

const line = z.preprocess(tidy, reportSchema)

/** Reads reports as JSON Lines, as an array or singly. */
export function decode(message: Uint8Array): Iterable<Decoded<Report>> {
  return readItems(line, readJsonValues(message))
}

/** Allows for what other languages write by default: `null` for a field that is not set, and their times. */
function tidy(value: unknown): unknown {
  if (typeof value !== 'object' || value === null) return value
  const members = value as Record<string, unknown>
  for (const name of Object.keys(members)) {
    if (FREE_FORM.includes(name)) continue
    const member = members[name]
    if (member === null) delete members[name]
    else if (typeof member === 'string' && TIMES.includes(name)) members[name] = asIso(member)
    else tidy(member)
  }
  return value
}

/** Takes a space for the `T`, and an offset without its colon. */
function asIso(time: string): string {
  return time.replace(/^(\d{4}-\d\d-\d\d) /, '$1T').replace(/([+-]\d\d)(\d\d)$/, '$1:$2')
}
