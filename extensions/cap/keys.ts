/** Which messages revise each other, and how much of an earlier one a later one replaces. */
import type { HeldReport, KeyType, Report, UnitKey } from '../sdk/index.ts'
import { parameters, type CapAlert } from './alert.ts'
import type { Interpretation } from './meaning.ts'
import { boxOf, type Box } from './shapes.ts'

export type Keys = Pick<Report, 'unitKeys' | 'groupKeys' | 'revision'>

/** Keys in a store of format 1 have only `sent` and `geocodes`. */
type ChainData = {
  sent: string
  geocodes: string[]
  /** The ids of the zones that have no code. */
  uncoded?: string[]
  box?: Box
  /** The message speaks only for the zones that it names. */
  partial?: boolean
  /** When the feed was last seen to list it, or not to. */
  seenAt?: string
  /** The messages of other chains that it replaces, as a warning does a watch. */
  supersedes?: string[]
}

/** MeteoAlarm puts the message type into `incidents`, and others fill it with a placeholder. */
const NO_INCIDENT = /^(alert|update|cancel|actual|none|null|unknown|n\/?a|[\W0]*)$/i

/** The sender is part of every name, since an identifier can be as plain as "1". */
export function qualified(sender: string, id: string): string {
  return `${sender.toLowerCase()},${id}`
}

export function keysOf(interpretation: Interpretation): Keys {
  const { alert, issuer } = interpretation
  // The USGS sent each version of a quake as a new alert.
  const [quake] = parameters(alert.infos, 'EventIDKey')
  if (quake) return { unitKeys: [{ type: 'cap.event', id: qualified(alert.sender, quake) }] }
  return issuer.keys?.(alert) ?? chainKeys(interpretation)
}

/**
 * Every revision has a new identifier, so a unit is a chain: each message takes those that it
 * replaces as aliases.
 */
function chainKeys({ alert, issuer, blocks }: Interpretation): Keys {
  const { identifier, sender, sent, msgType, references } = alert
  const id = qualified(sender, identifier)
  // A reference can get the sender wrong, and can name the very message that it is in.
  const named = references.flatMap((each) => [
    qualified(sender, each.identifier),
    qualified(each.sender ?? sender, each.identifier),
  ])
  const earlier = [...new Set(named)].filter((each) => each !== id)
  const chain = issuer.chain?.(alert)
  const revises = msgType !== 'alert' && !chain?.isFirst
  const zones = blocks.flatMap((block) => block.zones)
  const data: ChainData = {
    sent,
    geocodes: [...new Set(zones.flatMap(({ codes }) => codes))].map((code) =>
      code.replace(/:(?=[^:]*$)/, '='),
    ),
    uncoded: zones.filter(({ codes }) => codes.length === 0).map((zone) => zone.id),
    box: boxOf(alert.shapes),
    partial: chain?.byZone ?? blocks.every(({ ended }) => ended),
    seenAt: seenAtOf(alert),
    supersedes: msgType !== 'alert' && !revises ? earlier : undefined,
  }
  const aliases = [...new Set([...(revises ? earlier : []), ...(chain?.aliases ?? [])])]
  return {
    unitKeys: [{ type: 'cap', id, aliases, data }],
    groupKeys: [
      ...incidentsOf(alert).map((name) => ({ type: 'cap.incident', id: qualified(sender, name) })),
      ...(revises ? [] : earlier.map((each) => ({ type: 'cap', id: each }))),
    ],
  }
}

/** The standard has a list of ids here. Plain words among them show that it is one unquoted name. */
export function incidentsOf({ incidents }: CapAlert): string[] {
  const isList = incidents.every((word) => /[\d"]/.test(word))
  const names = isList ? incidents : [incidents.join(' ').slice(0, 500)]
  return names.filter((name) => !NO_INCIDENT.test(name) || /\p{Lo}/u.test(name))
}

/**
 * An update replaces the whole of each message that it names. An ending says nothing of the zones
 * that it leaves out, and neither does a message on another branch of the chain. Where a message is
 * not replaced whole, the ledger still replaces those of its areas that a later one names.
 */
export const chainKeyType: KeyType = {
  isCoveredBy(key, other, same) {
    if (other.type !== key.type) return false
    const [mine, theirs] = [key.data, other.data] as [ChainData, ChainData]
    if (!same) return theirs.supersedes?.includes(key.id) === true && isWithin(mine, theirs)
    if (key.id === other.id) return true
    const isNamed = other.aliases?.includes(key.id) === true
    if (isNamed && !theirs.partial) return true
    if (!isNamed && mine.sent === theirs.sent) return false

    const [myZones, theirZones] = [zonesIn(mine), new Set(zonesIn(theirs))]
    if (myZones.length === 0 || theirZones.size === 0) return true
    const areCoded = mine.geocodes.length > 0 && theirs.geocodes.length > 0
    if (areCoded || myZones.some((zone) => theirZones.has(zone))) {
      return (isNamed || areSiblings(key, other)) && isWithin(mine, theirs)
    }
    // The area has been redrawn or reworded, or else it is another.
    return isNamed || holdsCentre(mine.box, theirs.box) || holdsCentre(theirs.box, mine.box)
  },
  // Times are often in whole minutes. The message that names more of the chain is then the later.
  compareRevisions: (a, b) =>
    Date.parse(a.issuedAt) - Date.parse(b.issuedAt) ||
    Number(handsOver(b)) - Number(handsOver(a)) ||
    Number(ends(a)) - Number(ends(b)) ||
    aliasCount(a) - aliasCount(b) ||
    compareSightings(a, b),
}

/** When a feed was last seen to list an alert, or not to, if that is later than it was sent. */
export function seenAtOf({ sent, listedAt = sent, unlistedAt }: CapAlert): string | undefined {
  return unlistedAt ?? (listedAt > sent ? listedAt : undefined)
}

/** Orders copies of one message: by when the feed listed them, and then by an `expires` that moves. */
export function compareSightings(a: HeldReport, b: HeldReport): number {
  const ms = (time: string | undefined): number => (time ? Date.parse(time) : 0)
  const seenAt = ({ unitKeys }: HeldReport): number =>
    ms((unitKeys?.[0]?.data as Partial<ChainData> | undefined)?.seenAt)
  return seenAt(a) - seenAt(b) || ms(a.invalidatedAt) - ms(b.invalidatedAt)
}

function zonesIn({ geocodes, uncoded = [] }: ChainData): string[] {
  return [...geocodes, ...uncoded]
}

function isWithin(mine: ChainData, theirs: ChainData): boolean {
  const theirZones = new Set(zonesIn(theirs))
  return zonesIn(mine).every((zone) => theirZones.has(zone))
}

/** Some senders name only the first message in every update. */
function areSiblings(key: UnitKey, other: UnitKey): boolean {
  return String(key.aliases) === String(other.aliases)
}

function holdsCentre(box: Box | undefined, other: Box | undefined): boolean {
  if (!box || !other) return false
  const [lon, lat] = [(other[0] + other[2]) / 2, (other[1] + other[3]) / 2]
  return box[0] <= lon && lon <= box[2] && box[1] <= lat && lat <= box[3]
}

/** A warning and the notice that it replaces a watch have one time, and the warning must stand. */
function handsOver({ areas }: HeldReport): boolean {
  return areas?.every(({ ended }) => ended === 'replaced') === true
}

function ends(report: HeldReport): boolean {
  return report.lifted === true || report.revision?.cancelled === true
}

function aliasCount(report: HeldReport): number {
  return report.unitKeys?.[0]?.aliases?.length ?? 0
}
