import type { GroupChange } from '../group.ts'
import type { GroupList } from './group-list.ts'
import { appended, groupIdOf, NONE } from './nodes.ts'
import type { LedgerEntry, Family, GroupNode } from './nodes.ts'
import type { Part } from './regroup.ts'

export interface Move extends Pick<GroupChange, 'kind' | 'from'> {
  group: GroupNode
}

/**
 * Turns parts into groups, and says how those that changed came about.
 *
 * A group is named after its oldest report. That one rule lets the older id survive a merge,
 * leaves the id with the oldest report on a split, and gives a part that leaves its old id back.
 *
 * @param touched The family of the new report, into which the families `absorbed` were merged.
 */
export function nameParts(
  parts: Part[],
  touched: Family,
  absorbed: Family[],
  groups: GroupList,
): Move[] {
  const moves: Move[] = []
  const former: GroupNode[] = []
  for (const { families, joins } of parts) {
    const isTouched = families.includes(touched)
    const members = isTouched ? families.concat(absorbed) : families
    const origins = [...new Set(members.map((family) => family.group))].filter((node) => !!node)
    const { oldest } = families.reduce((a, b) => (a.oldest.seq < b.oldest.seq ? a : b))
    const before = origins.find((origin) => origin.founder === oldest)
    const others = origins.filter((origin) => origin !== before)
    const from = others.map((origin) => origin.id)
    const kind = kindOf(before, from, members)

    const group = before ?? newGroup(oldest, families)
    group.families = families
    group.joins = joins
    for (const family of families) family.group = group
    for (const other of others) former.push(other)
    if (isTouched || kind !== 'updated') moves.push({ kind, from, group })
  }
  for (const group of former) {
    const { family } = group.founder.unit
    if (family.group === group) continue
    groups.delete(group)
    if (!family.founders.includes(group.founder)) {
      family.founders = appended(family.founders, group.founder)
    }
  }
  return moves
}

/** A shortcut for a family that was alone or is new, and has no other family to join. */
export function nameSingle(family: Family): Move {
  const kind = family.group ? 'updated' : 'created'
  family.group ??= newGroup(family.oldest, [family])
  return { kind, from: [], group: family.group }
}

function newGroup(founder: LedgerEntry, families: Family[]): GroupNode {
  const id = groupIdOf(founder)
  return { id, ongoing: false, timeMs: NaN, founder, families, joins: NONE, reviewAt: Infinity }
}

function kindOf(before: GroupNode | undefined, from: string[], members: Family[]): Move['kind'] {
  if (!before) return from.length > 0 ? 'split' : 'created'
  if (from.length > 0) return 'merged'
  return before.families.every((family) => members.includes(family)) ? 'updated' : 'split'
}
