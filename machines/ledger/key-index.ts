import type { KeyTypes } from '../key-type.ts'
import type { Report, UnitKey } from '../report.ts'
import { compareIssue, compareRevisions } from '../revision-order.ts'
import { areaKeysOf } from './area-index.ts'
import { lastExpiryOf } from './expiries.ts'
import { KeyMap } from './key-map.ts'
import { appended, byFounder, bySeq, classOf, NONE } from './nodes.ts'
import type { Entry, Family, Filing, KeyClass, UnitNode } from './nodes.ts'
import { addStanding } from './standing.ts'

export interface Linked {
  entry: Entry
  /** Families that the report joined to its own, and that are no more. */
  absorbed: Family[]
  /** The latest revision of each of the report's keys, as it was before. */
  formerLatest: Entry[]
  /** Keys that were different have turned out to be the same. */
  rekeyed: boolean
  /** Units were merged, or the unit's revisions now go by another order. */
  reordered: boolean
}

/** Joins reports into units and families by their keys. */
export class KeyIndex {
  readonly #keyTypes: KeyTypes
  readonly #classes = new KeyMap<KeyClass>()
  /** Any one of the entries that carry each group key. */
  readonly #carriers = new KeyMap<Entry>()
  #seq = 0

  constructor(keyTypes: KeyTypes) {
    this.#keyTypes = keyTypes
  }

  link(filing: Filing): Linked {
    const { report } = filing
    const { unitKeys = NONE, groupKeys = NONE } = report
    let known: KeyClass[] = NONE
    let formerLatest: Entry[] = NONE
    let units: UnitNode[] = NONE
    let families: Family[] = NONE
    for (const key of unitKeys) {
      for (const found of this.#classes.find(report, key)) known = including(known, classOf(found))
      for (const { unit } of this.#carriers.find(report, key))
        families = including(families, unit.family)
    }
    for (const key of groupKeys) {
      for (const { latest } of this.#classes.find(report, key))
        families = including(families, latest.unit.family)
      for (const { unit } of this.#carriers.find(report, key))
        families = including(families, unit.family)
    }
    for (const { latest } of known) {
      formerLatest = including(formerLatest, latest)
      units = including(units, latest.unit)
      families = including(families, latest.unit.family)
    }

    if (families.length > 1) families.sort((a, b) => b.size - a.size)
    const family = families.shift()
    if (family) for (const other of families) mergeFamilies(family, other)
    const entry = this.#enter(filing, family, units.length > 1 ? mergeUnits(units) : units[0])
    entry.classes = unitKeys.map((key) => this.#file(entry, key))
    for (const key of groupKeys) this.#carriers.set(report, key, entry)
    const rekeyed = known.some(({ mergedInto }) => mergedInto)
    const { unit } = entry
    const isMixed = units.some(({ keyType }) => keyType !== unitKeys[0]?.type)
    const reordered = units.length > 1 || (isMixed && unit.keyType !== undefined)
    if (isMixed) unit.keyType = undefined
    return { entry, absorbed: families, formerLatest, rekeyed, reordered }
  }

  /** Whether a report revises one that is held. */
  knows(report: Report): boolean {
    return (report.unitKeys ?? NONE).some((key) => this.#classes.find(report, key).length > 0)
  }

  /** Drops an entry's keys. Only whole families may be forgotten. */
  forget({ report }: Entry): void {
    for (const key of report.unitKeys ?? NONE) this.#classes.delete(report, key)
    for (const key of report.groupKeys ?? NONE) this.#carriers.delete(report, key)
  }

  #enter(filing: Filing, family: Family | undefined, unit: UnitNode | undefined): Entry {
    const { report, receivedAt, undated, attachment } = filing
    // The nodes point at each other, so a new unit is filled in just after its first entry.
    const seq = this.#seq++
    const entry = {
      report,
      receivedAt,
      undated,
      attachment,
      seq,
      unit,
      classes: NONE,
      areaKeys: areaKeysOf(report),
      seat: undefined,
    } as Entry
    if (unit) {
      unit.entries.push(entry)
    } else {
      entry.unit = {
        founder: entry,
        cofounders: NONE,
        entries: [entry],
        family: family ?? newFamily(entry),
        keyType: report.unitKeys?.[0]?.type,
        latestByArea: undefined,
      }
      entry.unit.family.units = appended(entry.unit.family.units, entry.unit)
    }
    countIn(entry.unit.family, entry)
    return entry
  }

  /** Files an entry under one key, uniting the classes that the key's names belong to. */
  #file(entry: Entry, key: UnitKey): KeyClass {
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

function including<T>(list: T[], item: T): T[] {
  return list.includes(item) ? list : appended(list, item)
}

function newFamily(oldest: Entry): Family {
  return {
    units: NONE,
    outlines: undefined,
    size: 0,
    oldest,
    founders: NONE,
    standing: NONE,
    rounds: undefined,
    variants: undefined,
    busyUntil: -Infinity,
    catalogs: NONE,
    lastLocated: undefined,
    site: undefined,
    group: undefined,
  }
}

function countIn(family: Family, entry: Entry): void {
  const { hypocenter, issuedAt } = entry.report
  const expiry = lastExpiryOf(entry.report)
  family.size += 1
  family.busyUntil = Math.max(family.busyUntil, entry.receivedAt, Date.parse(issuedAt), expiry)
  if (!hypocenter) return
  family.lastLocated = newer(family.lastLocated, entry)
  if (!family.catalogs.includes(hypocenter.catalog)) {
    family.catalogs = withCatalog(family.catalogs, hypocenter.catalog)
  }
}

/** Most families have one catalog, the same as the one before, and so share their list. */
let lastCatalogs: readonly string[] = NONE

function withCatalog(catalogs: readonly string[], catalog: string): readonly string[] {
  if (catalogs.length > 0) return [...catalogs, catalog]
  return lastCatalogs[0] === catalog ? lastCatalogs : (lastCatalogs = [catalog])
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
  unit.founder = founders.shift() as Entry
  unit.cofounders = founders
  unit.family.units = unit.family.units.filter((other) => !others.includes(other)).sort(byFounder)
  unit.family.outlines = undefined
  return unit
}

function newer(a: Entry | undefined, b: Entry | undefined): Entry | undefined {
  return a && b ? (compareIssue(a.report, b.report) > 0 ? a : b) : (a ?? b)
}
