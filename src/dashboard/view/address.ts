/** What the reader has chosen lives in the address's fragment, so that any view can be linked to. */
import { useEffect, useMemo, useState } from 'preact/hooks'
import type { Filters } from '../live/selection.ts'

export interface Address extends Filters {
  group?: string
  /** The source whose statechart is open. */
  chart?: string
  /** One of `ORDERS`. */
  sort?: string
  /** Set while the list has only what is on the map. */
  onMap?: string
  /** The name of a configured place. A point of the viewer's own is never put in the address. */
  place?: string
  lang?: string
  /** Taken out of the address as soon as it is read. */
  token?: string
}

export function useAddress(): Address {
  const [hash, setHash] = useState(location.hash)
  useEffect(() => {
    const read = (): void => setHash(location.hash)
    read()
    addEventListener('hashchange', read)
    return () => removeEventListener('hashchange', read)
  }, [])
  return useMemo(() => parse(hash), [hash])
}

export function linkTo(address: Address): string {
  const given = Object.entries(address).filter(([, value]) => value)
  return `#${given.map(([name, value]) => `${name}=${encodeURIComponent(value)}`).join('&')}`
}

/** Changes part of the address. Only a `step` is something that Back undoes. */
export function go(change: Address, how: 'step' | 'replace' = 'replace'): void {
  const link = linkTo({ ...parse(location.hash), ...change })
  if (link === location.hash) return
  history[how === 'step' ? 'pushState' : 'replaceState'](null, '', link)
  dispatchEvent(new HashChangeEvent('hashchange'))
}

/** A plus sign is itself, as it is in a token. */
function parse(hash: string): Address {
  return Object.fromEntries(new URLSearchParams(hash.slice(1).replaceAll('+', '%2B')))
}
