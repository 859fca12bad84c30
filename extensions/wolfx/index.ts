import { areaSchemes, eventKey, keyTypes, relayMessages, reportOn, unitKey } from '../jma/relay.ts'
import { defineExtension, httpPull, socketOptions, webSocket, z } from '../sdk/index.ts'
import type { GeneratorContext, Report } from '../sdk/index.ts'
import { reportOnBulletin, reviewedWins } from './china.ts'
import { decode, type WolfxEvent } from './decode.ts'
import { askForLatest, FEEDS, MAX_SILENCE_MS, receiveFrame } from './socket.ts'

/**
 * Earthquake early warnings and lists from Japan, China and Taiwan, as Wolfx relays them.
 * Its terms forbid passing the data on to others without permission.
 */
export const wolfx = defineExtension({
  id: 'wolfx',
  description:
    'Early warnings from Japan, China and Taiwan, by the unofficial relay Wolfx. Off unless named: ' +
    'its terms forbid passing the data on, or republishing it as an API, without permission',
  options: z.object({
    feed: z
      .enum(['all_eew', ...FEEDS])
      .default('all_eew')
      .describe(`all_eew, or one of ${FEEDS.join(', ')}`),
    ...socketOptions,
    url: socketOptions.url.describe('the socket, or an HTTP URL to poll, which skips revisions'),
  }),
  messages: relayMessages({
    en: 'Wolfx',
    ja: 'Wolfx 防災情報',
    'zh-Hans': 'Wolfx 防灾信息',
    'zh-Hant': 'Wolfx 防災資訊',
  }),
  keyTypes: { ...keyTypes, wolfx: reviewedWins },
  areaSchemes: (options) =>
    /^(all|jma)_eew$/.test(options.feed) ? areaSchemes(options, ['jma.region']) : [],
  worker: ({ feed, url = `wss://ws-api.wolfx.jp/${feed}`, ...options }) =>
    /^http/i.test(url)
      ? httpPull<WolfxEvent>({ ...options, url })
      : webSocket<WolfxEvent>({
          ...options,
          url,
          maxSilenceMs: MAX_SILENCE_MS,
          onMessage: receiveFrame,
          backfill: askForLatest,
        }),
  decode,
  generate,
})

function generate(event: WolfxEvent, context: GeneratorContext): Report {
  if ('feed' in event) return reportOnBulletin(event, context)
  return {
    ...reportOn(event, context),
    unitKeys: event.eventIds.map((id) => unitKey(event, id, { relayed: true })),
    groupKeys: event.eventIds.map(eventKey),
  }
}
