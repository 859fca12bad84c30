/** The outlines from one file or URL. A download is kept with the store, and renewed. */
import { readFileSync, statSync } from 'node:fs'
import { fileURLToPath } from 'node:url'
import { digest } from '../../actors/digest.ts'
import { ClientError, itemError, messageOf } from '../../actors/errors.ts'
import { MAX_BODY_BYTES } from '../../actors/http/request.ts'
import { publicUrl } from '../../actors/secrets.ts'
import type { OutlinesOptions } from './options.ts'
import { readOutlines, type Outline } from './read-outlines.ts'
import { download, Refresher, RENEWAL_MS, type Surroundings } from './refresher.ts'

type Copy = { at: number; outlines: Outline[] }

export class OutlineSource {
  readonly #options: OutlinesOptions
  readonly #surroundings: Surroundings
  readonly #onLoaded: () => void
  #copy: Copy | undefined
  #refresher: Refresher | undefined

  /** A file, or the stored copy of a download, is read at once. `onLoaded` tells of later ones. */
  constructor(options: OutlinesOptions, surroundings: Surroundings, onLoaded: () => void) {
    this.#options = options
    this.#surroundings = surroundings
    this.#onLoaded = onLoaded
    try {
      this.#copy = isRemote(options.url)
        ? (surroundings.records.get(this.#key) as Copy | undefined)
        : this.#read(() => readFile(options.url))
    } catch (error) {
      surroundings.onError(error)
    }
  }

  get outlines(): Outline[] {
    return this.#copy?.outlines ?? []
  }

  get refresher(): Refresher | undefined {
    return this.#refresher
  }

  /** Downloads the outlines if there is no recent copy, and renews them from then on. */
  keepFresh(): void {
    if (!isRemote(this.#options.url)) return
    const id = `outlines ${this.#options.scheme}`
    this.#refresher ??= new Refresher(id, this.#surroundings, (signal) => this.#renew(signal))
  }

  get #key(): string {
    return `outlines ${digest(this.#options.url)}`
  }

  async #renew(signal: AbortSignal): Promise<number> {
    const { environment, records } = this.#surroundings
    const ageMs = environment.clock.now() - (this.#copy?.at ?? -Infinity)
    if (ageMs >= 0 && ageMs < RENEWAL_MS) return RENEWAL_MS - ageMs
    const bytes = await download(environment, this.#options.url, signal).catch((error: unknown) => {
      throw itemError(`the outlines of ${this.#options.scheme}`, error)
    })
    signal.throwIfAborted()
    this.#copy = this.#read(() => bytes)
    records.set(this.#key, this.#copy)
    this.#onLoaded()
    return RENEWAL_MS
  }

  #read(bytes: () => Uint8Array): Copy {
    const { scheme, url } = this.#options
    const explain = (cause: string): Error =>
      new ClientError(
        `the outlines of ${scheme}: ${isRemote(url) ? publicUrl(new URL(url)) : url}: ${cause}`,
      )
    try {
      const { outlines, problems } = readOutlines(bytes())
      if (problems[0]) {
        const others = problems.length > 1 ? `, like ${problems.length - 1} more` : ''
        this.#surroundings.onError(explain(`${problems[0].message}; it is left out${others}`))
      }
      return { at: this.#surroundings.environment.clock.now(), outlines }
    } catch (error) {
      throw explain(messageOf(error))
    }
  }
}

export function isRemote(url: string): boolean {
  return /^https?:\/\//i.test(url) && URL.canParse(url)
}

function readFile(url: string): Uint8Array {
  const path = url.startsWith('file:') ? fileURLToPath(url) : url
  const stats = statSync(path, { throwIfNoEntry: false })
  if (!stats) throw new Error('there is no such file')
  if (!stats.isFile()) throw new Error('this is not a file')
  if (stats.size > MAX_BODY_BYTES) {
    throw new Error(`the file is over the limit of ${MAX_BODY_BYTES} bytes; simplify the outlines`)
  }
  return readFileSync(path)
}
