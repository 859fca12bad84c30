/** The server speaks every 10 s, so a connection that is silent for this long is dead. */
export const SILENCE_MS = 25_000

/** An answer that is not the one asked for. */
export class Refusal extends Error {
  readonly status: number

  constructor(status: number) {
    super(`HTTP ${status}`)
    this.status = status
  }
}

export interface ServerEvent {
  id: string
  name: string
  data: unknown
}

type Query = Record<string, string | undefined>

/** Asks the API, in one language. It streams with `fetch`, as `EventSource` cannot send a token. */
export class Client {
  readonly #base: string
  readonly #locale: string
  readonly #token: string | undefined

  constructor(base: string, locale: string, token?: string) {
    this.#base = base
    this.#locale = locale
    this.#token = token
  }

  async json<Answer>(path: string, query: Query, signal: AbortSignal): Promise<Answer> {
    let text = ''
    for await (const chunk of this.#read(path, query, signal)) text += chunk
    return JSON.parse(text) as Answer
  }

  async *events(path: string, query: Query, signal: AbortSignal): AsyncGenerator<ServerEvent> {
    let rest = ''
    for await (const chunk of this.#read(path, query, signal)) {
      const blocks = (rest + chunk).split('\n\n')
      rest = blocks.pop() ?? ''
      for (const block of blocks) {
        // Not a pattern with `.` in it, which would stop at a line separator in feed text.
        const lines = block.split('\n')
        const field = (name: string): string =>
          lines.find((line) => line.startsWith(`${name}: `))?.slice(name.length + 2) ?? ''
        const data = field('data')
        if (data) yield { id: field('id'), name: field('event'), data: JSON.parse(data) }
      }
    }
  }

  async *#read(path: string, query: Query, signal: AbortSignal): AsyncGenerator<string> {
    const url = new URL(path, this.#base)
    for (const [name, value] of Object.entries({ ...query, locale: this.#locale })) {
      if (value !== undefined) url.searchParams.set(name, value)
    }
    const request = new AbortController()
    const abort = (): void => request.abort()
    signal.throwIfAborted()
    signal.addEventListener('abort', abort)
    let watchdog = setTimeout(abort, SILENCE_MS)
    try {
      const response = await fetch(url, {
        headers: this.#token ? { authorization: `Bearer ${encodeToken(this.#token)}` } : {},
        signal: request.signal,
      })
      if (!response.ok || !response.body) throw new Refusal(response.status)
      const reader = response.body.pipeThrough(new TextDecoderStream()).getReader()
      for (let read = await reader.read(); !read.done; read = await reader.read()) {
        clearTimeout(watchdog)
        watchdog = setTimeout(abort, SILENCE_MS)
        yield read.value
      }
    } finally {
      clearTimeout(watchdog)
      signal.removeEventListener('abort', abort)
      abort()
    }
  }
}

/** A token with letters that no header can hold should be refused like any other wrong one. */
function encodeToken(token: string): string {
  return token.replace(/[^\x21-\x7e]/g, '?')
}
