const MINUTES_PER_DAY = 24 * 60

/** The clocks may change during the night, so the time is looked at this often at least. */
const MAX_WAIT_MS = 3_600_000

const formats = new Map<string | undefined, Intl.DateTimeFormat>()

/** How long to wait before looking again whether quiet hours are over. Outside them it is 0. */
export function quietForMs(
  { from, to }: { from: string; to: string },
  now: number,
  timeZone: string | undefined,
): number {
  const format =
    formats.get(timeZone) ??
    new Intl.DateTimeFormat('en', {
      hour: '2-digit',
      minute: '2-digit',
      hourCycle: 'h23',
      timeZone,
    })
  formats.set(timeZone, format)
  const time = format.format(now)
  const left = minutesBetween(time, to)
  const isQuiet = minutesBetween(from, time) < minutesBetween(from, to)
  return isQuiet ? Math.min(left * 60_000 - (now % 60_000), MAX_WAIT_MS) : 0
}

function minutesBetween(from: string, to: string): number {
  return (minutesOf(to) - minutesOf(from) + MINUTES_PER_DAY) % MINUTES_PER_DAY
}

function minutesOf(time: string): number {
  const [hours = 0, minutes = 0] = time.split(':').map(Number)
  return hours * 60 + minutes
}
