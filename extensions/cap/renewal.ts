/** Keeps an alert without an end in force for as long as its feed lists it. */
import type { FeedLink, Poll } from '../sdk/index.ts'
import type { CapAlert } from './alert.ts'
import { alertsOf } from './decode.ts'
import { issuerOf } from './issuers/index.ts'
import { asListed, lastSeenMs, renewalMs } from './lifetime.ts'
import { interpret } from './meaning.ts'

/** By a link's id, when its alert without an end was last read. */
type ReadTimes = Record<string, number>

const READ_TIMES = 'links without an end'

/** Follows an index's links. Those whose alerts give no end are read again from time to time. */
export async function followAndRenew(
  poll: Poll<CapAlert>,
  links: FeedLink[],
  { history, lifetimeHours }: { history: boolean; lifetimeHours: number },
): Promise<boolean> {
  const { checkpoint, clock } = poll
  const before = new Map(Object.entries((checkpoint.get(READ_TIMES) ?? {}) as ReadTimes))
  const ids = new Map(links.map(({ url, id = url }) => [url, id]))
  const listed = new Set(ids.values())
  const readAt = new Map([...before].filter(([id]) => listed.has(id)))
  const save = (): void => checkpoint.set(READ_TIMES, Object.fromEntries(readAt))
  if (readAt.size < before.size) save()

  const due = links.map(({ url, id = url }) => {
    const last = readAt.get(id) ?? Infinity
    return { url, id: clock.now() - last >= renewalMs(lifetimeHours) ? `${id} ${last}` : id }
  })
  const onRead = async ({ url }: FeedLink, body: Uint8Array): Promise<void> => {
    const now = clock.now()
    const alerts = await alertsOf(body)
    const endless = alerts.flatMap((alert) => asListed(alert, now, lifetimeHours) ?? [])
    for (const alert of endless) {
      if (alert.listedAt !== alert.sent) await poll.emit(alert, { history })
    }
    const id = ids.get(url) as string
    if (endless.length > 0) readAt.set(id, now)
    if (endless.length > 0 || readAt.delete(id)) save()
  }
  return poll.follow(due, { history, onRead })
}

/** The alerts without an end that a feed holds in itself, from one poll to the next. */
export class ListedAlerts {
  readonly #lifetimeHours: number
  /** The alerts as last handed over, by the incident that they are about. */
  #listed = new Map<string, CapAlert>()
  /** When each incident left the feed. A stale cache can make one leave and come back. */
  readonly #leftAt = new Map<string, number>()

  constructor(lifetimeHours: number) {
    this.#lifetimeHours = lifetimeHours
  }

  /**
   * Takes the feed's alerts as they are now, and returns the renewals and endings that are due.
   *
   * @param isWhole Whether every entry could be read, so that a missing alert has really left.
   */
  update(alerts: CapAlert[], now: number, isWhole: boolean): CapAlert[] {
    const before = this.#listed
    const due: CapAlert[] = []
    this.#listed = new Map()
    for (const alert of alerts) {
      const renewed = asListed(alert, now, this.#lifetimeHours)
      if (!renewed) continue
      const name = incidentOf(alert)
      const isBack = this.#leftAt.delete(name)
      if (isBack) renewed.listedAt = new Date(now).toISOString()
      const last = before.get(name)
      const known = last?.sent === alert.sent ? last : alert
      if (Date.parse(renewed.listedAt) > lastSeenMs(known)) due.push(renewed)
      this.#listed.set(name, renewed)
    }

    const present = new Set(alerts.map(incidentOf))
    for (const [name, alert] of before) {
      if (present.has(name) || !issuerOf(alert).endsByLeaving) continue
      if (isWhole) {
        due.push({ ...alert, unlistedAt: new Date(now).toISOString() })
        this.#leftAt.set(name, now)
      } else this.#listed.set(name, alert)
    }
    for (const [name, leftAt] of this.#leftAt) {
      if (now - leftAt > renewalMs(this.#lifetimeHours)) this.#leftAt.delete(name)
    }
    return due
  }
}

/** Where an alert ends by leaving, each revision has a new identifier but the same zone. */
function incidentOf(alert: CapAlert): string {
  const zone = issuerOf(alert).endsByLeaving ? interpret(alert).blocks[0]?.zones[0]?.id : undefined
  return `${alert.sender} ${zone ?? alert.identifier}`
}
