import { ClientError, NetworkError } from '../errors.ts'
import { publicUrl } from '../secrets.ts'

/** Response headers, with names in lower case. */
export type ResponseHeaders = Readonly<Record<string, string | undefined>>

/**
 * The error for a status that brings no content. A URL that has worked before and now gives 403 or
 * 404 is more likely behind a troubled cache than wrong, so that is a network error.
 */
export function statusError(
  { url, status, headers }: { url: URL; status: number; headers: ResponseHeaders },
  hasWorked: boolean,
  now: number,
): Error {
  const { STATUS_CODES } = process.getBuiltinModule('node:http')
  const what = `${publicUrl(url)} answered ${status} ${STATUS_CODES[status] ?? ''}`.trim()
  const passing = status === 408 || status === 429 || (hasWorked && [403, 404].includes(status))
  if (status < 400 || status >= 500 || passing) {
    return new NetworkError(what, { retryAfterMs: retryAfterMs(headers, now) })
  }
  const remedy = [401, 403, 407].includes(status) ? 'API key or credentials' : 'URL and options'
  return new ClientError(`${what}; check the source's ${remedy}, then restart it`)
}

/** `Retry-After` is in seconds, or a date, which is read against the server's own clock. */
export function retryAfterMs(headers: ResponseHeaders, now: number): number | undefined {
  const value = headers['retry-after']?.trim() ?? ''
  const ms = /^\d+(\.\d+)?$/.test(value)
    ? Number(value) * 1000
    : Date.parse(value) - (Date.parse(headers.date ?? '') || now)
  return ms >= 0 ? ms : undefined
}

/** How much longer a response stays fresh: `max-age` less `Age`. */
export function freshnessMs(headers: ResponseHeaders): number | undefined {
  const maxAge = /(?:^|,)\s*max-age\s*=\s*"?(\d+)/i.exec(headers['cache-control'] ?? '')?.[1]
  if (maxAge === undefined) return undefined
  return Math.max(0, Number(maxAge) - Math.max(0, Number.parseInt(headers.age ?? '') || 0)) * 1000
}

export function flattenHeaders(
  raw: Record<string, string | string[] | undefined>,
): ResponseHeaders {
  return Object.fromEntries(
    Object.entries(raw).map(([name, value]) => [
      name,
      Array.isArray(value) ? value.join(', ') : value,
    ]),
  )
}
