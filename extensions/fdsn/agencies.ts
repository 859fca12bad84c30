/** An agency that lists events. */
export interface Agency {
  name: string
  timeZone?: string
  /** Matches an event's id followed by its credits, as `agencyOf` puts them together. */
  mark: RegExp
}

/**
 * In the order in which they are tried. The prefix of a `publicID` comes last, or not at all:
 * agencies that run GFZ's software often leave GFZ's prefix on their own ids.
 */
const AGENCIES: Record<string, Agency> = {
  gfz: { name: 'GFZ', mark: /^(\S*\/)?gfz\d{4}[a-z]+ / },
  emsc: { name: 'EMSC', mark: /^(\S*[/=])?\d{8}_\d{7} / },
  geonet: {
    name: 'GeoNet',
    timeZone: 'Pacific/Auckland',
    mark: /^(\S*\/)?\d{4}p\d{6} |^smi:nz\.org\.geonet/,
  },
  knmi: { name: 'KNMI', timeZone: 'Europe/Amsterdam', mark: /^(\S*\/)?knmi\d{4}[a-z]+ / },
  resif: { name: 'BCSF-Rénass', timeZone: 'Europe/Paris', mark: /^(\S*\/)?fr\d{4}[a-z]+ / },
  nrcan: { name: 'NRCan', mark: /^\d{8}\.\d{7} / },
  // In text, an id of the USGS begins with the code of the network that the row credits.
  usgs: { name: 'USGS', mark: /^\S*(usgs\.gov|anss\.org)|^([a-z]{2})\w+ (.* )?\2 / },
  isc: { name: 'ISC', mark: /^smi:ISC\/|^6\d{8} / },
  iris: { name: 'IRIS', mark: /^\S*iris\.(washington\.)?edu/ },
  ethz: { name: 'SED', timeZone: 'Europe/Zurich', mark: /^smi:ch\.ethz\.sed/ },
  ingv: { name: 'INGV', timeZone: 'Europe/Rome', mark: /^\S*ingv\.it|^\d{1,8} .*-INGV/ },
  scedc: { name: 'SCEDC', timeZone: 'America/Los_Angeles', mark: /^\S*scedc|^\d+ .*SCEDC / },
}

/**
 * The known agency whose list an event is from. It goes by the one event, never by its neighbours,
 * so that the answer is the same in every message that the event appears in.
 */
export function agencyOf(id: string, credits: readonly (string | undefined)[]): string | undefined {
  const signature = `${[id, ...credits].map((part) => part?.slice(0, 200)).join(' ')} `
  return Object.keys(AGENCIES).find((key) => AGENCIES[key]?.mark.test(signature))
}

export function knownAgency(key: string): Agency | undefined {
  return Object.hasOwn(AGENCIES, key) ? AGENCIES[key] : undefined
}

/** The id that a known agency uses in text, given that or the `publicID` which it uses in QuakeML. */
export function shortId(id: string): string {
  return /[?&/](?:eventid|evid)=([^&]+)/i.exec(id)?.[1] ?? (id.slice(id.lastIndexOf('/') + 1) || id)
}
