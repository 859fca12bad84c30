import { parseXml, readEach, type Decoded, type XmlElement } from '../sdk/index.ts'
import type { CapAlert } from './alert.ts'
import { readAlert } from './read-alert.ts'
import { alertsIn, alertsOfEntry, entriesOf } from './feed.ts'
import { productIn } from './issuers/tsunami-gov.ts'

/** Signatures are not checked, and a resource can hold a whole sound file. */
export const UNUSED = ['Signature', 'resource']

/** Reads an alert, or the alerts that an index holds. Following an index's links is up to the worker. */
export function* decode(
  message: Uint8Array,
  { name }: { name?: string },
): Generator<Decoded<CapAlert>> {
  const root = yield* parseXml(message, UNUSED)
  const entries = entriesOf(root)
  if (!entries) {
    const alerts = alertsIn(root)
    if (alerts.length === 0) {
      throw new Error(
        `this is neither a CAP alert nor an Atom or RSS index: its root is <${root.name}>`,
      )
    }
    return yield* readAlerts(alerts, productIn(name))
  }
  for (const alerts of readEach(entries, alertsOfEntry)) {
    if (Array.isArray(alerts)) yield* readAlerts(alerts)
    else yield alerts
    yield
  }
}

function* readAlerts(alerts: XmlElement[], product?: string): Generator<Decoded<CapAlert>> {
  const faults: Error[] = []
  const read = (alert: XmlElement): CapAlert => ({
    ...readAlert(alert, (fault) =>
      faults.push(
        new Error(`${nameOf(alert)}: ${(fault as Error).message}; the rest of the alert is kept`),
      ),
    ),
    product,
  })
  yield* readEach(alerts, read, nameOf)
  yield* faults
}

function nameOf(alert: XmlElement): string {
  return `alert ${alert.text('identifier')?.slice(0, 120) ?? 'without a name'}`
}
