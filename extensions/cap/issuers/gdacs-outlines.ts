/** An item of GDACS has only a point. The outline of a cyclone or flood is in its CAP file, if at all. */
import type { Geometry, Poll } from '../../sdk/index.ts'
import { parameters, type CapAlert } from '../alert.ts'
import { alertsOf } from '../decode.ts'

/** Outlines are an extra, so they must not hold up the alerts for long. */
const MAX_FAILURES_PER_POLL = 2

/** Remembers each event's outline, and keeps the last one when a later episode's cannot be had. */
export class GdacsOutlines {
  #known = new Map<string, { version: string; shapes: Geometry[] }>()

  async addTo(alerts: CapAlert[], poll: Poll<CapAlert>): Promise<CapAlert[]> {
    const before = this.#known
    const outlined: CapAlert[] = []
    let failures = 0
    this.#known = new Map()
    for (const alert of alerts) {
      const event = eventOf(alert)
      const link = outlineLinkOf(alert)
      const version = `${alert.identifier} ${alert.sent}`
      let known = before.get(event)
      if (link && known?.version !== version && failures < MAX_FAILURES_PER_POLL) {
        const shapes = await download(link, event, poll)
        if (!shapes) failures += 1
        known = { version, shapes: shapes?.length ? shapes : (known?.shapes ?? []) }
      }
      if (known) this.#known.set(event, known)
      outlined.push(known?.shapes.length ? withShapes(alert, known.shapes) : alert)
    }
    return outlined
  }
}

/** Hundreds of events are green, and they warn nobody. A quake's place is its epicentre. */
function outlineLinkOf({ identifier, infos }: CapAlert): string | undefined {
  const isWanted =
    !identifier.startsWith('GDACS_EQ') && /orange|red/i.test(parameters(infos, 'alertlevel').join())
  return isWanted ? parameters(infos, 'cap')[0] : undefined
}

/** Returns nothing if the request fails. A link may also answer with a page, or another event. */
async function download(
  link: string,
  event: string,
  poll: Poll<CapAlert>,
): Promise<Geometry[] | undefined> {
  try {
    const { body } = await poll.get(link, { retries: 0 })
    return (await alertsOf(body)).find((alert) => eventOf(alert) === event)?.shapes ?? []
  } catch (error) {
    poll.signal.throwIfAborted()
    poll.log.warn({ err: error }, `the outline of ${event} could not be downloaded`)
    return undefined
  }
}

function withShapes(alert: CapAlert, shapes: Geometry[]): CapAlert {
  const zones = [{ codes: [], shapes: [...shapes.keys()] }]
  return { ...alert, shapes, infos: alert.infos.map((info) => ({ ...info, zones })) }
}

function eventOf({ identifier }: CapAlert): string {
  return identifier.replace(/_\d+$/, '')
}
