const TIME =
  /^(\d{4})[-/](\d\d)[-/](\d\d)[T ](\d\d):(\d\d)(?::(\d\d)(?:[.,](\d+))?)? ?(Z|UTC|[+-]\d\d(?::?\d\d)?)?$/i

const OFFSET = /^(Z|UTC|[+-]\d\d(:?\d\d)?)$/i

/** Most times are in UTC and valid in any month, so they need only be cut to three decimals. */
const PLAIN =
  /^\d{4}-(?:0[1-9]|1[0-2])-(?:0[1-9]|1\d|2[0-8])T(?:[01]\d|2[0-3]):[0-5]\d:[0-5]\d\.\d+Z$/

/**
 * Reads a time as feeds write them, and gives it in UTC. Never depends on the machine's time zone.
 * Takes epoch milliseconds, or ISO 8601 with `/` or a space allowed and any number of decimals.
 *
 * @param zone Of a time that names none, like `+09:00` or `Europe/Rome`. Default UTC.
 */
export function readTime(time: string | number, zone = 'Z'): string {
  const iso = typeof time === 'number' ? fromEpoch(time) : fromText(String(time).trim(), zone)
  if (iso?.length !== 24) throw new Error(`"${String(time).slice(0, 40)}" is not a time`)
  return iso
}

function fromEpoch(ms: number): string | undefined {
  const date = new Date(ms)
  return Number.isNaN(date.getTime()) ? undefined : date.toISOString()
}

function fromText(text: string, byDefault: string): string | undefined {
  if (PLAIN.test(text)) {
    return text.length === 24
      ? text
      : `${text.slice(0, Math.min(23, text.length - 1)).padEnd(23, '0')}Z`
  }
  const match = TIME.exec(text)
  if (!match) return undefined
  const [, year, month, day, hour, minute, second = '00', fraction = '', zone = byDefault] = match
  if (!OFFSET.test(zone)) return inZone(fromText(text, 'Z'), zone)
  // `Date` would take 30 February for a day in March.
  if (Number(day) > 28 && new Date(`${year}-${month}-${day}`).getUTCDate() !== Number(day))
    return undefined
  const isUtc = /^[ZU]/i.test(zone)
  // `Date` has no second 60, which is a leap second or 59.96 rounded up.
  const carryMs = second === '60' ? 1_000 : 0
  const local = `${year}-${month}-${day}T${hour}:${minute}:${carryMs ? '59' : second}.${fraction.padEnd(3, '0').slice(0, 3)}`
  const ms = Date.parse(
    local + (isUtc ? 'Z' : `${zone.slice(0, 3)}:${zone.length > 3 ? zone.slice(-2) : '00'}`),
  )
  return isUtc && !carryMs && hour !== '24' && !Number.isNaN(ms)
    ? `${local}Z`
    : fromEpoch(ms + carryMs)
}

const zoneFormats = new Map<string, Intl.DateTimeFormat>()

/** The moment at which a zone's clocks showed a time. Of an hour that comes twice, the first. */
function inZone(shown: string | undefined, timeZone: string): string | undefined {
  if (shown === undefined) return undefined
  const format =
    zoneFormats.get(timeZone) ??
    new Intl.DateTimeFormat('en', { timeZone, timeZoneName: 'longOffset' })
  zoneFormats.set(timeZone, format)
  const offsetAt = (ms: number): number =>
    -Date.parse(`1970-01-01T00:00${/[+-]\d\d:\d\d/.exec(format.format(ms))?.[0] ?? 'Z'}`)
  const ms = Date.parse(shown)
  const [before, after] = [offsetAt(ms - 86_400_000), offsetAt(ms + 86_400_000)]
  const isAfter = offsetAt(ms - before) !== before && offsetAt(ms - after) === after
  return fromEpoch(ms - (isAfter ? after : before))
}
