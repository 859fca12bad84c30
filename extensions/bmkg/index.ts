import { defineExtension, pullLists, pullOptions, z } from '../sdk/index.ts'
import { decode } from './decode.ts'
import type { BmkgEvent } from './event.ts'
import { generate, messages } from './generate.ts'
import { keyTypes } from './keys.ts'

const LARGE_QUAKES = '/DataMKG/TEWS/gempaterkini.json'

/** Large and felt earthquakes in Indonesia, with their tsunami potential, from BMKG. */
export const bmkg = defineExtension({
  id: 'bmkg',
  description:
    'Large and felt earthquakes in Indonesia, with tsunami potential, from BMKG (credit it)',
  options: z.object({
    felt: z.boolean().default(true).describe('also read the list of felt quakes, of any size'),
    ...pullOptions,
  }),
  messages,
  keyTypes,
  // `autogempa` is not polled: it has only the latest quake of these two lists.
  worker: ({ felt, url = `https://data.bmkg.go.id${LARGE_QUAKES}`, ...options }) =>
    pullLists<BmkgEvent>({
      defaultPeriodMs: 30_000,
      minimumPeriodMs: Math.min(options.defaultPeriodMs ?? Infinity, 10_000),
      ...options,
      url,
      beside: ({ pathname }) =>
        felt && pathname.endsWith(LARGE_QUAKES) ? ['gempadirasakan.json'] : [],
    }),
  decode,
  generate,
})
