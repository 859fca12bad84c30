import { sleep, type Clock } from '../../actors/clock.ts'

/** Lets tasks wait for conditions, which are looked at again on each `check`. */
export class Conditions {
  readonly #waiting = new Set<() => void>()

  async until(holds: () => boolean, signal: AbortSignal): Promise<void> {
    signal.throwIfAborted()
    let look = (): void => {}
    const met = new Promise<void>((resolve) => {
      look = () => {
        if (holds()) resolve()
      }
    })
    this.#waiting.add(look)
    look()
    try {
      await abortable(met, signal)
    } finally {
      this.#waiting.delete(look)
    }
  }

  check(): void {
    for (const look of this.#waiting) look()
  }
}

/** Stops waiting for work that takes no signal. */
export function abortable<T>(work: Promise<T>, signal: AbortSignal): Promise<T> {
  return new Promise((resolve, reject) => {
    const onAbort = (): void => reject(signal.reason)
    if (signal.aborted) onAbort()
    else signal.addEventListener('abort', onAbort, { once: true })
    void work.then(resolve, reject).finally(() => signal.removeEventListener('abort', onAbort))
  })
}

/** Begins another try every so often while none has ended. The first to end decides. */
export async function hedge<T>(
  attempt: () => Promise<T>,
  clock: Clock,
  gapMs: number,
  tries: number,
  signal: AbortSignal,
): Promise<T> {
  const decided = new AbortController()
  const later = Array.from({ length: tries - 1 }, (_, index) =>
    sleep(clock, (index + 1) * gapMs, decided.signal).then(attempt),
  )
  try {
    return await abortable(Promise.race([attempt(), ...later]), signal)
  } finally {
    decided.abort()
  }
}
