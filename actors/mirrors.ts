import { ClientError, kindOf } from './errors.ts'
import { publicUrl } from './secrets.ts'
import type { WorkerContext } from './worker.ts'

/** How long a mirror stays in use before the first URL gets another try. */
const MIRROR_PERIOD_MS = 600_000

/** Remembers which of a feed's URLs is working. */
export class Mirrors {
  #current = 0
  #leftFirstAt = 0

  /** Tries each URL once, from the one that last worked, until one answers. */
  async tryEach<T>(
    { clock, signal, log }: WorkerContext<never>,
    urls: readonly URL[],
    attempt: (url: URL) => Promise<T>,
  ): Promise<T> {
    if (clock.now() - this.#leftFirstAt > MIRROR_PERIOD_MS) this.#current = 0
    let firstError: unknown
    for (let tried = 0; tried < urls.length; tried++) {
      const url = urls[this.#current % urls.length] as URL
      try {
        return await attempt(url)
      } catch (error) {
        if (this.#current === 0) this.#leftFirstAt = clock.now()
        this.#current = (this.#current + 1) % urls.length
        signal.throwIfAborted()
        // One URL that is merely down is reason enough to try again later.
        if (tried === 0 || kindOf(firstError) !== 'network') firstError = error
        if (tried + 1 < urls.length) log.warn(`${publicUrl(url)} failed; trying the next URL`)
      }
    }
    throw firstError
  }
}

/** Parses a URL that the user gave. The error leaves the URL out, as it may hold a key. */
export function feedUrl(url: string | URL, protocols: readonly string[]): URL {
  const parsed = URL.canParse(String(url)) ? new URL(url) : undefined
  if (parsed && protocols.includes(parsed.protocol)) return parsed
  const starts = protocols.map((protocol) => `${protocol}//`).join(' or ')
  throw new ClientError(`the URL is not valid; it must start with ${starts}`)
}
