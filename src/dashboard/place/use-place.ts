import { useEffect, useMemo, useState } from 'preact/hooks'
import type { Point } from '../../../machines/geo.ts'
import type { Setup } from '../../server/dashboard-routes.ts'
import type { Client } from '../live/client.ts'
import { go, type Address } from '../view/address.ts'
import { useStored } from '../view/settings.ts'

/** A configured place, or a point of the viewer's own, which has no name. */
export interface Place extends Point {
  name?: string
  /** Whether the operator lets us show forecasts of our own for it. */
  ownForecasts?: boolean
}

/** The name of a configured place, a point, or no place at all. */
export type Choice = string | Point | null

/** What the server has been configured with. It is asked again after every reconnection. */
export function useSetup(client: Client, isLive: boolean): Setup | undefined {
  const [setup, setSetup] = useState<Setup>()
  useEffect(() => {
    const asking = new AbortController()
    // If this fails, the connection has too, and the page says so.
    if (isLive) client.json<Setup>('dashboard/setup', {}, asking.signal).then(setSetup, () => {})
    return () => asking.abort()
  }, [client, isLive])
  return setup
}

/** The place of a link, or else the one last chosen in this browser, or else the server's first. */
export function usePlace(
  { place: linked }: Address,
  setup: Setup | undefined,
): [Place | undefined, (choice: Choice) => void] {
  const [stored, store] = useStored('localStorage', `place ${location.pathname}`)
  const place = useMemo(() => {
    const choice = linked ?? parse(stored)
    if (typeof choice === 'object') return choice ?? undefined
    // Another place must not stand in for one that has been taken out of the configuration.
    return setup?.places.find(({ name }) => choice === undefined || name === choice)
  }, [linked, stored, JSON.stringify(setup?.places)])
  const choose = (choice: Choice): void => {
    store(JSON.stringify(choice))
    go({ place: undefined })
  }
  return [place, choose]
}

function parse(stored: string | undefined): Choice | undefined {
  try {
    return JSON.parse(stored ?? '') as Choice
  } catch {
    return undefined
  }
}
