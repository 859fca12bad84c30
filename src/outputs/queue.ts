import type { Notification } from './notification.ts'

/** A notification that waits for delivery, as it is stored. */
export interface OutboxEntry {
  /** Its position in the order of queueing. */
  place: number
  notification: Notification
}

const GRAVE_SEVERITY = 1

/** The notifications of one outbox, and the order in which to send them. */
export class OutboxQueue {
  readonly #entries: OutboxEntry[]
  #lastPlace: number
  #urgent: number

  constructor(stored: readonly OutboxEntry[]) {
    this.#entries = [...stored].sort((a, b) => a.place - b.place)
    this.#lastPlace = this.#entries.at(-1)?.place ?? 0
    this.#urgent = stored.filter(({ notification }) => notification.urgent).length
  }

  /** In the order of queueing. */
  get entries(): readonly OutboxEntry[] {
    return this.#entries
  }

  get lastPlace(): number {
    return this.#lastPlace
  }

  get hasUrgent(): boolean {
    return this.#urgent > 0
  }

  push(notification: Notification): OutboxEntry {
    const entry = { place: ++this.#lastPlace, notification }
    this.#entries.push(entry)
    if (notification.urgent) this.#urgent += 1
    return entry
  }

  remove(entry: OutboxEntry): void {
    const index = this.#entries.indexOf(entry)
    if (index < 0) return
    this.#entries.splice(index, 1)
    if (entry.notification.urgent) this.#urgent -= 1
  }

  /**
   * The most urgent entry, or else the oldest. What the reader must see before it goes first: all
   * of its group, and any ending of the same hazard, which would read as an all-clear if it came after.
   */
  next(): OutboxEntry | undefined {
    const entries = this.#entries
    const chosen = this.hasUrgent
      ? entries.reduce((best, entry) => (rankOf(entry) > rankOf(best) ? entry : best))
      : entries[0]
    if (!chosen || chosen === entries[0]) return chosen

    const subjects = new Set(subjectsOf(chosen.notification))
    const hazard = hazardOf(chosen.notification)
    let first = chosen
    for (const entry of entries.slice(0, entries.indexOf(chosen)).reverse()) {
      const { notification } = entry
      const own = subjectsOf(notification)
      const isEnding = ['lifted', 'retracted', 'eased'].includes(notification.kind)
      if (own.some((id) => subjects.has(id)) || (isEnding && hazardOf(notification) === hazard)) {
        first = entry
        for (const id of own) subjects.add(id)
      }
    }
    return first
  }
}

function rankOf({ notification: { urgent, severity = 0 } }: OutboxEntry): number {
  if (!urgent) return 0
  return severity >= GRAVE_SEVERITY ? 2 : 1
}

/** Groups merge and split while notifications wait, so units and former ids count too. */
function subjectsOf(notification: Notification): string[] {
  if ('source' in notification) return [`source ${notification.source.id}`]
  if (notification.kind === 'digest') return []
  const { group } = notification
  return [group, ...group.units].flatMap(({ id, aliases }) => [id, ...aliases])
}

function hazardOf(notification: Notification): string | undefined {
  return 'report' in notification ? notification.report.hazard : undefined
}
