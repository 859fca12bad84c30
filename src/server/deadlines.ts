import type { Clock } from '../../actors/clock.ts'
import { startDeadline } from '../../actors/deadline.ts'
import { TimeoutError } from '../../actors/errors.ts'
import { problem } from './problem.ts'

/** How long a request may take, and what is answered when it takes longer. */
export interface DeadlinePolicy {
  timeoutMs: number | false
  /** How long a handler has to answer once its signal has aborted. Default 1 s. */
  graceMs?: number
  /** Default 504. */
  status?: number
  /** Writes the answer instead. */
  respond?: (request: Request) => Response | Promise<Response>
}

/**
 * Answers a request. `signal` aborts when the client leaves, the server stops, or the deadline
 * passes; only then is its reason named `TimeoutError`. `lift` takes the deadline away.
 */
export type DeadlineHandler = (
  request: Request,
  deadline: { signal: AbortSignal; lift: () => void },
) => Response | Promise<Response>

/** The status that is logged for a client that left. Nobody is there to receive it. */
export const CLIENT_LEFT = 499

export interface DeadlineScope {
  clock: Clock
  /** Aborts when the server stops. */
  stopping: AbortSignal
}

/** Runs a handler under a policy. Rejects only with an error that no abort has caused. */
export async function underDeadline(
  { clock, stopping }: DeadlineScope,
  policy: DeadlinePolicy,
  handler: DeadlineHandler,
  request: Request,
): Promise<Response> {
  const cancellation = new AbortController()
  const cancel = (): void => cancellation.abort()
  // This link stays, so that a streamed answer learns of its reader leaving. It goes with the request.
  request.signal.addEventListener('abort', cancel)
  stopping.addEventListener('abort', cancel)
  if (request.signal.aborted || stopping.aborted) cancel()
  const deadline = startDeadline(clock, policy.timeoutMs, cancellation.signal)
  const { signal } = deadline
  const lift = (): void => deadline.lift()

  let grace: unknown
  let giveUp = (): void => {}
  const onAbort = (): void => {
    if (signal.reason instanceof TimeoutError)
      grace = clock.setTimeout(giveUp, policy.graceMs ?? 1_000)
    else giveUp()
  }
  try {
    signal.throwIfAborted()
    signal.addEventListener('abort', onAbort)
    const response = await new Promise<Response>((resolve, reject) => {
      giveUp = () => reject(signal.reason)
      Promise.resolve(handler(request, { signal, lift })).then(resolve, reject)
    })
    return response
  } catch (error) {
    if (!signal.aborted) throw error
    if (request.signal.aborted) return problem(CLIENT_LEFT, 'the client left')
    if (stopping.aborted) return problem(503, 'the server is stopping')
    return (
      (await policy.respond?.(request)) ??
      problem(policy.status ?? 504, `there was no answer within ${policy.timeoutMs} ms`)
    )
  } finally {
    lift()
    if (grace !== undefined) clock.clearTimeout(grace)
    signal.removeEventListener('abort', onAbort)
    stopping.removeEventListener('abort', cancel)
  }
}
