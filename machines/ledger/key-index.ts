import type { KeyTypes } from '../key-type.ts'
import type { Report, UnitKey } from '../report.ts'
import { compareIssue, compareRevisions } from '../revision-order.ts'
import { appended, byFounder, bySeq, classOf } from './nodes.ts'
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
}

/** Joins reports into units and families by their keys. */
export class KeyIndex {
  readonly #keyTypes: KeyTypes
  readonly #classes = new Map<string, KeyClass>()
  /** Any one of the entries that carry each group key. */
  readonly #carriers = new Map<string, Entry>()
  #seq = 0

  constructor(keyTypes: KeyTypes) {
    this.#keyTypes = keyTypes
  }

  link(filing: Filing): Linked {
    const { report } = filing
    const { unitKeys = NONE, groupKeys = NONE } = report
    const unitNames = unitKeys.map((key) => namesOf(report, key))
    const groupNames = groupKeys.map((key) => nameOf(report, key.type, key.id))
    const known = unitNames.map((names) => this.#classesNamed(names))

    const formerLatest: Entry[] = []
    const units: UnitNode[] = []
    const families: Family[] = []
    for (const classes of known) for (const { latest } of classes) addOnce(formerLatest, latest)
    for (const { unit } of formerLatest) addOnce(units, unit)
    for (const { family } of units) addOnce(families, family)
    for (const names of unitNames) {
      for (const name of names) addOnce(families, this.#carriers.get(name)?.unit.family)
    }
    for (const name of groupNames) {
      addOnce(families, (this.#carriers.get(name) ?? this.#classes.get(name)?.latest)?.unit.family)
    }

    const [family, ...absorbed] = families.length > 1 ? families.sort(largestFirst) : families
    if (family) for (const other of absorbed) mergeFamilies(family, other)
    const entry = this.#enter(filing, family, units.length > 1 ? mergeUnits(units) : units[0])
    entry.classes = unitKeys.map((key, index) => this.#file(entry, key, unitNames[index] ?? NONE))
    for (const name of groupNames) this.#carriers.set(name, entry)
    const rekeyed = known.some((classes) => classes.some(({ mergedInto }) => mergedInto))
    return { entry, absorbed, formerLatest, rekeyed }
  }

  /** Whether a report revises one that is held. */
  knows(report: Report): boolean {
    const names = (report.unitKeys ?? []).flatMap((key) => namesOf(report, key))
    return names.some((name) => this.#classes.has(name))
  }

  /** Drops an entry's keys. Only whole families may be forgotten. */
  forget({ report }: Entry): void {
    for (const key of report.unitKeys ?? []) {
      for (const name of namesOf(report, key)) this.#classes.delete(name)
    }
    for (const key of report.groupKeys ?? [])
      this.#carriers.delete(nameOf(report, key.type, key.id))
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
      seat: undefined,
    } as Entry
    if (unit) {
      unit.entries.push(entry)
    } else {
      entry.unit = { founders: [entry], entries: [entry], family: family ?? newFamily(entry) }
      entry.unit.family.units = appended(entry.unit.family.units, entry.unit)
    }
    countIn(entry.unit.family, entry)
    return entry
  }

  #classesNamed(names: string[]): KeyClass[] {
    const classes: KeyClass[] = []
    for (const name of names) {
      const known = this.#classes.get(name)
      addOnce(classes, known && classOf(known))
    }
    return classes
  }

  /** Files an entry under one key, uniting the classes that the key's names belong to. */
  #file(entry: Entry, key: UnitKey, names: string[]): KeyClass {
    const keyType = this.#keyTypes.get(key.type)
    const classes = this.#classesNamed(names)
    const keyClass = classes[0] ?? { latest: entry, mergedInto: undefined }
    let latest = entry
    for (const found of classes) {
      if (compareRevisions(found.latest.report, latest.report, keyType) > 0) latest = found.latest
      if (found !== keyClass) found.mergedInto = keyClass
    }
    keyClass.latest = latest
    for (const name of names) this.#classes.set(name, keyClass)
    return keyClass
  }
}

/** Shared by all that are still empty, and so never pushed to. */
const NONE: never[] = []

/** A key's name in the index. The status is part of it, so drills never meet actual reports. */
export function nameOf(report: Report, type: string, id: string): string {
  return `${report.status ?? 'actual'} ${type.length} ${type} ${id}`
}

export function namesOf(report: Report, key: UnitKey): string[] {
  const name = nameOf(report, key.type, key.id)
  return key.aliases ? [name, ...key.aliases.map((id) => nameOf(report, key.type, id))] : [name]
}

function addOnce<T>(list: T[], item: T | undefined): void {
  if (item !== undefined && !list.includes(item)) list.push(item)
}

function largestFirst(a: Family, b: Family): number {
  return b.size - a.size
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
  const { hypocenter, issuedAt, invalidatedAt } = entry.report
  const expiry = invalidatedAt === undefined ? -Infinity : Date.parse(invalidatedAt)
  family.size += 1
  family.busyUntil = Math.max(family.busyUntil, entry.receivedAt, Date.parse(issuedAt), expiry)
  if (!hypocenter) return
  family.lastLocated = newer(family.lastLocated, entry)
  if (!family.catalogs.includes(hypocenter.catalog)) {
    family.catalogs = appended(family.catalogs, hypocenter.catalog)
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
  unit.founders = units.flatMap(({ founders }) => founders).sort(bySeq)
  unit.family.units = unit.family.units.filter((other) => !others.includes(other)).sort(byFounder)
  unit.family.outlines = undefined
  return unit
}

function newer(a: Entry | undefined, b: Entry | undefined): Entry | undefined {
  return a && b ? (compareIssue(a.report, b.report) > 0 ? a : b) : (a ?? b)
}
