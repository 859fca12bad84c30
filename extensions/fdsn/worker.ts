import { ClientError, httpPull, type Worker } from '../sdk/index.ts'
import type { FdsnEvent } from './event.ts'
import { PRESETS, type FdsnOptions } from './options.ts'

const MINUTE_MS = 60_000
const HOUR_MS = 3_600_000

/** With one of these, the user has chosen which events to ask for. */
const SELECTORS = ['starttime', 'start', 'endtime', 'end', 'eventid', 'updatedafter']

/**
 * Asks for a whole window each time, and what has not changed is skipped. A cursor would be
 * cheaper, but not every server takes `updatedafter`, and one rubbish date would stall it.
 */
export function worker(given: FdsnOptions): Worker<FdsnEvent> {
  const chosen = Object.entries(given).filter(([, value]) => value !== undefined)
  const options: FdsnOptions = {
    ...(given.preset && PRESETS[given.preset]),
    ...Object.fromEntries(chosen),
  }
  const { url, mirrors = [], defaultPeriodMs = MINUTE_MS } = options
  if (url === undefined) {
    throw new ClientError(`fdsn needs a url, or a preset: ${Object.keys(PRESETS).join(', ')}`)
  }
  return httpPull<FdsnEvent>({
    // Each answer is a search of the agency's database, however soon its cache lets go of it.
    minimumPeriodMs: isService(url) ? defaultPeriodMs : undefined,
    ...options,
    url: ({ clock }) => queryUrl(url, options, clock.now()),
    mirrors: ({ clock }) => mirrors.map((mirror) => queryUrl(mirror, options, clock.now())),
  })
}

/** Any other URL is taken for a file, and fetched as it is. */
function isService(url: string): boolean {
  return URL.canParse(url) && /\/query\/?$/.test(new URL(url).pathname)
}

/** Servers refuse optional parameters that they lack, so none is sent unless the user gives it. */
function queryUrl(base: string, options: FdsnOptions, now: number): string {
  if (!isService(base)) return base
  const { format, minMagnitude, windowHours = 24, query } = options
  const url = new URL(base)
  const { searchParams } = url
  for (const [name, value] of Object.entries({ format, minmagnitude: minMagnitude, ...query })) {
    if (value !== undefined && !searchParams.has(name)) searchParams.set(name, String(value))
  }
  if (!SELECTORS.some((name) => searchParams.has(name))) {
    // On the hour, so that the URL stays the same long enough for caches to help.
    const start = Math.floor(now / HOUR_MS - windowHours) * HOUR_MS
    searchParams.set('starttime', new Date(start).toISOString().slice(0, 19))
  }
  // With `nodata=404`, a quiet day could not be told from a wrong URL.
  searchParams.delete('nodata')
  return url.href
}
