import { readItems, readJsonValues, reportSchema, z } from '../sdk/index.ts'
import type { Decoded, Report } from '../sdk/index.ts'

/** These hold any JSON, in which `null` is a value. */
const FREE_FORM = ['value', 'data']

const line = z.preprocess(dropNulls, reportSchema)

/** Reads reports as JSON Lines, as an array or singly. */
export function decode(message: Uint8Array): Iterable<Decoded<Report>> {
  return readItems(line, readJsonValues(message))
}

/** Most languages write a field that is not set as `null`. */
function dropNulls(value: unknown): unknown {
  if (typeof value !== 'object' || value === null) return value
  const members = value as Record<string, unknown>
  for (const name of Object.keys(members)) {
    if (FREE_FORM.includes(name)) continue
    if (members[name] === null) delete members[name]
    else dropNulls(members[name])
  }
  return value
}
