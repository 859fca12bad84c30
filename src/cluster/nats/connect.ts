import { readFile } from 'node:fs/promises'
import { JetStreamApiCodes, JetStreamApiError } from '@nats-io/jetstream'
import { AuthorizationError, connect, credsAuthenticator } from '@nats-io/transport-node'
import { PermissionViolationError, type NatsConnection } from '@nats-io/transport-node'
import { ClientError, kindOf, messageOf, NetworkError } from '../../../actors/errors.ts'
import type { Settings } from '../options.ts'
import { abortable } from '../waiting.ts'

/** Tries each server once. `random` picks the first, which spreads the nodes over them. */
export async function connectToAny(
  settings: Settings,
  random: number,
  signal: AbortSignal,
): Promise<NatsConnection> {
  const { servers } = settings
  const first = Math.floor(random * servers.length)
  const errors: Error[] = []
  for (const server of [...servers.slice(first), ...servers.slice(0, first)]) {
    try {
      return await connectTo(server, settings, signal)
    } catch (error) {
      signal.throwIfAborted()
      errors.push(explain(error, server))
    }
  }
  const messages = errors.map(messageOf).sort()
  throw errors.find((error) => kindOf(error) === 'client') ?? new NetworkError(messages.join('; '))
}

/** The files are read each time, so they can be renewed in place. */
async function connectTo(
  server: string,
  settings: Settings,
  signal: AbortSignal,
): Promise<NatsConnection> {
  const { node, user, password, token, tls, timeoutMs } = settings
  const read = (option: string, path?: string): Promise<string> | undefined =>
    path === undefined
      ? undefined
      : readFile(path, { encoding: 'utf8', signal }).catch((error: unknown) => {
          throw new ClientError(`${option}: ${messageOf(error)}`)
        })
  const files = typeof tls === 'object' ? tls : {}
  const [creds, ca, cert, key] = await Promise.all([
    read('credsFile', settings.credsFile),
    read('tls.caFile', files.caFile),
    read('tls.certFile', files.certFile),
    read('tls.keyFile', files.keyFile),
  ])
  // Without it, the client checks the certificate of an IP address against the name localhost.
  const host = server.replace(/^\[|\]?:\d+$/g, '')
  const secure = { ca, cert, key, host }
  const connecting = connect({
    servers: server,
    name: `tremorline ${node}`,
    user,
    pass: password,
    token,
    ...(creds !== undefined && { authenticator: authenticatorOf(creds) }),
    ...(tls && { tls: secure }),
    timeout: timeoutMs,
    // The node starts afresh after any failure, so that there is one way to recover.
    reconnect: false,
    ignoreClusterUpdates: true,
    // Names are looked up as the rest of the machine does it.
    resolve: false,
  })
  try {
    return await abortable(connecting, signal)
  } catch (error) {
    connecting.then((late) => late.close()).catch(() => {})
    throw error
  }
}

function authenticatorOf(creds: string): ReturnType<typeof credsAuthenticator> {
  const authenticator = credsAuthenticator(Buffer.from(creds))
  try {
    authenticator()
  } catch {
    throw new ClientError('credsFile: it holds no NATS user JWT and seed')
  }
  return authenticator
}

const REPLICAS_NEED_CLUSTER = 10074

/** Tells what the user must mend from what may pass. */
export function explain(error: unknown, where: string): Error {
  if (kindOf(error) === 'client') return error as Error
  const what = `NATS at ${where}: ${messageOf(error)}`
  const { code, cause } = Object(error) as { code?: unknown; cause?: unknown }
  if (error instanceof AuthorizationError) return new ClientError(`${what}; check the credentials`)
  if ([error, cause].some((each) => each instanceof PermissionViolationError)) {
    return new ClientError(`${what}; check the user's permissions`)
  }
  if (/CERT|SIGNATURE|ERR_(TLS|SSL|OSSL)/.test(String(code)) || /\btls\b/.test(messageOf(error))) {
    return new ClientError(`${what}; check the option tls`)
  }
  if (error instanceof JetStreamApiError && code === REPLICAS_NEED_CLUSTER) {
    return new ClientError(`${what}; check the option replicas`)
  }
  // The client says this whenever nobody answers, as during an election.
  if (Object(error).name === 'JetStreamNotEnabled') {
    return new NetworkError(`NATS at ${where}: JetStream does not answer`)
  }
  return new NetworkError(what)
}

export function isMissingStream(error: unknown): boolean {
  return error instanceof JetStreamApiError && error.code === JetStreamApiCodes.StreamNotFound
}
