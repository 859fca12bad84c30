import { useEffect, useMemo, useState } from 'preact/hooks'
import type { Client } from '../live/client.ts'
import { Connection } from '../live/connection.ts'

/** A burst of changes is drawn once. Not by animation frames, which a hidden tab does not get. */
const BATCH_MS = 100
const TICK_MS = 1_000

/** Follows the server, and renders again when it has news and as time passes. */
export function useConnection(client: Client): Connection {
  const [, setRound] = useState(0)
  const render = (): void => setRound((round) => round + 1)
  const connection = useMemo(() => {
    let timer: unknown
    return new Connection(() => {
      timer ??= setTimeout(() => {
        timer = undefined
        render()
      }, BATCH_MS)
    })
  }, [])

  useEffect(() => {
    const following = new AbortController()
    void connection.follow(client, following.signal)
    return () => following.abort()
  }, [client])

  useEffect(() => {
    const timer = setInterval(render, TICK_MS)
    document.addEventListener('visibilitychange', render)
    return () => {
      clearInterval(timer)
      document.removeEventListener('visibilitychange', render)
    }
  }, [])
  return connection
}
