import type { AnyStateMachine, AnyStateNode } from 'xstate'
import { arrowsOf, childrenOf } from './chart.ts'

/** A machine as a Mermaid state diagram. Transitions that lead nowhere are left out. */
export function toMermaid(machine: AnyStateMachine): string {
  const arrows = arrowsOf(machine)
  const nameOf = (node: AnyStateNode): string => (node.parent ? node.key : 'any')

  const inside = (parent: AnyStateNode): string[] => [
    `[*] --> ${parent.initial.target[0]?.key}`,
    ...childrenOf(parent).flatMap((node) => {
      if (node.type === 'final') return [`${node.key} --> [*]`]
      return node.type === 'atomic' ? [] : [`state ${node.key} {`, ...indented(inside(node)), '}']
    }),
    // Mermaid puts a state wherever it is first named, so an arrow goes in the innermost that holds both ends.
    ...arrows
      .filter(({ from, to }) => (from.parent === to.parent ? from.parent : machine.root) === parent)
      .map(({ from, to, label }) => `${nameOf(from)} --> ${nameOf(to)}: ${label}`),
  ]
  const any = arrows.some(({ from }) => !from.parent) ? ['state "any state" as any'] : []
  return ['stateDiagram-v2', ...indented([...any, ...inside(machine.root)])].join('\n')
}

function indented(lines: string[]): string[] {
  return lines.map((line) => `  ${line}`)
}
