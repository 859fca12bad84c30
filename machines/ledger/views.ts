/** The ledger's nodes as plain JSON. */
import { distanceKm } from '../geo.ts'
import type { Group, GroupOutline, Link, Reasons, Unit, UnitOutline } from '../group.ts'
import type { KeyTypes } from '../key-type.ts'
import type { HeldReport } from '../report.ts'
import { compareRevisions } from '../revision-order.ts'
import { summarize } from '../summary.ts'
import { keyTypeOf } from './area-index.ts'
import type { Covering } from './covering.ts'
import { byFounder, bySeq, entriesOf, gather, groupIdOf, unitIdOf } from './nodes.ts'
import type { LedgerEntry, Family, GroupNode, UnitNode } from './nodes.ts'
import { leadersOf } from './standing.ts'

/** From so many units on, a family keeps their outlines. */
const MANY_UNITS = 4

export function outlineOf(group: GroupNode): GroupOutline {
  const leaders = gather(group.families, leadersOf)
  // Where covering runs in a circle and leaves no report standing, all of them speak.
  const reports =
    leaders.length > 0 ? leaders : gather(group.families, entriesOf).map((e) => e.report)
  const founders = gather(group.families, (family) => family.founders)
  return {
    id: group.id,
    aliases: idsOf(founders, group.founder, groupIdOf),
    ongoing: reports.some((report) => report.state === 'ongoing'),
    summary: summarize(reports),
    units: unitOutlinesOf(group),
  }
}

export function viewOf(group: GroupNode, keyTypes: KeyTypes): Group {
  const units = unitsOf(group).map((unit) => {
    const reports = unit.entries.map((entry) => entry.report)
    const keyType = keyTypeOf(unit, keyTypes)
    reports.sort((a, b) => compareRevisions(a, b, keyType))
    return unitViewOf(unit, reports)
  })
  return { ...outlineOf(group), units }
}

export function standingViewOf(group: GroupNode): Group {
  const units = new Map<UnitNode, Unit>()
  for (const unit of unitsOf(group)) units.set(unit, unitViewOf(unit, []))
  for (const { unit, report } of gather(group.families, (family) => family.standing).toSorted(
    bySeq,
  )) {
    units.get(unit)?.reports.push(report)
  }
  return { ...outlineOf(group), units: [...units.values()] }
}

export function unitIdIn(unit: UnitNode): string {
  return unitIdOf(unit.founder)
}

/** The reasons of every report in a group, by report id. */
export function reasonsIn(group: GroupNode, covering: Covering): Record<string, Reasons> {
  const entries = gather(group.families, entriesOf)
  const carriers = new Map<string, number>()
  for (const entry of entries) {
    for (const name of new Set(keyLinksOf(entry).flatMap(({ names }) => names))) {
      carriers.set(name, (carriers.get(name) ?? 0) + 1)
    }
  }
  const reasonsOf = (entry: LedgerEntry): Reasons => ({
    links: keyLinksOf(entry)
      .filter(({ names }) => names.some((name) => carriers.get(name) !== 1))
      .map(({ link }) => link)
      .concat(hypocenterLinksOf(entry.unit.family, group)),
    coveredBy: [...new Set(covering.coverersOf(entry).map(({ report }) => report.id))],
  })
  return Object.fromEntries(entries.map((entry) => [entry.report.id, reasonsOf(entry)]))
}

function keyLinksOf({ report }: LedgerEntry): { link: Link; names: string[] }[] {
  return [
    ...(report.unitKeys ?? []).map((key) => ({
      link: { by: 'unitKey' as const, type: key.type, id: key.id },
      names: [key.id, ...(key.aliases ?? [])].map((id) => JSON.stringify([key.type, id])),
    })),
    ...(report.groupKeys ?? []).map(({ type, id }) => ({
      link: { by: 'groupKey' as const, type, id },
      names: [JSON.stringify([type, id])],
    })),
  ]
}

function hypocenterLinksOf(family: Family, group: GroupNode): Link[] {
  return group.joins
    .filter(({ a, b }) => a.family === family || b.family === family)
    .map(({ a, b }) => ({
      by: 'hypocenter',
      reportId: (a.family === family ? b : a).reportId,
      apartMs: Math.abs(a.timeMs - b.timeMs),
      apartKm: Math.round(distanceKm(a.hypocenter, b.hypocenter) * 10) / 10,
    }))
}

function idsOf(
  founders: readonly LedgerEntry[],
  own: LedgerEntry,
  idOf: (entry: LedgerEntry) => string,
): string[] {
  if (founders.length === 0) return []
  return founders
    .filter((entry) => entry !== own)
    .sort(bySeq)
    .map(idOf)
}

function unitsOf(group: GroupNode): readonly UnitNode[] {
  const units = gather(group.families, (family) => family.units)
  return group.families.length > 1 ? units.toSorted(byFounder) : units
}

function unitOutlinesOf(group: GroupNode): UnitOutline[] {
  const family = group.families[0] as Family
  if (group.families.length > 1 || family.units.length < MANY_UNITS) {
    return unitsOf(group).map(unitOutlineOf)
  }
  // The list has been published, so it is replaced and never added to.
  const known = family.outlines ?? []
  const added = family.units.slice(known.length).map(unitOutlineOf)
  return (family.outlines = added.length > 0 ? known.concat(added) : known)
}

function unitViewOf(unit: UnitNode, reports: HeldReport[]): Unit {
  const { id, aliases } = unitOutlineOf(unit)
  return { id, aliases, reports }
}

function unitOutlineOf(unit: UnitNode): UnitOutline {
  return { id: unitIdIn(unit), aliases: unit.cofounders.map(unitIdOf) }
}
