/** Asks an issuer's service for the areas at a point, one point at a time, and keeps the answers. */
import { ClientError, itemError, kindOf, messageOf } from '../../actors/errors.ts'
import type { AreaScheme } from '../../extensions/sdk/extension.ts'
import { readJson } from '../../extensions/sdk/json.ts'
import type { Point } from '../../machines/geo.ts'
import { download, Refresher, RENEWAL_MS, type Surroundings } from './refresher.ts'

type Service = NonNullable<AreaScheme['lookup']>
type Answer = { at: number; codes: string[] }

const MAX_CODES = 100

/** A point that the service refused is asked about again after this long. */
const REFUSAL_MS = 3_600_000

export class AreaLookup {
  readonly #scheme: string
  readonly #service: Service
  readonly #surroundings: Surroundings
  readonly #onAnswer: (name: string) => void
  /** By the name of a place: where it is, and when to ask about it next. */
  readonly #wanted = new Map<string, { point: Point; dueAt: number }>()
  #refresher: Refresher | undefined

  constructor(
    { scheme, lookup }: { scheme: string; lookup: Service },
    surroundings: Surroundings,
    onAnswer: (name: string) => void,
  ) {
    this.#scheme = scheme
    this.#service = lookup
    this.#surroundings = surroundings
    this.#onAnswer = onAnswer
  }

  get refresher(): Refresher | undefined {
    return this.#refresher
  }

  codesAt(point: Point): string[] {
    return this.#answerAt(point)?.codes ?? []
  }

  /** Asks about a place unless there is a recent answer, and renews the answer from then on. */
  keepFresh(name: string, point: Point): void {
    if (this.#wanted.has(name)) return
    const dueAt = (this.#answerAt(point)?.at ?? -Infinity) + RENEWAL_MS
    this.#wanted.set(name, { point, dueAt })
    this.#refresher?.wake()
    const id = `look-up ${this.#scheme}`
    this.#refresher ??= new Refresher(id, this.#surroundings, (signal) => this.#askDue(signal))
  }

  /** A place that has been removed leaves no coordinates in the store. */
  forget(name: string): void {
    const point = this.#wanted.get(name)?.point
    if (!point) return
    this.#wanted.delete(name)
    const isShared = (other: { point: Point }): boolean =>
      other.point.lat === point.lat && other.point.lon === point.lon
    if (![...this.#wanted.values()].some(isShared)) {
      this.#surroundings.records.set(this.#keyOf(point), undefined)
    }
  }

  async #askDue(signal: AbortSignal): Promise<number> {
    const { clock } = this.#surroundings.environment
    let next = clock.now() + RENEWAL_MS
    for (const [name, wanted] of this.#wanted) {
      if (wanted.dueAt <= clock.now()) {
        try {
          await this.#ask(name, wanted.point, signal)
          wanted.dueAt = clock.now() + RENEWAL_MS
        } catch (cause) {
          signal.throwIfAborted()
          const error = itemError(`the ${this.#scheme} areas of "${name}"`, this.#plain(cause))
          if (kindOf(error) === 'network') {
            // It goes to the back, so that one bad point cannot hold up the rest.
            if (this.#wanted.delete(name)) this.#wanted.set(name, wanted)
            throw Object.assign(cause as Error, { message: error.message })
          }
          this.#surroundings.onError(error)
          wanted.dueAt = clock.now() + REFUSAL_MS
        }
      }
      next = Math.min(next, wanted.dueAt)
    }
    return Math.max(next - clock.now(), 0)
  }

  async #ask(name: string, point: Point, signal: AbortSignal): Promise<void> {
    const { environment, records } = this.#surroundings
    const bytes = await download(environment, this.#service.url(point), signal)
    signal.throwIfAborted()
    const codes = this.#service.codes(readJson(bytes)).slice(0, MAX_CODES)
    if (codes.length === 0) throw new ClientError('the answer names no area')
    if (!this.#wanted.has(name)) return
    records.set(this.#keyOf(point), { at: environment.clock.now(), codes })
    this.#onAnswer(name)
  }

  /** The URL has the coordinates of someone's home, which do not belong in a log. */
  #plain(cause: unknown): Error {
    const message = messageOf(cause).replace(/(https?:\/\/[^/\s]+)\S*?(:? )/, '$1$2')
    return Object.assign(new Error(message), { name: (cause as Error).name })
  }

  #answerAt(point: Point): Answer | undefined {
    return this.#surroundings.records.get(this.#keyOf(point)) as Answer | undefined
  }

  #keyOf({ lat, lon }: Point): string {
    return `lookup ${this.#scheme} ${lat},${lon}`
  }
}
