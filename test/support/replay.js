import { replayMessages } from '../../src/recording/replay-messages.ts'

/** Sends `[source, bytes or text or JSON value, name?]` through the real runtime. `at` is an ISO time. */
export async function replay(messages, { at, ...options } = {}) {
  const saved = messages.map(([source, body, name = 'message']) => ({
    source,
    name,
    read: () =>
      typeof body === 'string' || body instanceof Uint8Array ? body : JSON.stringify(body),
  }))
  const { snapshot, errors } = await replayMessages(saved, { ...options, at: at && Date.parse(at) })
  const units = snapshot.groups.flatMap((group) => group.units)
  const reports = units.flatMap((unit) => unit.reports)
  const standing = reports.filter((report) => report.state !== 'covered')
  return { ...snapshot, units, reports, standing, errors: errors.map((error) => error.message) }
}

export const property = (report, type) => report.properties?.find((each) => each.type === type)
