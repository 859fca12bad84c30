import { z } from 'zod'
import { systemClock } from '../../../actors/clock.ts'
import { choosePolicy, startDeadline } from '../../../actors/deadline.ts'
import { ClientError, messageOf } from '../../../actors/errors.ts'
import { readBody } from '../../../actors/http/body.ts'
import { baseHeaders, withDispatcher } from '../../../actors/http/dispatcher.ts'
import { isLoopback } from '../../server/access.ts'
import { bypassProxyFor } from '../../server/listen.ts'
import { plainLine } from '../../wording/card.ts'
import { defaultConfigFile, readConfig, type Config } from '../config.ts'

interface DismissFlags {
  config?: string
  port?: number
  url?: string
}

const MAX_PROBLEM_BYTES = 64 * 1024

/** Asks a running Tremorline, through its API, to end a group's warnings. */
export async function dismiss(groupId: string, flags: DismissFlags): Promise<void> {
  const { server = {} } = await readConfig(flags.config ?? defaultConfigFile())
  const url = new URL(`v1/groups/${encodeURIComponent(groupId)}/dismiss`, apiUrl(flags, server))
  if (isLoopback(url.hostname)) bypassProxyFor(url.origin)
  const token = process.env.TREMORLINE_TOKEN || server.token
  const headers = baseHeaders(url, token ? { authorization: `Bearer ${token}` } : {})

  const deadline = startDeadline(systemClock, choosePolicy({}))
  const refusal = await withDispatcher(deadline, async (dispatcher, signal) => {
    const request = { origin: url.origin, path: url.pathname, method: 'POST', headers, signal }
    const { statusCode, body } = await dispatcher.request(request)
    body.on('error', () => {})
    return statusCode < 300 ? undefined : `${statusCode}${await detailOf(body)}`
  }).catch((error: unknown) => {
    throw new ClientError(`cannot reach ${url.host} (${messageOf(error)}); is Tremorline running?`)
  })
  if (refusal) throw new ClientError(`${url.host} answered ${refusal}`)
  process.stdout.write(`Dismissed ${plainLine(groupId)}. No all-clear was sent.\n`)
}

function apiUrl({ url, port }: DismissFlags, server: NonNullable<Config['server']>): string {
  if (url !== undefined) {
    if (/^https?:\/\//i.test(url) && URL.canParse(url)) return url.replace(/\/?([?#].*)?$/, '/')
    throw new ClientError('--url must be an http:// or https:// URL')
  }
  if (!(port ?? server.port)) {
    throw new ClientError(
      'dismiss talks to the API of a running Tremorline; give --port, --url, or a config with server.port',
    )
  }
  const { host = '0.0.0.0', basePath = '' } = server
  // A server that listens on every address is reached on loopback.
  const address = { '0.0.0.0': '127.0.0.1', '::': '::1' }[host] ?? host
  const name = address.includes(':') ? `[${address}]` : address
  return `http://${name}:${port ?? server.port}${basePath}/`
}

async function detailOf(body: AsyncIterable<Uint8Array>): Promise<string> {
  try {
    const text = Buffer.from(await readBody(body, {}, MAX_PROBLEM_BYTES)).toString()
    return `: ${z.object({ detail: z.string() }).parse(JSON.parse(text)).detail}`
  } catch {
    return ''
  }
}
