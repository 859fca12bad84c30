import type { Clock } from './clock.ts'
import { ClientError, TimeoutError } from './errors.ts'

/** A policy's name, a limit in milliseconds, or `false` for no deadline. */
export type DeadlineChoice = string | number | false

/** Limits in milliseconds, or `false` for none, by name. The one named `default` is the default. */
export type DeadlinePolicies = Readonly<Record<string, number | false>>

const DEFAULT_DEADLINE_MS = 30_000

/** Looks up a choice among named policies, which may be richer than a limit. */
export function choosePolicy<Policy = never>(
  policies: Readonly<Record<string, number | false | Policy>>,
  choice: DeadlineChoice = 'default',
): number | false | Policy {
  if (typeof choice !== 'string') return choice
  const known: typeof policies = { default: DEFAULT_DEADLINE_MS, ...policies }
  const policy = Object.hasOwn(known, choice) ? known[choice] : undefined
  if (policy !== undefined) return policy
  throw new ClientError(`no deadline is named "${choice}"; use ${Object.keys(known).join(', ')}`)
}

/** A running deadline. */
export interface Deadline {
  /** Aborts with a `TimeoutError` when time is up, or with the parent signal's reason. */
  readonly signal: AbortSignal
  /** Takes the time limit away. Cancellation still gets through. */
  lift(): void
  /** Lets go of the timer and of the parent signal. Call it when the work ends. */
  end(): void
}

/**
 * Starts a deadline under a parent signal. The two are linked by hand: on Node 20,
 * `AbortSignal.any` loses timeouts to the garbage collector and holds on to memory.
 */
export function startDeadline(
  clock: Clock,
  timeoutMs: number | false,
  parent?: AbortSignal,
): Deadline {
  const controller = new AbortController()
  const lift = (): void => {
    if (timer !== undefined) clock.clearTimeout(timer)
  }
  const end = (): void => {
    lift()
    parent?.removeEventListener('abort', cancel)
  }
  const abort = (reason: unknown): void => {
    end()
    controller.abort(reason)
  }
  const cancel = (): void => abort(parent?.reason)
  const timer =
    timeoutMs === false
      ? undefined
      : clock.setTimeout(
          () => abort(new TimeoutError(`timed out after ${timeoutMs} ms`)),
          timeoutMs,
        )

  if (parent?.aborted) cancel()
  else parent?.addEventListener('abort', cancel)
  return { signal: controller.signal, lift, end }
}
