import type { Notification } from './notification.ts'

/** A notification that waits for delivery, as it is stored. */
export interface OutboxEntry {
  /** Its position in the order of queueing. */
  place: number
  notification: Notification
}

const GRAVE_SEVERITY = 1
const ENDINGS = ['lifted', 'retracted', 'eased']

/** The notifications of one outbox, and the order in which to send them. */
export class OutboxQueue {
  readonly #entries = new Set<OutboxEntry>()
  /** The entries that have each tag, oldest first. Most queues never hold two, and so need none. */
  #tagged: Map<string, Set<OutboxEntry>> | undefined
  #urgent = 0
  #lastPlace = 0

  constructor(stored: readonly OutboxEntry[]) {
    for (const entry of stored.toSorted((a, b) => a.place - b.place)) this.#add(entry)
  }

  /** In the order of queueing. */
  get entries(): ReadonlySet<OutboxEntry> {
    return this.#entries
  }

  get lastPlace(): number {
    return this.#lastPlace
  }

  get hasUrgent(): boolean {
    return this.#urgent > 0
  }

  push(notification: Notification): OutboxEntry {
    const entry = { place: this.#lastPlace + 1, notification }
    this.#add(entry)
    return entry
  }

  remove(entry: OutboxEntry): void {
    if (!this.#entries.delete(entry)) return
    if (entry.notification.urgent) this.#urgent -= 1
    if (!this.#tagged) return
    for (const tag of tagsOf(entry.notification)) {
      const entries = this.#tagged.get(tag)
      if (entries?.delete(entry) && entries.size === 0) this.#tagged.delete(tag)
    }
  }

  /** The most urgent entry, or else the oldest, unless the reader must see another before it. */
  next(): OutboxEntry | undefined {
    let [next] = this.#entries
    if (!this.#tagged) return next
    let earlier = this.#oldest('grave') ?? this.#oldest('urgent') ?? this.#oldest('ordinary')
    while (earlier) {
      next = earlier
      earlier = this.#predecessorOf(next)
    }
    return next
  }

  /** Of several entries, the one that is missed least: the oldest of the least urgent. */
  leastUrgent(except: OutboxEntry | undefined): OutboxEntry | undefined {
    for (const tag of ['ordinary', 'urgent', 'grave']) {
      for (const entry of this.#tagged?.get(tag) ?? []) if (entry !== except) return entry
    }
    return undefined
  }

  #add(entry: OutboxEntry): void {
    this.#entries.add(entry)
    this.#lastPlace = entry.place
    if (entry.notification.urgent) this.#urgent += 1
    if (!this.#tagged && this.#entries.size === 1) return
    const untagged = this.#tagged ? [entry] : this.#entries
    const tagged = (this.#tagged ??= new Map<string, Set<OutboxEntry>>())
    for (const each of untagged) {
      for (const tag of tagsOf(each.notification)) {
        tagged.set(tag, (tagged.get(tag) ?? new Set()).add(each))
      }
    }
  }

  #oldest(tag: string): OutboxEntry | undefined {
    const [oldest] = this.#tagged?.get(tag) ?? []
    return oldest
  }

  /** Besides its own group's entries, an ending of its hazard would read as its all-clear if it came after. */
  #predecessorOf({ place, notification }: OutboxEntry): OutboxEntry | undefined {
    return [...subjectsOf(notification), ...endingTagOf(notification)]
      .map((tag) => this.#oldest(tag))
      .find((entry) => entry && entry.place < place)
  }
}

/** How urgent a notification is, what it is about, and whether it is an ending. */
function tagsOf(notification: Notification): string[] {
  const { kind, urgent, severity = 0 } = notification
  const urgency = !urgent ? 'ordinary' : severity >= GRAVE_SEVERITY ? 'grave' : 'urgent'
  const ending = ENDINGS.includes(kind) ? endingTagOf(notification) : []
  return [urgency, ...subjectsOf(notification), ...ending]
}

/** Groups merge and split while notifications wait, so units and former ids count too. */
function subjectsOf(notification: Notification): string[] {
  if ('source' in notification) return [`source ${notification.source.id}`]
  if (notification.kind === 'digest') return []
  const { group } = notification
  return [group, ...group.units].flatMap(({ id, aliases }) =>
    [id, ...aliases].map((n) => `id ${n}`),
  )
}

function endingTagOf(notification: Notification): string[] {
  return 'report' in notification ? [`ending ${notification.report.hazard}`] : []
}
