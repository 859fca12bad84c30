import { defineExtension, newestWins, pullLists, pullOptions, z } from '../sdk/index.ts'
import { decode, type GeonetEvent } from './decode.ts'
import { generate } from './generate.ts'
import { messages } from './messages.ts'

/** Earthquakes and volcanic alert levels in New Zealand, from GeoNet. */
export const geonet = defineExtension({
  id: 'geonet',
  description: 'Earthquakes and volcanic alert levels in New Zealand, from GeoNet (credit it)',
  options: z.object({
    mmi: z
      .int()
      .min(-1)
      .max(8)
      .default(3)
      .describe('the least shaking in New Zealand, up to 8; -1 takes every quake'),
    volcanoes: z.boolean().default(true).describe('also read the volcanic alert levels'),
    ...pullOptions,
  }),
  messages,
  keyTypes: { geonet: newestWins },
  worker: ({ mmi, volcanoes, url = `https://api.geonet.org.nz/quake?MMI=${mmi}`, ...options }) =>
    pullLists<GeonetEvent>({
      defaultPeriodMs: 30_000,
      // The server's cache allows 10 s, which is more than a fair share.
      minimumPeriodMs: options.defaultPeriodMs ?? 30_000,
      ...options,
      url,
      // Without this the server sends whichever version is newest.
      headers: { accept: 'application/vnd.geo+json;version=2', ...options.headers },
      beside: ({ pathname, searchParams }) =>
        volcanoes && pathname.endsWith('/quake') && searchParams.has('MMI') ? ['volcano/val'] : [],
    }),
  decode,
  generate,
})
