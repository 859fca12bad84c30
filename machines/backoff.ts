/** How long to wait between failed attempts. */
export interface BackoffPolicy {
  /** The first wait, before jitter. It doubles with each failure. */
  initialMs: number
  /** The longest wait, unless the server asks for more. */
  maxMs: number
  /** How long a source must stay connected before its failures are forgotten. */
  stableMs: number
}

export const defaultBackoff: BackoffPolicy = { initialMs: 1_000, maxMs: 60_000, stableMs: 30_000 }

/** A mistaken `Retry-After` must not leave a source deaf for days. */
const MAX_RETRY_AFTER_MS = 3_600_000

/**
 * The wait after the given number of failures in a row. `random`, from 0 to 1, takes off up to
 * half, which spreads clients out and yet never retries at once.
 */
export function backoffDelay(
  policy: Pick<BackoffPolicy, 'initialMs' | 'maxMs'>,
  failures: number,
  random: number,
  retryAfterMs = 0,
): number {
  const ceiling = Math.min(policy.maxMs, policy.initialMs * 2 ** (failures - 1))
  const jittered = Math.round((ceiling * (1 + random)) / 2)
  return Math.max(jittered, Math.min(retryAfterMs, MAX_RETRY_AFTER_MS))
}
