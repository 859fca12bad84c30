import type { Impact } from '../../places/impact.ts'
import type { Client } from '../live/client.ts'
import type { Place } from './use-place.ts'

/** Keeps asking what holds at a place, one request at a time, however fast the news comes. */
export class ImpactWatcher {
  /** The last answer. */
  impact: Impact | undefined
  /** The last request failed, so the answer may be out of date. */
  hasFailed = false
  readonly #ask: () => Promise<Impact>
  readonly #onChange: () => void
  readonly #signal: AbortSignal
  #state: 'idle' | 'asking' | 'outdated' = 'idle'

  constructor(client: Client, place: Place, onChange: () => void, signal: AbortSignal) {
    const { name, lat, lon } = place
    const where = name === undefined ? { lat: `${lat}`, lon: `${lon}` } : { place: name }
    this.#ask = () => client.json('v1/impact', { ...where, status: 'actual,drill,test' }, signal)
    this.#onChange = onChange
    this.#signal = signal
  }

  /** Asks now, or as soon as the request under way has been answered. */
  refresh(): void {
    if (this.#state === 'idle') void this.#catchUp()
    else this.#state = 'outdated'
  }

  async #catchUp(): Promise<void> {
    this.#state = 'asking'
    const impact = await this.#ask().catch(() => undefined)
    if (this.#signal.aborted) return
    this.impact = impact ?? this.impact
    this.hasFailed = impact === undefined
    this.#onChange()
    this.#finish()
  }

  #finish(): void {
    if (this.#state === 'outdated') void this.#catchUp()
    else this.#state = 'idle'
  }
}
