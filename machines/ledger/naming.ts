import type { GroupChange } from '../group.ts'
import { groupIdOf, NONE } from './nodes.ts'
import type { Family, GroupNode } from './nodes.ts'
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
 * @param touched The family of the new report, which has swallowed the families `absorbed`.
 */
export function nameParts(
  parts: Part[],
  touched: Family,
  absorbed: Family[],
  groups: Set<GroupNode>,
): Move[] {
  const moves: Move[] = []
  const kept = new Set<GroupNode>()
  const former = new Set<GroupNode>()
  for (const { families, joins } of parts) {
    const isTouched = families.includes(touched)
    const members = isTouched ? families.concat(absorbed) : families
    const origins = new Set(members.map((family) => family.group).filter((node) => !!node))
    const eldest = families.reduce((a, b) => (a.oldest.seq < b.oldest.seq ? a : b))
    const id = groupIdOf(eldest.oldest)
    const before = [...origins].find((origin) => origin.id === id)
    const from = [...origins].filter((origin) => origin !== before).map((origin) => origin.id)
    const kind = kindOf(before, from, members)

    const group = before ?? { id, families, joins, reviewAt: Infinity }
    group.families = families
    group.joins = joins
    for (const family of families) family.group = group
    groups.add(group)
    if (!eldest.founders.includes(eldest.oldest)) {
      eldest.founders = eldest.founders.concat(eldest.oldest)
    }

    kept.add(group)
    for (const origin of origins) former.add(origin)
    if (isTouched || kind !== 'updated') moves.push({ kind, from, group })
  }
  for (const group of former) if (!kept.has(group)) groups.delete(group)
  return moves
}

/** What `nameParts` comes to for a family that was alone or is new, and has nobody to join. */
export function nameLoner(family: Family, groups: Set<GroupNode>): Move {
  if (family.group) return { kind: 'updated', from: [], group: family.group }
  const group = {
    id: groupIdOf(family.oldest),
    families: [family],
    joins: NONE,
    reviewAt: Infinity,
  }
  family.group = group
  family.founders = [family.oldest]
  groups.add(group)
  return { kind: 'created', from: [], group }
}

function kindOf(before: GroupNode | undefined, from: string[], members: Family[]): Move['kind'] {
  if (!before) return from.length > 0 ? 'split' : 'created'
  if (from.length > 0) return 'merged'
  return before.families.every((family) => members.includes(family)) ? 'updated' : 'split'
}
