/** Gets a ticket for the socket. Each is good for one attempt. */
import { ROUTINE_TYPES, type Telegram } from '../jma/relay.ts'
import { ClientError, loose, NetworkError, readJson, validate, z } from '../sdk/index.ts'
import type { HttpResponse, Login } from '../sdk/index.ts'
import { API_HOST, CLASSIFICATIONS, type Account, type Classification } from './account.ts'

/** The slot of a dead link is freed within two minutes. */
export const SLOT_RETRY_MS = 30_000
export const NO_FREE_SLOT = 'the account has no free slot; another program may be using it'

const REFUSALS = new Map([
  [400, 'the request was refused'],
  [401, 'the key was refused'],
  [402, 'the account has no contract for one of the classifications'],
  [403, 'the key lacks a scope, or is not allowed from this address'],
])

const ticket = z.object({
  websocket: z.object({ id: z.union([z.number(), z.string()]), url: z.string() }),
})
const refusal = z.object({ error: z.object({ message: z.string() }) })
const contracts = z.object({
  items: z.array(z.object({ classification: loose.text(), isValid: loose.value(z.boolean()) })),
})

/** Gives the URL of a socket, with its ticket. */
export async function logIn(login: Login<Telegram>, account: Account): Promise<string> {
  await freeSlot(login, account)
  const classifications = account.classifications ?? (await contracted(login, account))
  const excluded = [
    // It doubles VXSE45.
    ...(classifications.includes('eew.forecast') ? ['VXSE44'] : []),
    ...(classifications.includes('telegram.volcano') && !account.routine ? ROUTINE_TYPES : []),
  ]
  const response = await login.request(new URL('socket', account.api), {
    method: 'POST',
    headers: account.headers,
    body: {
      classifications,
      types: excluded.length > 0 ? excluded.map((type) => `!${type}`) : undefined,
      test: account.drills ? 'including' : 'no',
      appName: 'Tremorline',
      formatMode: 'raw',
    },
    acceptStatuses: [...REFUSALS.keys(), 409],
  })
  if (response.status === 409) throw new NetworkError(NO_FREE_SLOT, { retryAfterMs: SLOT_RETRY_MS })
  const reason = REFUSALS.get(response.status)
  if (reason) {
    const detail = bodyOf(response, refusal)?.error.message.slice(0, 200)
    throw new ClientError(`${reason} (${response.status}${detail ? `: ${detail}` : ''})`)
  }
  const { id, url } = validate(ticket, readJson(response.body)).websocket
  login.checkpoint.set('socket', id)
  login.checkpoint.set('classifications', classifications)
  checkHost(url, account)
  return url
}

/**
 * A link that died without a closing handshake keeps its slot, and most accounts have only one.
 * Only our own last socket is closed, since any other may be another program's.
 */
async function freeSlot(
  { checkpoint, request, signal, log }: Login<Telegram>,
  account: Account,
): Promise<void> {
  const id = checkpoint.get('socket') as string | number | null | undefined
  if (id === undefined || id === null) return
  const url = new URL(`socket/${encodeURIComponent(id)}`, account.api)
  try {
    await request(url, { method: 'DELETE', headers: account.headers, acceptStatuses: [404] })
    checkpoint.set('socket', null)
  } catch (error) {
    signal.throwIfAborted()
    // The slot may be free all the same.
    log.warn(`the last socket could not be closed: ${(error as Error).message}`)
  }
}

/** The classifications that the account has bought. A key need not have the scope to ask. */
async function contracted(
  { request }: Login<Telegram>,
  account: Account,
): Promise<Classification[]> {
  const response = await request(new URL('contract', account.api), {
    headers: account.headers,
    acceptStatuses: [...REFUSALS.keys(), 404],
  })
  const items = bodyOf(response, contracts)?.items ?? []
  const valid = CLASSIFICATIONS.filter((name) =>
    items.some(({ classification, isValid }) => isValid && classification === name),
  )
  return valid.length > 0 ? valid : ['telegram.earthquake']
}

function checkHost(address: string, { api, allowedHosts }: Account): void {
  const { host, hostname, protocol } = new URL(address)
  const isOwn = api.host === API_HOST ? host.endsWith(`.${API_HOST}`) : hostname === api.hostname
  if (!isOwn && !allowedHosts.includes(host)) {
    throw new NetworkError(
      `the ticket is for another host; to allow it, add "${host}" to allowedHosts`,
    )
  }
  if (api.protocol === 'https:' && protocol !== 'wss:') {
    throw new NetworkError('the ticket is for a socket without encryption')
  }
}

function bodyOf<Body>({ body }: HttpResponse, schema: z.ZodType<Body>): Body | undefined {
  try {
    return schema.parse(readJson(body))
  } catch {
    return undefined
  }
}
