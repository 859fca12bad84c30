import type { ComponentChildren, VNode } from 'preact'
import { go, linkTo } from './address.ts'

interface Props {
  id: string
  class: string
  'aria-current'?: boolean
  'data-tone'?: string
  children: ComponentChildren
}

/** A plain click keeps the filters. Any other opens the link as the browser would. */
export function GroupLink({ id, ...attributes }: Props): VNode {
  const open = (event: MouseEvent): void => {
    if (event.ctrlKey || event.metaKey || event.shiftKey) return
    event.preventDefault()
    go({ group: id }, 'step')
  }
  return <a href={linkTo({ group: id })} data-group={id} onClick={open} {...attributes} />
}
