import { areaSchemes, generate, keyTypes, relayMessages, type Telegram } from '../jma/relay.ts'
import { defineExtension, socketOptions, webSocket, z } from '../sdk/index.ts'
import { accountOf, CLASSIFICATIONS, credentialsOf, keyOf } from './account.ts'
import { backfill } from './backfill.ts'
import { decode } from './decode.ts'
import { logIn } from './login.ts'
import { isStart, MAX_SILENCE_MS, receiveFrame } from './socket.ts'

/**
 * JMA's telegrams and early warnings, pushed by the paid relay DMDATA.JP.
 * Its terms limit passing early warnings on to others.
 */
export const dmdata = defineExtension({
  id: 'dmdata',
  description:
    "JMA's telegrams and early warnings, pushed by DMDATA.JP (needs a paid key). " +
    'Its terms limit passing early warnings on to others',
  options: z
    .object({
      key: z.string().optional().describe('your API key; by default the variable DMDATA_API_KEY'),
      classifications: z
        .array(z.enum(CLASSIFICATIONS))
        .min(1)
        .optional()
        .describe(`any of ${CLASSIFICATIONS.join(', ')}; by default those of your contract`),
      drills: z.boolean().optional().describe("also receive the agency's drills and tests"),
      routine: z
        .boolean()
        .optional()
        .describe('also receive routine ashfall forecasts and plume directions'),
      ...socketOptions,
      url: socketOptions.url.describe('the API, or a socket that passes on frames without a login'),
    })
    .omit({ mirrors: true }),
  messages: relayMessages({
    en: 'DMDATA.JP',
    ja: 'DMDATA.JP',
    'zh-Hans': 'DMDATA.JP',
    'zh-Hant': 'DMDATA.JP',
  }),
  keyTypes,
  areaSchemes,
  secrets: (options) => [keyOf(options), credentialsOf(options)],
  worker: (options) => {
    const { url = '', headers, maxBytes, pingIntervalMs } = options
    const socket = { headers, maxBytes, pingIntervalMs, onMessage: receiveFrame }
    if (/^wss?:/i.test(url)) return webSocket<Telegram>({ ...socket, url })
    const account = accountOf(options)
    return webSocket<Telegram>({
      ...socket,
      url: (login) => logIn(login, account),
      protocols: ['dmdata.v2'],
      allowedHosts: account.allowedHosts,
      isReady: isStart,
      maxSilenceMs: MAX_SILENCE_MS,
      backfill: (connection, since) => backfill(connection, since, account),
    })
  },
  decode,
  generate,
})
