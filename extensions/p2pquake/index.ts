import { areaSchemes, keyTypes, relayMessages, type Telegram } from '../jma/relay.ts'
import { defineExtension, httpPull, socketOptions, webSocket, z } from '../sdk/index.ts'
import type { Connection } from '../sdk/index.ts'
import { decode } from './decode.ts'
import { generate } from './generate.ts'

const SOCKET_PATH = '/v2/ws'

/** Tsunami warnings first, since they matter most. The service takes one code a request. */
const CODES = [552, 556, 551]

/** The relay has no heartbeat, but sends its count of peers more often than this. */
const MAX_SILENCE_MS = 600_000

/** JMA's earthquake reports, tsunami warnings and early warnings, as P2PQuake relays them. */
export const p2pquake = defineExtension({
  id: 'p2pquake',
  description: "JMA's quake reports, tsunami and early warnings, by the unofficial relay P2PQuake",
  options: z.object({
    ...socketOptions,
    url: socketOptions.url.describe('the socket, or an HTTP URL of history to poll'),
  }),
  messages: relayMessages({
    en: 'P2PQuake',
    ja: 'P2P地震情報',
    'zh-Hans': 'P2P地震情报',
    'zh-Hant': 'P2P地震情報',
  }),
  keyTypes,
  areaSchemes,
  worker: ({ url = `wss://api.p2pquake.net${SOCKET_PATH}`, ...options }) =>
    /^http/i.test(url)
      ? httpPull<Telegram>({ ...options, url })
      : webSocket<Telegram>({ ...options, url, maxSilenceMs: MAX_SILENCE_MS, backfill }),
  decode,
  generate: (telegram, context) =>
    generate(isSandbox(context.options.url) ? { ...telegram, status: 'test' } : telegram, context),
})

/** The socket replays nothing. One that is not laid out like the relay's is taken to have no history. */
async function backfill(
  connection: Connection<Telegram>,
  since: number | undefined,
): Promise<boolean> {
  if (!connection.url.pathname.endsWith(SOCKET_PATH) || isSandbox(connection.url.href)) return true
  const history = since === undefined
  let complete = true
  for (const code of CODES) {
    const name = `history?codes=${code}&limit=${history ? 20 : 100}`
    const { body } = await connection.get(name)
    if (!(await connection.receive(body, { name, history }))) complete = false
  }
  return complete
}

/** The relay's sandbox plays old warnings again, with nothing in them to say so. */
function isSandbox(url = ''): boolean {
  return URL.canParse(url) && new URL(url).hostname.endsWith('-sandbox.p2pquake.net')
}
