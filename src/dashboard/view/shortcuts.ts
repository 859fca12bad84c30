import { useEffect } from 'preact/hooks'
import { go } from './address.ts'

/** `/` searches, `j` and `k` or the arrows move in the list, `m` goes to the map, and Escape closes a group. */
export function useShortcuts(): void {
  useEffect(() => {
    addEventListener('keydown', onKey)
    return () => removeEventListener('keydown', onKey)
  }, [])
}

function onKey(event: KeyboardEvent): void {
  const { key, ctrlKey, metaKey, altKey } = event
  const target = event.target as HTMLElement
  if (ctrlKey || metaKey || altKey || document.querySelector('dialog[open]')) return
  const isInList = target.matches('.group, [type=search]')
  if (isInList && key === 'ArrowDown') move(1)
  else if (isInList && key === 'ArrowUp') move(-1)
  else if (target.matches('input:not([type=checkbox]), select')) return
  else if (key === 'j') move(1)
  else if (key === 'k') move(-1)
  else if (key === '/') document.querySelector<HTMLElement>('[type=search]')?.focus()
  else if (key === 'm') document.querySelector('canvas')?.focus()
  else if (key === 'Escape') go({ group: undefined })
  else return
  event.preventDefault()
}

function move(by: number): void {
  const rows = [...document.querySelectorAll<HTMLElement>('.group')]
  const focused = rows.findIndex((row) => row === document.activeElement)
  const from = focused >= 0 ? focused : rows.findIndex((row) => row.ariaCurrent === 'true')
  rows[Math.max(0, from + by)]?.focus()
}
