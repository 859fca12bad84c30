import type { VNode } from 'preact'
import { Icon } from './icon.tsx'

/** Says that nothing is going on, or that the page cannot tell. */
export function Verdict(props: { kind: 'calm' | 'unsure'; title: string; why: string }): VNode {
  const { kind, title, why } = props
  return (
    <p class="verdict" data-verdict={kind}>
      <Icon name={kind === 'calm' ? 'check' : 'alert'} />
      <span>
        <b>{title}</b> {why}
      </span>
    </p>
  )
}
