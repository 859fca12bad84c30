import { defineExtension, httpPull, newestWins, pullOptions, z } from '../sdk/index.ts'
import { decode } from './decode.ts'
import { receiveDeletions } from './deletions.ts'
import type { UsgsEvent } from './event.ts'
import { generate, messages } from './generate.ts'

const SUMMARIES = 'https://earthquake.usgs.gov/earthquakes/feed/v1.0/summary'

const sizes = z.enum(['all', '1.0', '2.5', '4.5', 'significant'])
const ages = z.enum(['hour', 'day', 'week', 'month'])

/** Earthquakes worldwide, from the summary feeds of the U.S. Geological Survey. */
export const usgs = defineExtension({
  id: 'usgs',
  description: 'Earthquakes worldwide, from the U.S. Geological Survey',
  options: z.object({
    feed: z
      .templateLiteral([sizes, '_', ages], 'must be like all_hour, 2.5_day or significant_week')
      .default('2.5_day')
      .describe('all, 1.0, 2.5, 4.5 or significant, then _hour, _day, _week or _month'),
    ...pullOptions,
  }),
  messages,
  keyTypes: { usgs: newestWins },
  worker: ({ feed, url = `${SUMMARIES}/${feed}.geojson`, ...options }) =>
    httpPull<UsgsEvent>({
      ...options,
      url,
      onResponse: async (_response, poll, byDefault) => {
        const handled = await byDefault()
        await receiveDeletions(poll)
        return handled
      },
    }),
  decode,
  generate,
})
