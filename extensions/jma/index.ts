import { defineExtension, httpPull, pullOptions, z } from '../sdk/index.ts'
import { decode } from './decode.ts'
import { AGENCY_HOST, fillGap, receiveFeed } from './feed.ts'
import { generate } from './generate.ts'
import { keyTypes } from './keys.ts'
import { messages } from './messages/index.ts'
import { areaSchemes } from './schemes.ts'
import type { Telegram } from './telegram.ts'

/** Earthquakes, tsunami warnings and volcanoes, from the Japan Meteorological Agency's telegrams. */
export const jma = defineExtension({
  id: 'jma',
  description: 'Earthquakes, tsunami warnings and volcanoes, from the Japan Meteorological Agency',
  options: z.object({
    ...pullOptions,
    backfillUrl: z
      .union([z.url(), z.literal(false)])
      .optional()
      .describe('the long feed that fills gaps, or false; by default the one beside eqvol.xml'),
    routine: z
      .boolean()
      .optional()
      .describe('also download routine ashfall forecasts and plume directions'),
  }),
  messages,
  keyTypes,
  areaSchemes,
  worker: ({ url = `https://${AGENCY_HOST}/developer/xml/feed/eqvol.xml`, ...options }) => {
    const { allowedHosts = [], backfillUrl } = options
    return httpPull<Telegram>({
      ...options,
      url,
      allowedHosts: backfillUrl ? [...allowedHosts, new URL(backfillUrl).host] : allowedHosts,
      onBody: (body, poll) => receiveFeed(body, poll, options),
      onResponse: async (_response, poll, byDefault) => {
        const handled = await byDefault()
        // The short feed goes first, since it may hold the lifting of what the long one has.
        if (poll.checkpoint.get('listed')) await fillGap(poll, options)
        return handled
      },
    })
  },
  decode,
  generate,
})
