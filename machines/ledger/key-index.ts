import type { KeyTypes } from '../key-type.ts'
import type { GroupKey, HeldReport, Report, UnitKey } from '../report.ts'
import { compareIssue, compareRevisions } from '../revision-order.ts'
import { parseTime } from '../time.ts'
import { areaKeysOf } from './area-index.ts'
import { lastExpiryOf } from './expiries.ts'
import { KeyMap } from './key-map.ts'
import { appended, byFounder, bySeq, classOf, NONE } from './nodes.ts'
import type { Family, ReceivedReport, KeyClass, LedgerEntry, Linked, UnitNode } from './nodes.ts'
import { addStanding } from './standing.ts'
import type { Versions } from './versions.ts'

/** A report, which may be held and may have had other keys. */
type Keyed = Report & Pick<HeldReport, 'lineage'>

/** Joins reports into units and families by their keys. */
export class KeyIndex {
  readonly #keyTypes: KeyTypes
  readonly #versions: Versions
  readonly #classes = new KeyMap<KeyClass>()
  /** Any one of the entries that carry each group key. */
  readonly #carriers = new KeyMap<LedgerEntry>()
  /** Most families have one catalog, and share its list. That saves 56 bytes for each. */
  #lastCatalogs: readonly string[] = NONE

  constructor(keyTypes: KeyTypes, versions: Versions) {
    this.#keyTypes = keyTypes
    this.#versions = versions
  }

  link(received: ReceivedReport, seq: number): Linked {
    const { report } = received
    const unitKeys = unitKeysOf(report)
    const { known, units, families } = this.#lookUp(report)
    let formerLatest: LedgerEntry[] = NONE
    for (const { latest } of known) formerLatest = including(formerLatest, latest)

    if (families.length > 1) families.sort((a, b) => b.size - a.size)
    const family = families.shift()
    if (family) for (const other of families) mergeFamilies(family, other)
    const entry = enter(received, seq, family, units.length > 1 ? mergeUnits(units) : units[0])
    this.#countIn(entry.unit.family, entry)
    const classes = unitKeys.map((key) => this.#file(entry, key))
    // Revisions nearly always have the same keys, and then share one list.
    const former = formerLatest[0]?.classes
    const isSame =
      former?.length === classes.length && former.every((each, i) => each === classes[i])
    entry.classes = isSame ? former : classes
    for (const key of groupKeysOf(report)) this.#carriers.set(report, key, entry)
    const rekeyed = known.some(({ mergedInto }) => mergedInto)
    const { unit } = entry
    const isMixed = units.some(({ keyType }) => keyType !== unitKeys[0]?.type)
    const reordered = units.length > 1 || (isMixed && unit.keyType !== undefined)
    if (isMixed) unit.keyType = undefined
    return { entry, absorbed: families, formerLatest, rekeyed, reordered }
  }

  /** The units that a report would revise. */
  unitsOf(report: Keyed): UnitNode[] {
    return this.#lookUp(report).units
  }

  /** The families that a report would join. */
  familiesOf(report: HeldReport): Family[] {
    return this.#lookUp(report).families
  }

  /** Drops an entry's keys. Only whole families may be forgotten. */
  forget({ report }: LedgerEntry): void {
    for (const key of unitKeysOf(report)) this.#classes.delete(report, key)
    for (const key of groupKeysOf(report)) this.#carriers.delete(report, key)
  }

  /** The classes of a report's unit keys, and the units and families that its keys lead to. */
  #lookUp(report: Keyed): { known: KeyClass[]; units: UnitNode[]; families: Family[] } {
    let known: KeyClass[] = NONE
    let units: UnitNode[] = NONE
    let families: Family[] = NONE
    for (const key of unitKeysOf(report)) {
      for (const found of this.#classes.find(report, key)) known = including(known, classOf(found))
      for (const { unit } of this.#carriers.find(report, key))
        families = including(families, unit.family)
      for (const { unit } of this.#versions.formerCarriers(report, key))
        units = including(units, unit)
    }
    for (const key of report.lineage?.unitKeys ?? NONE) {
      for (const { latest } of this.#classes.find(report, key))
        units = including(units, latest.unit)
      for (const { unit } of this.#versions.formerCarriers(report, key))
        units = including(units, unit)
    }
    for (const key of groupKeysOf(report)) {
      for (const { latest } of this.#classes.find(report, key))
        families = including(families, latest.unit.family)
      for (const { unit } of this.#carriers.find(report, key))
        families = including(families, unit.family)
    }
    for (const { latest } of known) units = including(units, latest.unit)
    for (const { family } of units) families = including(families, family)
    return { known, units, families }
  }

  #countIn(family: Family, entry: LedgerEntry): void {
    const { hypocenter, issuedAt } = entry.report
    const expiry = lastExpiryOf(entry.report)
    family.size += 1
    family.busyUntil = Math.max(family.busyUntil, entry.receivedAt, parseTime(issuedAt), expiry)
    if (!hypocenter) return
    const { catalog } = hypocenter
    family.lastLocated = newer(family.lastLocated, entry)
    if (family.catalogs.length === 0) {
      if (this.#lastCatalogs[0] !== catalog) this.#lastCatalogs = [catalog]
      family.catalogs = this.#lastCatalogs
    } else if (!family.catalogs.includes(catalog)) {
      family.catalogs = [...family.catalogs, catalog]
    }
  }

  /** Files an entry under one key, uniting the classes that the key's names belong to. */
  #file(entry: LedgerEntry, key: UnitKey): KeyClass {
    const keyType = this.#keyTypes.get(key.type)
    let keyClass: KeyClass | undefined
    let latest = entry
    for (const each of this.#classes.find(entry.report, key)) {
      const found = classOf(each)
      if (compareRevisions(found.latest.report, latest.report, keyType) > 0) latest = found.latest
      keyClass ??= found
      if (found !== keyClass) found.mergedInto = keyClass
    }
    keyClass ??= { latest, mergedInto: undefined }
    keyClass.latest = latest
    this.#classes.set(entry.report, key, keyClass)
    return keyClass
  }
}

/** A report's unit keys, with the aliases that stand in for revisions which have left memory. */
export function unitKeysOf({ unitKeys = NONE, lineage }: Keyed): UnitKey[] {
  const added = lineage?.aliases
  if (!added) return unitKeys
  return unitKeys.map((key, i) => ({
    ...key,
    aliases: [...(key.aliases ?? []), ...(added[i] ?? [])],
  }))
}

/** A report's group keys, with every key that it had before an upgrade. */
export function groupKeysOf({ groupKeys = NONE, lineage }: Keyed): GroupKey[] {
  return lineage ? groupKeys.concat(lineage.groupKeys ?? [], lineage.unitKeys ?? []) : groupKeys
}

/** Makes a report's entry, in the given unit or in a new one. */
function enter(
  received: ReceivedReport,
  seq: number,
  family: Family | undefined,
  unit: UnitNode | undefined,
): LedgerEntry {
  const { report, receivedAt, undated, attachment, wasCovered } = received
  // The nodes point at each other, so a new unit is filled in just after its first entry.
  const entry = {
    report,
    receivedAt,
    undated,
    attachment,
    seq,
    unit,
    classes: NONE,
    areaKeys: areaKeysOf(report),
    standingIndex: undefined,
  } as LedgerEntry
  if (wasCovered !== undefined) entry.wasCovered = wasCovered
  if (unit) {
    unit.entries.push(entry)
  } else {
    entry.unit = {
      founder: entry,
      cofounders: NONE,
      entries: [entry],
      family: family ?? newFamily(entry),
      keyType: report.unitKeys?.[0]?.type,
    }
    entry.unit.family.units = appended(entry.unit.family.units, entry.unit)
  }
  return entry
}

function including<T>(list: T[], item: T): T[] {
  return list.includes(item) ? list : appended(list, item)
}

function newFamily(oldest: LedgerEntry): Family {
  return {
    units: NONE,
    size: 0,
    oldest,
    founders: NONE,
    standing: NONE,
    busyUntil: -Infinity,
    catalogs: NONE,
    lastLocated: undefined,
    site: undefined,
    group: undefined,
  }
}

function mergeFamilies(family: Family, other: Family): void {
  for (const unit of other.units) unit.family = family
  family.units = family.units.concat(other.units).sort(byFounder)
  family.outlines = undefined
  family.size += other.size
  if (other.oldest.seq < family.oldest.seq) family.oldest = other.oldest
  family.founders = family.founders.concat(other.founders)
  for (const entry of other.standing) addStanding(family, entry)
  family.busyUntil = Math.max(family.busyUntil, other.busyUntil)
  family.catalogs = [...new Set([...family.catalogs, ...other.catalogs])]
  family.lastLocated = newer(family.lastLocated, other.lastLocated)
}

/** Merges units of one family into the largest of them. */
function mergeUnits(units: UnitNode[]): UnitNode {
  const [unit, ...others] = units.sort((a, b) => b.entries.length - a.entries.length) as [
    UnitNode,
    ...UnitNode[],
  ]
  for (const entry of others.flatMap((other) => other.entries)) {
    entry.unit = unit
    unit.entries.push(entry)
  }
  const founders = units.flatMap((each) => [each.founder].concat(each.cofounders)).sort(bySeq)
  unit.founder = founders.shift() as LedgerEntry
  unit.cofounders = founders
  unit.family.units = unit.family.units.filter((other) => !others.includes(other)).sort(byFounder)
  unit.family.outlines = undefined
  return unit
}

function newer(a: LedgerEntry | undefined, b: LedgerEntry | undefined): LedgerEntry | undefined {
  return a && b ? (compareIssue(a.report, b.report) > 0 ? a : b) : (a ?? b)
}
