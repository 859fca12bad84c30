/** Runs the refresh machine for one thing that is downloaded. */
import { createActor, fromPromise, waitFor, type Actor } from 'xstate'
import { choosePolicy, startDeadline } from '../../actors/deadline.ts'
import { ClientError, NetworkError } from '../../actors/errors.ts'
import { httpRequest } from '../../actors/http/request.ts'
import { statusError } from '../../actors/http/status.ts'
import type { Environment } from '../../actors/source-actor.ts'
import { refreshMachine, type RefreshOutcome } from '../../machines/refresh-machine.ts'
import type { RecordSpace } from '../store/records.ts'

/** Agencies redraw their areas a few times a year. */
export const RENEWAL_MS = 7 * 86_400_000

/** What the downloads of a running runtime need. */
export interface Surroundings {
  environment: Pick<Environment, 'clock' | 'random' | 'deadlines' | 'inspect'>
  /** Where downloads are kept across restarts. */
  records: Pick<RecordSpace, 'get' | 'set'>
  onError(error: unknown): void
  /** Called after each attempt, whether it worked or not. */
  onSettled(): void
}

export class Refresher {
  readonly #actor: Actor<typeof refreshMachine>

  /**
   * @param id Names the actor in an inspector.
   * @param load Loads what is due, and gives the time until more is.
   */
  constructor(
    id: string,
    surroundings: Surroundings,
    load: (signal: AbortSignal) => Promise<number>,
  ) {
    const { clock, random, inspect } = surroundings.environment
    const attempt = async ({ signal }: { signal: AbortSignal }): Promise<RefreshOutcome> => {
      try {
        return { dueInMs: await load(signal) }
      } catch (error) {
        if (!signal.aborted) surroundings.onError(error)
        const retryAfterMs = error instanceof NetworkError ? error.retryAfterMs : undefined
        return { failed: true, random: random(), retryAfterMs }
      }
    }
    const machine = refreshMachine.provide({ actors: { load: fromPromise(attempt) } })
    this.#actor = createActor(machine, { id, clock, inspect })
    this.#actor.subscribe((state) => state.matches('loading') || surroundings.onSettled())
    this.#actor.start()
  }

  /** Whether an attempt is under way, and the one before did not fail. */
  get isPending(): boolean {
    const state = this.#actor.getSnapshot()
    return state.status === 'active' && state.matches('loading') && state.context.failures === 0
  }

  /** Resolves once nothing is pending, or the signal aborts. */
  async settled(signal?: AbortSignal): Promise<void> {
    await waitFor(this.#actor, () => !this.isPending, { signal }).catch(() => {})
  }

  wake(): void {
    this.#actor.send({ type: 'wake' })
  }

  stop(): void {
    this.#actor.stop()
  }
}

/** One GET, under the default deadline and the limits that hold for feeds. */
export async function download(
  { clock, deadlines }: Surroundings['environment'],
  url: string,
  signal: AbortSignal,
): Promise<Uint8Array> {
  const deadline = (): ReturnType<typeof startDeadline> =>
    startDeadline(clock, choosePolicy(deadlines), signal)
  const response = await httpRequest({ signal, deadline }, new URL(url), {})
  if (response.status < 300) return response.body
  const error = statusError(response, false, clock.now())
  // The advice that follows the status is meant for sources.
  throw error instanceof ClientError ? new ClientError(error.message.replace(/; .*/, '')) : error
}
