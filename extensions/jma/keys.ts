/** Which telegrams revise and cover which. The agency's relays file their reports by the same rules. */
import type { GroupKey, HeldReport, KeyType, UnitKey } from '../sdk/index.ts'
import type { Telegram } from './telegram.ts'

/** What a type replaces besides its own older revisions. The agency itself defines none of this. */
const ALSO_COVERS = new Map([
  ['VXSE53', ['VXSE43', 'VXSE44', 'VXSE45', 'VXSE51', 'VXSE52']],
  ['VTSE41', ['VXSE52']],
  ['VFVO54', ['VFVO55']],
  ['VFVO55', ['VFVO54']],
])

type KeyData = {
  type: string
  /** Covering across types needs one of these in common. */
  events: string[]
  correction?: boolean
  /** From a relay, which leaves things out. */
  relayed?: boolean
  /** Without a sending time it cannot be ordered among the agency's own, so it yields to them all. */
  undated?: boolean
}

/** The key type `jma`. */
export const keyTypes: Record<string, KeyType> = {
  jma: {
    isCoveredBy(key, other, same) {
      if (same || other.type !== key.type) return same
      const [own, theirs] = [dataOf(key), dataOf(other)]
      if (!own || !theirs || !own.events.some((event) => theirs.events.includes(event)))
        return false
      if (own.type === theirs.type) return !!own.undated && !theirs.undated
      return ALSO_COVERS.get(theirs.type)?.includes(own.type) ?? false
    },
    // Serials restart and repeat, so they only order telegrams that were sent in one second.
    compareRevisions: (a, b) =>
      Date.parse(a.issuedAt) - Date.parse(b.issuedAt) ||
      (a.revision?.serial ?? -1) - (b.revision?.serial ?? -1) ||
      weightOf(a) - weightOf(b) ||
      // P2PQuake can send one telegram twice, by region and by station. Places need the regions.
      Number(!!a.areas) - Number(!!b.areas),
  },
}

/** The office is no part of a key, since Tokyo and Osaka take over from each other. */
export function unitKey(
  telegram: Telegram,
  event: string,
  { aliases = [], ...data }: Partial<KeyData> & { aliases?: string[] } = {},
): UnitKey {
  const { type, amends, sentAt } = telegram
  const names = [...sendingNames(telegram), ...aliases]
  // Each notice on the Nankai Trough has an id of its own, and yet replaces the one before.
  if (type === 'VYSE50') names.push(`${type}/nankai`)
  return {
    type: 'jma',
    id: `${type}/${event}${sentAt ? '' : '/undated'}`,
    aliases: names.length > 0 ? names : undefined,
    data: {
      type,
      events: [event],
      correction: amends === 'correction' || undefined,
      undated: !sentAt || undefined,
      ...data,
    },
  }
}

export function eventKey(event: string): GroupKey {
  return { type: 'jma-event', id: event }
}

/** Each telegram on an eruption has an id of its own, so they meet by volcano and time. */
export function eruptionKeys({ eventIds, volcanoes, time }: Telegram): GroupKey[] {
  const code = eventIds[0]?.split('_')[1]
  return code && volcanoes && time ? [{ type: 'jma-eruption', id: `${code}/${time}` }] : []
}

/**
 * P2PQuake relays these two types with neither event id nor hypocentre. All that its copy has in
 * common with the telegram is the second at which that was sent.
 */
function sendingNames({ type, sentAt, time, shaking }: Telegram): string[] {
  if (!sentAt) return []
  if (type === 'VTSE41') return [`${type}/sent ${sentAt}`]
  if (type !== 'VXSE51') return []
  // Its older records have only the minute, so there the finding has to be the same too.
  const finding = `${shaking?.intensity} in ${shaking?.areas?.toSorted()[0]}`
  return [
    `${type}/sent ${sentAt} on ${time}`,
    `${type}/sent ${sentAt.slice(0, 16)}Z on ${time}, ${finding}`,
  ]
}

/** A cancellation beats a correction, that an issue, and that a relay's copy of it. */
function weightOf({ revision, unitKeys }: HeldReport): number {
  const data = unitKeys?.[0] && dataOf(unitKeys[0])
  return (revision?.cancelled ? 4 : data?.correction ? 2 : 0) - (data?.relayed ? 1 : 0)
}

/** Any source can send a key of this type, and need not know of its data. */
function dataOf({ data }: UnitKey): KeyData | undefined {
  return Array.isArray((data as KeyData | undefined)?.events) ? (data as KeyData) : undefined
}
