const TIME =
  /^(\d{4})[-/](\d\d)[-/](\d\d)[T ](\d\d):(\d\d)(?::(\d\d)(?:[.,](\d+))?)? ?(Z|UTC|[+-]\d\d(?::?\d\d)?)?$/i

/** Most times are in UTC and valid in any month, so they need only be cut to three decimals. */
const PLAIN =
  /^\d{4}-(?:0[1-9]|1[0-2])-(?:0[1-9]|1\d|2[0-8])T(?:[01]\d|2[0-3]):[0-5]\d:[0-5]\d\.\d+Z$/

/**
 * Reads a time as feeds write them, and gives it in UTC. Never depends on the machine's time zone.
 * Takes epoch milliseconds, or ISO 8601 with `/` or a space allowed and any number of decimals.
 *
 * @param offset The zone of a time that names none, such as `+09:00`. Default UTC.
 */
export function readTime(time: string | number, offset = 'Z'): string {
  const iso = typeof time === 'number' ? fromEpoch(time) : fromText(String(time).trim(), offset)
  if (iso?.length !== 24) throw new Error(`"${String(time).slice(0, 40)}" is not a time`)
  return iso
}

function fromEpoch(ms: number): string | undefined {
  const date = new Date(ms)
  return Number.isNaN(date.getTime()) ? undefined : date.toISOString()
}

function fromText(text: string, offset: string): string | undefined {
  if (PLAIN.test(text)) {
    return text.length === 24
      ? text
      : `${text.slice(0, Math.min(23, text.length - 1)).padEnd(23, '0')}Z`
  }
  const match = TIME.exec(text)
  if (!match) return undefined
  const [, year, month, day, hour, minute, second = '00', fraction = '', zone = offset] = match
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
