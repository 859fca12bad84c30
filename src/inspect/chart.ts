import type { AnyStateMachine, AnyStateNode } from 'xstate'

/** A transition that leads to a state, as a diagram shows it. */
export interface Arrow {
  from: AnyStateNode
  to: AnyStateNode
  label: string
}

export function childrenOf(node: AnyStateNode): AnyStateNode[] {
  return Object.values(node.states)
}

/** A machine's arrows. Those of its root apply in any state. */
export function arrowsOf(machine: AnyStateMachine): Arrow[] {
  const within = (from: AnyStateNode): Arrow[] => [
    ...[...from.transitions.values()].flat().flatMap(({ eventType, guard, target = [] }) => {
      const event = eventType.replace(/^xstate\.after\.(\w+)\..*/, 'after $1')
      const label = typeof guard === 'string' ? `${event} [${guard}]` : event
      return target.map((to) => ({ from, to, label }))
    }),
    ...childrenOf(from).flatMap(within),
  ]
  return within(machine.root)
}
