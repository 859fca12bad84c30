/** Something to be said. */
export interface Announcement {
  /** What has been said under one key is not said again, even in other words. */
  key: string
  /** The keys that it had before its group was merged. */
  formerKeys: string[]
  text: string
  /** The higher interrupts the lower. */
  urgency: number
  chime: 'alarm' | 'alert' | 'notice'
  /** It is said even if it held before anyone was listening. */
  isPressing: boolean
}

/** Says one announcement. Resolves when it has ended, or as soon as the signal has silenced it. */
export type Voice = (announcement: Announcement, signal: AbortSignal) => Promise<void>

/** Says each announcement once, the most urgent first, and only while it holds. */
export class Announcer {
  readonly #voice: Voice
  #holding: Announcement[] = []
  #said: Set<string>
  #speaking: { announcement: Announcement; silence: AbortController } | undefined

  /** @param known What holds already. Of that, only what is pressing is said. */
  constructor(voice: Voice, known: readonly Announcement[] = []) {
    this.#voice = voice
    this.#said = new Set(known.filter(({ isPressing }) => !isPressing).map(({ key }) => key))
  }

  /** Takes all that holds now. What was cut short is said again from its start if it still holds. */
  update(holding: readonly Announcement[]): void {
    this.#holding = holding.toSorted((a, b) => b.urgency - a.urgency)
    // Forgetting what no longer holds makes a warning that returns news again.
    const wasSaid = ({ key, formerKeys }: Announcement): boolean =>
      [key, ...formerKeys].some((each) => this.#said.has(each))
    this.#said = new Set(holding.filter(wasSaid).map(({ key }) => key))

    const next = this.#holding.find(({ key }) => !this.#said.has(key))
    if (this.#speaking) {
      const { key, text, urgency } = this.#speaking.announcement
      const stillHolds = holding.some((each) => each.key === key && each.text === text)
      if (stillHolds && urgency >= (next?.urgency ?? urgency)) return
      this.#speaking.silence.abort()
      this.#speaking = undefined
    }
    if (next) void this.#say(next)
  }

  async #say(announcement: Announcement): Promise<void> {
    const silence = new AbortController()
    this.#speaking = { announcement, silence }
    await this.#voice(announcement, silence.signal)
    if (silence.signal.aborted) return
    this.#said.add(announcement.key)
    this.#speaking = undefined
    this.update(this.#holding)
  }
}
