import { once } from 'node:events'
import type { Server } from 'node:http'
import type { AddressInfo } from 'node:net'
import { ClientError, messageOf } from '../../actors/errors.ts'

/** Starts a server listening, and returns its origin. */
export async function listen(server: Server, port = 0, host = '127.0.0.1'): Promise<string> {
  try {
    await once(server.listen(port, host), 'listening')
  } catch (error) {
    throw new ClientError(`cannot listen on port ${port} of ${host}: ${messageOf(error)}`)
  }
  const name = host.includes(':') ? `[${host}]` : host
  return `http://${name}:${(server.address() as AddressInfo).port}`
}

/** Stops listening, and cuts off whoever is still connected. */
export function shutDown(server: Server): Promise<void> {
  return new Promise((resolve) => server.close(() => resolve()).closeAllConnections())
}

/** Keeps this process's requests to a stand-in server away from any proxy that the environment names. */
export function bypassProxyFor(origin: string, env = process.env): void {
  if (!Object.keys(env).some((name) => /^https?_proxy$/i.test(name))) return
  const { hostname } = new URL(origin)
  const hosts = (env.no_proxy ?? env.NO_PROXY ?? '').split(/[,\s]+/).filter(Boolean)
  if (!hosts.includes('*') && !hosts.includes(hostname))
    env.no_proxy = [...hosts, hostname].join(',')
}
