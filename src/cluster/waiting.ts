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
