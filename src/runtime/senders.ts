import type { LedgerUpdate } from '../../actors/batch.ts'
import type { Notifier } from '../notify/notifier.ts'
import type { HomeAssistant } from '../outputs/home-assistant/home-assistant.ts'
import type { RecordSpace } from '../store/records.ts'

/** The parts that send news out of the process. In a cluster, they run on one node at a time. */
export class Senders {
  readonly #notifier: Notifier
  readonly #homeAssistant: HomeAssistant | undefined
  /** The sources that the notifier knows to be part of the way through a message. */
  #reading: readonly string[] = []

  constructor(notifier: Notifier, homeAssistant: HomeAssistant | undefined) {
    this.#notifier = notifier
    this.#homeAssistant = homeAssistant
  }

  run(records: RecordSpace, signal: AbortSignal): void {
    this.#notifier.run(records, signal)
    this.#homeAssistant?.run(signal)
  }

  /** Takes an update that is durable. */
  note({ changes, trailer }: LedgerUpdate): void {
    const notifier = this.#notifier
    const before = this.#reading
    const reading = (this.#reading = trailer?.reading ?? before)
    for (const source of reading) notifier.setReading(source, true)
    if (changes.length > 0) {
      notifier.note(changes)
      this.noteChange()
    }
    for (const source of before) if (!reading.includes(source)) notifier.setReading(source, false)
  }

  /** A source or a place has changed. */
  noteChange(): void {
    this.#homeAssistant?.noteChange()
  }
}
