import { ClientError, defineExtension, pullLists, pullOptions, z } from '../sdk/index.ts'
import { decode, type CwaEvent } from './decode.ts'
import { messages } from './messages.ts'
import { onQuake } from './quake.ts'
import { onTsunami, tsunamiKey } from './tsunami.ts'

const DATASTORE = '/api/v1/rest/datastore/'
const DATASETS = { tsunami: 'E-A0014-001', significant: 'E-A0015-001', local: 'E-A0016-001' }

/** Felt earthquakes and tsunami bulletins in Taiwan, from the Central Weather Administration. */
export const cwa = defineExtension({
  id: 'cwa',
  description: "Felt earthquakes and tsunami bulletins from Taiwan's CWA (needs a free key)",
  options: z.object({
    key: z.string().optional().describe('your API key; by default the variable CWA_API_KEY'),
    datasets: z
      .array(z.enum(['tsunami', 'significant', 'local']))
      .min(1)
      .default(['tsunami', 'significant', 'local'])
      .describe('any of tsunami, significant and local'),
    ...pullOptions,
  }),
  messages,
  keyTypes: { 'cwa-tsunami': tsunamiKey },
  // The agency publishes no outlines of its tsunami zones, so a place has to name its own.
  areaSchemes: ({ datasets }) =>
    datasets.includes('tsunami') ? [{ scheme: 'cwa.coast', countries: ['TW'] }] : [],
  secrets: (options) => [keyOf(options)],
  worker: ({ url, mirrors, datasets, ...options }) => {
    const key = keyOf(options)
    // A relay may need no key, and a URL may have its own.
    if (key === undefined && url === undefined) {
      throw new ClientError(
        'set the option "key" or the variable CWA_API_KEY; keys are free at opendata.cwa.gov.tw',
      )
    }
    const names = [...new Set(datasets.map((dataset) => DATASETS[dataset]))]
    return pullLists<CwaEvent>({
      minimumPeriodMs: Math.min(options.defaultPeriodMs ?? Infinity, 30_000),
      ...options,
      url: withKey(url ?? `https://opendata.cwa.gov.tw${DATASTORE}${names[0]}`, key),
      mirrors: mirrors?.map((mirror) => withKey(mirror, key)),
      beside: ({ pathname, search }) =>
        pathname.includes(DATASTORE)
          ? names.filter((name) => !pathname.endsWith(name)).map((name) => name + search)
          : [],
    })
  },
  decode,
  generate: (event, context) =>
    event.kind === 'tsunami' ? onTsunami(event, context) : onQuake(event, context),
})

/** The variable is read here, and is no default of the option, so that the options never hold it. */
function keyOf({ key }: { key?: string }): string | undefined {
  return key?.trim() || process.env.CWA_API_KEY?.trim() || undefined
}

function withKey(address: string, key: string | undefined): string {
  if (key === undefined || !URL.canParse(address)) return address
  const url = new URL(address)
  if (!url.searchParams.has('Authorization')) url.searchParams.set('Authorization', key)
  return url.href
}
