import { useLayoutEffect, useMemo, useState } from 'preact/hooks'

/**
 * Keeps an object that works in the background until `causes` change. It is given a function that
 * renders the component again, and a signal that aborts when it is replaced.
 */
export function useService<Service>(
  make: (render: () => void, signal: AbortSignal) => Service,
  causes: unknown[],
): Service {
  const [, setRound] = useState(0)
  const [service, life] = useMemo(() => {
    const controller = new AbortController()
    return [make(() => setRound((round) => round + 1), controller.signal), controller] as const
  }, causes)
  useLayoutEffect(() => () => life.abort(), [life])
  return service
}
