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
