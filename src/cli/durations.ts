/** Lets a config give any duration with a unit, such as `30s`, `10m`, `6h` or `30d`. */
import { z } from 'zod'

const UNITS: [spellings: RegExp, ms: number][] = [
  [/^ms$/, 1],
  [/^(s|secs?|seconds?)$/, 1_000],
  [/^(m|mins?|minutes?)$/, 60_000],
  [/^(h|hrs?|hours?)$/, 3_600_000],
  [/^(d|days?)$/, 86_400_000],
  [/^(w|weeks?)$/, 604_800_000],
]

/** The keys whose own keys are the user's words, and so say nothing of their values. */
const FREE_FORM = new Set(['headers', 'messages'])

/** The milliseconds in a text like `90s`, `1.5h` or `1h30m`, unless it is no duration. */
export function parseDuration(text: string): number | undefined {
  if (text.length > 50 || !/^(\d+(\.\d+)? ?[a-z]+ ?)+$/.test(text)) return undefined
  let total = 0
  for (const [, amount, unit = ''] of text.matchAll(/([\d.]+) ?([a-z]+)/g)) {
    total += Number(amount) * (UNITS.find(([spellings]) => spellings.test(unit))?.[1] ?? NaN)
  }
  return Number.isNaN(total) ? undefined : Math.round(total)
}

/**
 * Turns the durations of a parsed config into milliseconds. They are the keys that end in `Ms`,
 * an outside extension's too, and deadlines. A deadline that names a policy is left as it is.
 */
export function withDurationsInMs(config: unknown): unknown {
  const policies = Object.keys((config as { deadlines?: object }).deadlines ?? {})
  const convert = (value: unknown, path: (string | number)[]): unknown => {
    const key = String(path.at(-1))
    if (Array.isArray(value)) return value.map((item, index) => convert(item, [...path, index]))
    if (typeof value === 'object' && value !== null && !FREE_FORM.has(key)) {
      const entries = Object.entries(value)
      return Object.fromEntries(
        entries.map(([name, item]) => [name, convert(item, [...path, name])]),
      )
    }
    if (typeof value !== 'string') return value
    if (key === 'deadline')
      return policies.includes(value) ? value : (parseDuration(value) ?? value)
    if (!/[a-z]Ms$/.test(key) && path.at(-2) !== 'deadlines') return value
    const ms = parseDuration(value.trim())
    // An outside extension may have its own reading of a text.
    if (ms !== undefined || (path[0] === 'sources' && !/^\d.*[^\d.]/.test(value)))
      return ms ?? value
    const advice = 'must be a number of milliseconds, or a duration like 30s, 10m, 6h or 30d'
    throw new Error(`${z.core.toDotPath(path)}: ${advice}`)
  }
  return convert(config, [])
}
