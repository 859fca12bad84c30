import { compareText } from '../../../machines/revision-order.ts'
import { NOTIFY } from '../nats/format.ts'

/** A live node, and the roles that it is able to take. */
export interface Candidate {
  id: string
  roles: ReadonlySet<string>
}

/**
 * Says which node should have each role. Every node works it out alike, and acts on its own part.
 * A free role goes to the node with the fewest sources, and a source moves only to even them out.
 *
 * @param holderOf The node that has a role now, unless it is free. One that is no candidate keeps it.
 */
export function place(
  candidates: readonly Candidate[],
  holderOf: (role: string) => string | undefined,
): Map<string, string> {
  const nodes = candidates
    .map(({ id, roles }) => ({ id, roles, load: 0 }))
    .sort((a, b) => compareText(a.id, b.id))
  const byId = new Map(nodes.map((node) => [node.id, node]))
  const roles = [...new Set(nodes.flatMap((node) => [...node.roles]))].sort(compareText)
  const plan = new Map<string, string>()
  const give = (role: string, id: string): void => {
    const from = byId.get(plan.get(role) ?? '')
    const to = byId.get(id)
    plan.set(role, id)
    if (from && role !== NOTIFY) from.load -= 1
    if (to && role !== NOTIFY) to.load += 1
  }
  const idlest = (role: string): (typeof nodes)[number] =>
    nodes.filter((node) => node.roles.has(role)).reduce((a, b) => (b.load < a.load ? b : a))

  for (const role of roles) {
    const holder = holderOf(role)
    if (holder !== undefined) give(role, holder)
  }
  for (const role of roles) if (!plan.has(role)) give(role, idlest(role).id)
  for (const role of roles) {
    const from = byId.get(plan.get(role) ?? '')
    const to = idlest(role)
    if (role !== NOTIFY && from && from.load > to.load + 1) give(role, to.id)
  }
  return plan
}
