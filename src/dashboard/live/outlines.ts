import type { OutlineLookup } from '../../../machines/mapped-areas.ts'
import type { Geometry } from '../../../machines/report.ts'
import type { Client } from './client.ts'

/** So many codes fit in an address that every proxy lets through. */
const CODES_PER_REQUEST = 300
/** The server may not have downloaded its issuer's outlines yet. */
const RETRY_MS = 30_000

/** Fetches the outlines of coded areas as the map asks for them, and keeps them. */
export class Outlines {
  /** It is another function whenever outlines have come, so that results can be cached by it. */
  lookup: OutlineLookup = (code) => this.#find(code)
  readonly #known = new Map<string, Geometry>()
  readonly #asked = new Set<string>()
  readonly #client: Client
  readonly #onChange: () => void
  readonly #signal: AbortSignal
  #wanted: string[] = []
  #retry: ReturnType<typeof setTimeout> | undefined

  constructor(client: Client, onChange: () => void, signal: AbortSignal) {
    this.#client = client
    this.#onChange = onChange
    this.#signal = signal
    signal.addEventListener('abort', () => clearTimeout(this.#retry))
  }

  #find(code: string): Geometry | undefined {
    // A comma would split the code in the request.
    if (!this.#asked.has(code) && !code.includes(',')) {
      this.#asked.add(code)
      if (this.#wanted.push(code) === 1) queueMicrotask(() => void this.#load())
    }
    return this.#known.get(code)
  }

  async #load(): Promise<void> {
    const wanted = this.#wanted
    this.#wanted = []
    const before = this.#known.size
    for (let start = 0; start < wanted.length; start += CODES_PER_REQUEST) {
      const code = wanted.slice(start, start + CODES_PER_REQUEST).join()
      const found = await this.#client
        .json<Record<string, Geometry>>('dashboard/outlines', { code }, this.#signal)
        .catch(() => ({}))
      for (const [each, outline] of Object.entries(found)) this.#known.set(each, outline)
    }
    if (this.#signal.aborted) return
    if (this.#known.size > before) this.#renew()
    if (wanted.every((code) => this.#known.has(code))) return
    this.#retry ??= setTimeout(() => {
      this.#retry = undefined
      for (const code of this.#asked) if (!this.#known.has(code)) this.#asked.delete(code)
      this.#renew()
    }, RETRY_MS)
  }

  #renew(): void {
    this.lookup = (code) => this.#find(code)
    this.#onChange()
  }
}
