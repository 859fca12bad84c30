import type { KeyTypes } from '../key-type.ts'
import type { Report, UnitKey } from '../report.ts'
import { compareIssue, compareRevisions } from '../revision-order.ts'
import { bySeq, classOf } from './nodes.ts'
import type { Entry, Family, Filing, KeyClass, UnitNode } from './nodes.ts'

export interface Linked {
  entry: Entry
  /** Families that the report joined to its own, and that are no more. */
  absorbed: Family[]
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
    const unitNames = (report.unitKeys ?? []).map((key) => namesOf(report, key))
    const groupNames = (report.groupKeys ?? []).map((key) => nameOf(report, key.type, key.id))

    const units = new Set<UnitNode>()
    const families = new Set<Family>()
    const meet = (name: string, asUnitKey: boolean): void => {
      const unit = this.#classes.get(name)?.latest.unit
      const carrier = this.#carriers.get(name)
      if (unit && asUnitKey) units.add(unit)
      if (unit) families.add(unit.family)
      if (carrier) families.add(carrier.unit.family)
    }
    for (const names of unitNames) for (const name of names) meet(name, true)
    for (const name of groupNames) meet(name, false)

    const [family, ...absorbed] = [...families].sort((a, b) => b.size - a.size)
    if (family) for (const other of absorbed) mergeFamilies(family, other)
    const entry = this.#enter(filing, family, mergeUnits([...units]))

    let rekeyed = false
    entry.classes = (report.unitKeys ?? []).map((key, index) => {
      const filed = this.#file(entry, key, unitNames[index] ?? [])
      rekeyed ||= filed.merged
      return filed.keyClass
    })
    for (const name of groupNames) this.#carriers.set(name, entry)
    return { entry, absorbed, rekeyed }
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
    const entry = { report, receivedAt, undated, attachment, seq, unit, classes: NONE } as Entry
    if (unit) {
      unit.entries.push(entry)
    } else {
      entry.unit = { founders: [entry], entries: [entry], family: family ?? newFamily(entry) }
      entry.unit.family.units = entry.unit.family.units.concat(entry.unit)
    }
    countIn(entry.unit.family, entry)
    return entry
  }

  /** Files an entry under one key, uniting the classes that the key's names belong to. */
  #file(entry: Entry, key: UnitKey, names: string[]): { keyClass: KeyClass; merged: boolean } {
    const keyType = this.#keyTypes.get(key.type)
    let keyClass: KeyClass | undefined
    let latest = entry
    let merged = false
    for (const name of names) {
      const known = this.#classes.get(name)
      const found = known && classOf(known)
      if (!found || found === keyClass) continue
      if (compareRevisions(found.latest.report, latest.report, keyType) > 0) latest = found.latest
      if (keyClass) {
        found.mergedInto = keyClass
        merged = true
      }
      keyClass ??= found
    }
    keyClass ??= { latest, mergedInto: undefined }
    keyClass.latest = latest
    for (const name of names) this.#classes.set(name, keyClass)
    return { keyClass, merged }
  }
}

/** Shared by all that are still empty, and so never pushed to. */
const NONE: never[] = []

/** A key's name in the index. The status is part of it, so drills never meet actual reports. */
export function nameOf(report: Report, type: string, id: string): string {
  return [report.status ?? 'actual', type.length, type, id].join(' ')
}

export function namesOf(report: Report, key: UnitKey): string[] {
  const name = nameOf(report, key.type, key.id)
  return key.aliases ? [name, ...key.aliases.map((id) => nameOf(report, key.type, id))] : [name]
}

function newFamily(oldest: Entry): Family {
  return {
    units: NONE,
    size: 0,
    oldest,
    founders: NONE,
    standing: NONE,
    variants: undefined,
    busyUntil: -Infinity,
    catalogs: NONE,
    lastLocated: undefined,
    site: undefined,
    group: undefined,
  }
}

function countIn(family: Family, entry: Entry): void {
  const { hypocenter, invalidatedAt } = entry.report
  const expiry = invalidatedAt === undefined ? -Infinity : Date.parse(invalidatedAt)
  family.size += 1
  family.busyUntil = Math.max(family.busyUntil, entry.receivedAt, expiry)
  if (!hypocenter) return
  family.lastLocated = newer(family.lastLocated, entry)
  if (!family.catalogs.includes(hypocenter.catalog)) {
    family.catalogs = family.catalogs.concat(hypocenter.catalog)
  }
}

function mergeFamilies(family: Family, other: Family): void {
  for (const unit of other.units) unit.family = family
  family.units = family.units.concat(other.units)
  family.size += other.size
  if (other.oldest.seq < family.oldest.seq) family.oldest = other.oldest
  family.founders = family.founders.concat(other.founders)
  family.standing = family.standing.concat(other.standing)
  family.busyUntil = Math.max(family.busyUntil, other.busyUntil)
  family.catalogs = [...new Set([...family.catalogs, ...other.catalogs])]
  family.lastLocated = newer(family.lastLocated, other.lastLocated)
}

/** Merges units of one family into the largest of them. */
function mergeUnits(units: UnitNode[]): UnitNode | undefined {
  const [unit, ...others] = units.sort((a, b) => b.entries.length - a.entries.length)
  if (!unit || others.length === 0) return unit
  for (const entry of others.flatMap((other) => other.entries)) {
    entry.unit = unit
    unit.entries.push(entry)
  }
  unit.founders = units.flatMap(({ founders }) => founders).sort(bySeq)
  unit.family.units = unit.family.units.filter((other) => !others.includes(other))
  return unit
}

function newer(a: Entry | undefined, b: Entry | undefined): Entry | undefined {
  return a && b ? (compareIssue(a.report, b.report) > 0 ? a : b) : (a ?? b)
}
