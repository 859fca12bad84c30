import type { CapAlert } from '../cap/alert.ts'
import { httpPull, type HttpPullOptions, type Worker, type WorkerContext } from '../sdk/index.ts'
import { GEOJSON, NWS_PERIOD_MS, NwsEndings } from './endings.ts'

interface Options extends Omit<HttpPullOptions<CapAlert>, 'url'> {
  url?: string | undefined
  states?: string[] | undefined
  nationwide: boolean
  contact?: string | undefined
}

const ACTIVE_ALERTS = 'https://api.weather.gov/alerts/active'

/** The service refuses a request that has more than one of these. */
const AREA_FILTERS = ['area', 'point', 'region', 'region_type', 'zone']

export function pullActiveAlerts(options: Options): Worker<CapAlert> {
  const { url = ACTIVE_ALERTS, states, nationwide, contact, minimumPeriodMs = 0 } = options
  const endings = new NwsEndings()
  return httpPull<CapAlert>({
    defaultPeriodMs: NWS_PERIOD_MS,
    ...options,
    url: (context) => (nationwide ? url : forStates(url, states ?? statesOfPlaces(context))),
    headers: {
      ...GEOJSON,
      ...(contact && { 'user-agent': `tremorline (${contact})` }),
      ...options.headers,
    },
    minimumPeriodMs: Math.max(NWS_PERIOD_MS, minimumPeriodMs),
    async onResponse(_, poll, byDefault) {
      const handled = await byDefault()
      await endings.emit(poll)
      return handled
    },
  })
}

/**
 * Whole states are asked for, and not points or zones. That takes one request for any number of
 * places, and misses neither a kind of zone nor the ending in a neighbouring county.
 */
function statesOfPlaces({ places }: WorkerContext<CapAlert>): string[] {
  const codes = places().flatMap(({ areas }) => areas)
  // The tsunami centres give British Columbia's coasts UGC codes too, which the service refuses.
  return codes.flatMap((code) => /^UGC:(?!BC)([A-Z]{2})[CZ]\d{3}$/.exec(code)?.[1] ?? [])
}

function forStates(given: string, states: string[]): string {
  if (states.length === 0 || !URL.canParse(given)) return given
  const url = new URL(given)
  const isFiltered =
    AREA_FILTERS.some((name) => url.searchParams.has(name)) || /\/active\/\w/.test(url.pathname)
  if (!isFiltered) url.searchParams.set('area', [...new Set(states)].sort().join())
  return url.href
}
