/**
 * Changes reports that are already held. Links between reports only ever grow, so the groups
 * concerned are taken out whole, and their reports are put in again in their order of arrival.
 */
import type { Graph } from './graph.ts'
import type { Move } from './naming.ts'
import { appended, bySeq, groupOf } from './nodes.ts'
import type { ReceivedReport, GroupNode, LedgerEntry } from './nodes.ts'

export interface Rebuilt {
  /** Each entry that was taken out, with the one that took its place, if any. */
  entries: [before: LedgerEntry, after: LedgerEntry | undefined][]
  moves: Move[]
}

/** @param edits By held entry, what takes its place, or `undefined` if it is to leave. */
export function rebuild(
  graph: Graph,
  edits: Map<LedgerEntry, ReceivedReport | undefined>,
  now: number,
): Rebuilt {
  const groups = new Set<GroupNode>()
  for (const [entry, received] of edits) {
    groups.add(groupOf(entry))
    for (const { group } of received ? graph.keys.familiesOf(received.report) : []) {
      if (group) groups.add(group)
    }
  }
  const founders = [...groups].flatMap(({ founder, families }) => [
    founder,
    ...families.flatMap((family) => family.founders),
  ])
  const taken = [...groups].flatMap((group) => graph.remove(group)).sort(bySeq)

  const origins = new Map<GroupNode, Set<string>>()
  const entries = taken.map((before): Rebuilt['entries'][number] => {
    const received = edits.has(before) ? edits.get(before) : before
    const insertion = received && graph.insert(received, before.seq, now)
    for (const { group } of insertion?.moves ?? []) origins.set(group, new Set())
    return [before, insertion?.entry]
  })
  for (const { report } of founders) keepAlias(graph.entries.get(report.id))
  for (const [before, after] of entries) {
    if (after) origins.get(groupOf(after))?.add(groupOf(before).id)
  }
  const live = [...origins].filter(([group]) => graph.find(group.id) === group)
  return { entries, moves: live.map(([group, ids]) => moveOf(group, ids)) }
}

/** An id that a group once had goes on finding it. */
function keepAlias(founder: LedgerEntry | undefined): void {
  if (!founder || groupOf(founder).founder === founder) return
  const { family } = founder.unit
  if (!family.founders.includes(founder)) family.founders = appended(family.founders, founder)
}

/** @param origins The groups that its rebuilt reports were in. A mere neighbour has none. */
function moveOf(group: GroupNode, origins: Set<string>): Move {
  const from = [...origins].filter((id) => id !== group.id)
  if (from.length === 0) return { kind: 'updated', from, group }
  return { kind: origins.has(group.id) ? 'merged' : 'split', from, group }
}
