import { defineExtension, socketOptions, webSocket, z } from '../sdk/index.ts'
import { backfill } from './backfill.ts'
import { decode, type EmscEvent } from './decode.ts'
import { generate, messages } from './generate.ts'

const SOCKET_PATH = '/standing_order/websocket'

/** Earthquakes worldwide, pushed by the EMSC's SeismicPortal. */
export const emsc = defineExtension({
  id: 'emsc',
  description: 'Earthquakes worldwide, pushed by the European-Mediterranean Seismological Centre',
  options: z.object({
    ...socketOptions,
    backfillUrl: z
      .union([z.url(), z.literal(false)])
      .optional()
      .describe(
        'the query service that fills gaps, or false; by default the one beside the socket',
      ),
  }),
  messages,
  worker: ({
    url = `wss://www.seismicportal.eu${SOCKET_PATH}`,
    backfillUrl = queryBeside(url),
    allowedHosts = [],
    ...options
  }) =>
    webSocket<EmscEvent>({
      ...options,
      url,
      allowedHosts: backfillUrl ? [...allowedHosts, new URL(backfillUrl).host] : allowedHosts,
      backfill: backfillUrl
        ? (connection, since) => backfill(connection, since, backfillUrl)
        : undefined,
    }),
  decode,
  generate,
})

/** A socket that is not laid out like the agency's is taken to have no query service. */
function queryBeside(socketUrl: string): string | false {
  if (!URL.canParse(socketUrl)) return false
  const { origin, pathname } = new URL(socketUrl)
  return pathname === SOCKET_PATH && `${origin.replace(/^ws/, 'http')}/fdsnws/event/1/query`
}
