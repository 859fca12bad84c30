import { setImmediate } from 'node:timers/promises'
import { parseXml, readEach } from '../sdk/index.ts'
import type { Decoded, XmlElement } from '../sdk/index.ts'
import type { CapAlert } from './alert.ts'
import { alertsIn, alertsOfEntry, entriesOf, madeAt } from './feed.ts'
import { bulletinLinks } from './issuers/bulletin-list.ts'
import { productIn } from './issuers/tsunami-gov.ts'
import { asListed, DEFAULT_LIFETIME_HOURS } from './lifetime.ts'
import { readAlert } from './read-alert.ts'

/** Signatures are not checked, and a resource can hold a whole sound file. */
const UNUSED = ['Signature', 'resource']

interface MessageInfo {
  name?: string | undefined
  options?: { lifetimeHours: number }
}

/** Reads an alert, or the alerts that an index holds. Following an index's links is up to the worker. */
export function* decode(message: Uint8Array, info: MessageInfo): Generator<Decoded<CapAlert>> {
  const links = bulletinLinks(message)
  if (!links) return yield* readDocument(yield* parseXml(message, UNUSED), info)
  // The worker follows the links of a list that it has downloaded, but nothing does for a file.
  if (!/^https?:/.test(info.name ?? '')) {
    throw new Error(`this is a list of bulletins, and its ${links.length} links were not followed`)
  }
}

export function* readDocument(
  root: XmlElement,
  { name, options }: MessageInfo,
): Generator<Decoded<CapAlert>> {
  const listedAt = madeAt(root)
  const hours = options?.lifetimeHours ?? DEFAULT_LIFETIME_HOURS
  const complete = (alert: CapAlert): CapAlert =>
    (listedAt && asListed(alert, Date.parse(listedAt), hours)) || {
      ...alert,
      product: productIn(name),
    }

  const entries = entriesOf(root)
  if (!entries) {
    const alerts = alertsIn(root)
    // An envelope is empty while nothing is in force.
    if (alerts.length === 0 && root.name !== 'EDXLDistribution') {
      throw new Error(
        `this is neither a CAP alert nor an Atom or RSS index: its root is <${root.name}>`,
      )
    }
    return yield* readAlerts(alerts, complete)
  }
  for (const alerts of readEach(entries, alertsOfEntry)) {
    if (Array.isArray(alerts)) yield* readAlerts(alerts, complete)
    else yield alerts
    yield
  }
}

/** Parses for a worker, giving other sources their turn. The decoder says what is wrong with bad XML. */
export async function rootOf(message: Uint8Array): Promise<XmlElement | undefined> {
  const parsing = parseXml(message, UNUSED)
  try {
    for (let step = parsing.next(); ; step = parsing.next()) {
      if (step.done) return step.value
      await setImmediate()
    }
  } catch {
    return undefined
  }
}

/** The readable alerts in a message that is no index. */
export async function alertsOf(message: Uint8Array): Promise<CapAlert[]> {
  const root = await rootOf(message)
  return [...readAlerts(root ? alertsIn(root) : [], (alert) => alert)].filter(isAlert)
}

export function isAlert(item: Decoded<CapAlert>): item is CapAlert {
  return item !== undefined && !(item instanceof Error)
}

function* readAlerts(
  alerts: XmlElement[],
  complete: (alert: CapAlert) => CapAlert,
): Generator<Decoded<CapAlert>> {
  const faults: Error[] = []
  const read = (alert: XmlElement): CapAlert =>
    complete(
      readAlert(alert, (fault) =>
        faults.push(
          new Error(`${nameOf(alert)}: ${(fault as Error).message}; the rest of the alert is kept`),
        ),
      ),
    )
  yield* readEach(alerts, read, nameOf)
  yield* faults
}

function nameOf(alert: XmlElement): string {
  return `alert ${alert.text('identifier')?.slice(0, 120) ?? 'without a name'}`
}
