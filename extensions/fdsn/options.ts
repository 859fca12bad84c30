import { pullOptions, z } from '../sdk/index.ts'

export const options = z.object({
  preset: z
    .enum(['emsc', 'ethz', 'geonet', 'gfz', 'ingv', 'isc', 'usgs'])
    .optional()
    .describe('the agency: emsc, ethz, geonet, gfz, ingv, isc or usgs'),
  agency: z
    .string()
    .min(1)
    .max(100)
    .optional()
    .describe('whose service the URL is, if it has no preset'),
  format: z.enum(['xml', 'text']).optional().describe('what to ask for: xml (QuakeML) or text'),
  windowHours: z
    .number()
    .positive()
    .max(24 * 366)
    .optional()
    .describe('how far back each poll looks; default 24'),
  minMagnitude: z.number().optional().describe('the smallest magnitude to ask for'),
  query: z
    .record(z.string(), z.union([z.string(), z.number(), z.boolean()]))
    .optional()
    .describe('further query parameters, such as minlatitude'),
  ...pullOptions,
})

export type FdsnOptions = z.output<typeof options>

const PATH = '/fdsnws/event/1/query'

/**
 * Text is asked for where QuakeML may change without a newer `creationTime`: with no time at all,
 * revisions go by arrival, which is right for a live feed.
 */
export const PRESETS: Record<NonNullable<FdsnOptions['preset']>, FdsnOptions> = {
  emsc: { url: `https://www.seismicportal.eu${PATH}`, format: 'xml' },
  ethz: { url: `https://eida.ethz.ch${PATH}`, format: 'text' },
  geonet: { url: `https://service.geonet.org.nz${PATH}`, format: 'text' },
  gfz: { url: `https://geofon.gfz.de${PATH}`, format: 'text' },
  ingv: { url: `https://webservices.ingv.it${PATH}`, format: 'xml' },
  // The bulletin runs months behind.
  isc: {
    url: `https://www.isc.ac.uk${PATH}`,
    format: 'text',
    windowHours: 24 * 180,
    minMagnitude: 5.5,
    defaultPeriodMs: 6 * 3_600_000,
  },
  usgs: { url: `https://earthquake.usgs.gov${PATH}`, format: 'xml' },
}
