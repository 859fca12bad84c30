import type { HeldReport, KeyType, Report } from '../sdk/index.ts'
import { parameters, type CapAlert } from './alert.ts'

type ChainData = { sent: string; geocodes: string[] }

/**
 * Every revision has a new identifier, so a unit is a chain: each message takes those that it
 * replaces as aliases. The sender is part of a name, as identifiers can be as plain as "1".
 */
export function alertKeys(alert: CapAlert): Pick<Report, 'unitKeys' | 'groupKeys' | 'revision'> {
  const { identifier, sender, sent, msgType, references, incidents, infos } = alert
  const name = (id: string, from = sender): string => `${from.toLowerCase()},${id}`

  // GDACS sends each episode of an event as a new alert, as the USGS did each version of a quake.
  const [, gdacsEvent, episode] = /^GDACS_([A-Z]+_\d+)_(\d+)$/.exec(identifier) ?? []
  const event = gdacsEvent ?? parameters(infos, 'EventIDKey')[0]
  if (event) {
    const revision = episode ? { serial: Number(episode) } : undefined
    return { unitKeys: [{ type: 'cap.event', id: name(event) }], revision }
  }

  const id = name(identifier)
  // A reference can get the sender wrong, and can name the very message that it is in.
  const named = references.flatMap((each) => [
    name(each.identifier),
    name(each.identifier, each.sender),
  ])
  const earlier = [...new Set(named)].filter((each) => each !== id)
  const replaces = msgType !== 'alert'
  const data: ChainData = { sent, geocodes: [...new Set(infos.flatMap((info) => info.geocodes))] }
  return {
    unitKeys: [{ type: 'cap', id, aliases: replaces ? earlier : [], data }],
    groupKeys: [
      ...incidents.map((incident) => ({ type: 'cap.incident', id: name(incident) })),
      ...(replaces ? [] : earlier.map((each) => ({ type: 'cap', id: each }))),
    ],
  }
}

/**
 * The later message of a chain stands, unless the chain has forked. The NWS ends a warning in some
 * counties and continues it in others with two messages, and the one must not hide the other.
 */
export const chainKeyType: KeyType = {
  isCoveredBy(key, other, same) {
    if (!same) return false
    if (key.id === other.id || other.aliases?.includes(key.id)) return true
    const [mine, theirs] = [key.data, other.data] as [ChainData, ChainData]
    return mine.sent !== theirs.sent && mayOverlap(mine.geocodes, theirs.geocodes)
  },
  compareRevisions: (a, b) =>
    Date.parse(a.issuedAt) - Date.parse(b.issuedAt) ||
    Number(ends(a)) - Number(ends(b)) ||
    aliasCount(a) - aliasCount(b),
}

function mayOverlap(some: string[], others: string[]): boolean {
  const codes = new Set(some)
  return some.length === 0 || others.length === 0 || others.some((code) => codes.has(code))
}

function ends(report: HeldReport): boolean {
  return report.lifted === true || report.revision?.cancelled === true
}

function aliasCount(report: HeldReport): number {
  return report.unitKeys?.[0]?.aliases?.length ?? 0
}
