/**
 * What the ledger is made of, smallest first: entry, unit, family, group. Each points up to the
 * next, so the work for one report never has to search. Most reports are alone in their group, so
 * a field that few nodes need is left off the rest, to save memory.
 */
import type { Origin } from '../association.ts'
import type { UnitOutline } from '../group.ts'
import type { HeldReport, Hypocenter, UnitKey } from '../report.ts'

/** A report as it is handed to the ledger, or taken back from a store. */
export interface ReceivedReport<Attachment = unknown> {
  report: HeldReport
  receivedAt: number
  /** The feed gave no revision time or serial, so only arrival orders it. */
  undated: boolean
  /** The caller's own data, kept for as long as the report is. */
  attachment: Attachment
  /** Whether it was covered when last judged. It stands for the rules of a key type that is missing. */
  wasCovered?: boolean | undefined
}

/** A held report with its place among the others. */
export interface LedgerEntry extends ReceivedReport {
  /** Arrival order. It decides ids, and nothing else. */
  seq: number
  unit: UnitNode
  /** The class of each of the report's unit keys. Read them through `classOf`. */
  classes: KeyClass[]
  /** What each of the report's areas is known by in its unit. */
  areaKeys: readonly string[]
  /** Its index in its family's `standing`, unless it is covered. */
  standingIndex: number | undefined
}

/** Unit keys whose ids or aliases overlap: "the same key". */
export interface KeyClass {
  latest: LedgerEntry
  mergedInto: KeyClass | undefined
}

/** One exact spelling of a unit key, which is all that `isCoveredBy` can tell apart. */
export interface Variant {
  key: UnitKey
  entries: LedgerEntry[]
  /** By its key type's order. */
  latest: LedgerEntry
  latestByDefault: LedgerEntry
}

/** The spellings of each of a family's keys. */
export type Variants = Map<KeyClass, Map<string, Variant>>

export interface UnitNode {
  /** The oldest entry, which names the unit. */
  founder: LedgerEntry
  /** Those that named the units merged into it, oldest first. */
  cofounders: LedgerEntry[]
  entries: LedgerEntry[]
  family: Family
  /** The type of its reports' first unit keys, if they all have the same. */
  keyType: string | undefined
  /** By area key, the latest entry that names the area. */
  latestByArea?: Map<string, LedgerEntry> | undefined
}

/** Units joined by keys. Unlike a group, a family never comes apart. */
export interface Family {
  /** Oldest first. */
  units: UnitNode[]
  /** Those of the first so many units, kept only where there are many. */
  outlines?: UnitOutline[] | undefined
  size: number
  oldest: LedgerEntry
  /** Entries that once named a group which was merged into another. */
  founders: LedgerEntry[]
  /** The entries that are not covered. */
  standing: LedgerEntry[]
  /** What `leadersOf` found in each range of `standing`, by the index in the range's middle. */
  leaders?: Map<number, HeldReport[]> | undefined
  /** Kept only once the family has a key whose type brings its own `isCoveredBy`. */
  variants?: Variants | undefined
  /** The latest of its arrivals, issue times and expiries. */
  busyUntil: number
  catalogs: readonly string[]
  /** The newest entry with a hypocentre, covered or not. */
  lastLocated: LedgerEntry | undefined
  site: Site | undefined
  group: GroupNode | undefined
}

/** A family's best current hypocentre. */
export interface Site {
  family: Family
  reportId: string
  /** A hash of `reportId`, to settle ties. */
  hash: number
  status: string
  hypocenter: Hypocenter
  timeMs: number
  /** The two together, made when the site is first compared with another. */
  origin: Origin | undefined
  withdrawn: boolean
}

/** Two families that may be one quake. */
export interface Pair {
  a: Site
  b: Site
  cost: number
}

export interface GroupNode {
  id: string
  /** Its rank in a listing. The time is `NaN` while it is not listed. */
  ongoing: boolean
  timeMs: number
  /** The oldest entry, which it is named after. */
  founder: LedgerEntry
  families: Family[]
  /** The pairs that hold the families together. */
  joins: Pair[]
  /** When retention will next look at it. */
  reviewAt: number
}

/** What linking one report did. */
export interface Linked {
  entry: LedgerEntry
  /** Families that the report joined to its own, and that are no more. */
  absorbed: Family[]
  /** The latest revision of each of the report's keys, as it was before. */
  formerLatest: LedgerEntry[]
  /** Keys that were different have turned out to be the same. */
  rekeyed: boolean
  /** Units were merged, or the unit's revisions now go by another order. */
  reordered: boolean
}

/** Shared by all lists that are still empty, and so never pushed to. */
export const NONE: never[] = []

export function classOf(keyClass: KeyClass): KeyClass {
  let root = keyClass
  while (root.mergedInto) root = root.mergedInto
  if (keyClass !== root) keyClass.mergedInto = root
  return root
}

/** Most lists here never get a second item, and `push` would make room for seventeen. */
export function appended<T>(list: T[], item: T): T[] {
  if (list.length === 0) return [item]
  list.push(item)
  return list
}

/** Like `flatMap`, which is slow, and without a copy for the usual single family. */
export function gather<T>(
  families: Family[],
  pick: (family: Family) => readonly T[],
): readonly T[] {
  if (families.length === 1) return pick(families[0] as Family)
  const all: T[] = []
  for (const family of families) for (const item of pick(family)) all.push(item)
  return all
}

export function entriesOf(family: Family): LedgerEntry[] {
  return family.units.flatMap((unit) => unit.entries)
}

export function entriesIn(group: GroupNode): LedgerEntry[] {
  return group.families.flatMap(entriesOf)
}

/** Every entry has a group once it has been inserted. */
export function groupOf(entry: LedgerEntry): GroupNode {
  return entry.unit.family.group as GroupNode
}

export function bySeq(a: LedgerEntry, b: LedgerEntry): number {
  return a.seq - b.seq
}

export function byFounder(a: UnitNode, b: UnitNode): number {
  return bySeq(a.founder, b.founder)
}

export function groupIdOf(founder: LedgerEntry): string {
  return `g${founder.report.id}`
}

export function unitIdOf(founder: LedgerEntry): string {
  return `u${founder.report.id}`
}
