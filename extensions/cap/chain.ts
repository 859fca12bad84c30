/** The rules of a chain of CAP messages: which is the later, and which replaces the whole of another. */
import type { HeldReport, KeyType, UnitKey } from '../sdk/index.ts'
import type { CapAlert } from './alert.ts'
import type { Box } from './shapes.ts'

/** A zone that has no code. */
type Outline = { id: string; box?: Box }

/** The `data` of a chain's key. Keys in a store of format 1 have only `sent` and `geocodes`. */
export type ChainData = {
  sent: string
  /** Each is `SCHEME=CODE`. */
  geocodes: string[]
  outlines?: Outline[]
  /** When the feed was last seen to list it, or not to. */
  seenAt?: string
  /** The messages of other chains that it replaces, as a warning does a watch. */
  supersedes?: string[]
}

/** The share of the smaller of two outlines' boxes that must lie in the other for them to be one zone. */
const REDRAWN_OVERLAP = 1 / 3

/**
 * A message says nothing of the zones that it leaves out, since senders split an alert into several
 * updates that arrive one by one. So it replaces a whole message only if it names all of that one's
 * zones. Otherwise the ledger replaces just the areas that it names.
 */
export const chainKeyType: KeyType = {
  isCoveredBy(key, other, same) {
    if (other.type !== key.type) return false
    const [mine, theirs] = [key.data, other.data] as [ChainData, ChainData]
    if (!same) return theirs.supersedes?.includes(key.id) === true && isWithin(mine, theirs)
    if (key.id === other.id) return true
    if (other.aliases?.includes(key.id))
      return !areComparable(mine, theirs) || isWithin(mine, theirs)
    if (mine.sent === theirs.sent) return false
    if (!hasZones(mine)) return true
    return areSiblings(key, other) && (!hasZones(theirs) || isWithin(mine, theirs))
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

function hasZones({ geocodes, outlines = [] }: ChainData): boolean {
  return geocodes.length + outlines.length > 0
}

/** Whether two messages name their zones in one way. A mere name may just have been reworded. */
function areComparable(mine: ChainData, theirs: ChainData): boolean {
  if (mine.geocodes.length > 0 && theirs.geocodes.length > 0) return true
  const ids = idsOf(theirs)
  const isDrawn = theirs.outlines?.some(({ box }) => box) === true
  return mine.outlines?.some(({ id, box }) => ids.has(id) || (box && isDrawn)) === true
}

/** Whether the other message names each of this one's zones, or redraws it. */
function isWithin(mine: ChainData, theirs: ChainData): boolean {
  const [codes, myIds, theirIds] = [new Set(theirs.geocodes), idsOf(mine), idsOf(theirs)]
  const redrawn = theirs.outlines?.filter(({ id }) => !myIds.has(id)) ?? []
  return (
    mine.geocodes.every((code) => codes.has(code)) &&
    (mine.outlines ?? []).every(
      ({ id, box }) => theirIds.has(id) || redrawn.some((each) => overlap(box, each.box)),
    )
  )
}

function idsOf({ outlines = [] }: ChainData): Set<string> {
  return new Set(outlines.map(({ id }) => id))
}

function overlap(a: Box | undefined, b: Box | undefined): boolean {
  if (!a || !b) return false
  const width = Math.min(a[2], b[2]) - Math.max(a[0], b[0])
  const height = Math.min(a[3], b[3]) - Math.max(a[1], b[1])
  const sizeOf = ([west, south, east, north]: Box): number => (east - west) * (north - south)
  const needed = REDRAWN_OVERLAP * Math.min(sizeOf(a), sizeOf(b))
  return width >= 0 && height >= 0 && width * height >= needed
}

/** Some senders name only the first message in every update. */
function areSiblings(key: UnitKey, other: UnitKey): boolean {
  return String(key.aliases) === String(other.aliases)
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
