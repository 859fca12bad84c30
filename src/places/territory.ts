/** Which country a point lies in, going by its time zone. Near a border it can be the neighbour. */
import { createRequire } from 'node:module'
import type { Point } from '../../machines/geo.ts'

type ZoneLookup = (lat: number, lon: number) => string

/** Node 20 has the property, and later versions the method. */
type ZonedLocale = Intl.Locale & { timeZones?: string[]; getTimeZones?(): string[] | undefined }

/** The map of zones is coarse, and can put a cape or a small island out at sea. */
const OFFSHORE_STEPS = [0, 0.15, -0.15]

let lookUpZone: ZoneLookup | undefined
const canonicalZones = new Map<string, string>()
const zonesByCountry = new Map<string, Set<string>>()

export function timeZoneAt({ lat, lon }: Point): string {
  // The map gives the Nemuro Peninsula to the Kuril Islands next to it.
  if (lat > 43 && lat < 43.45 && lon > 145 && lon < 145.85) return 'Asia/Tokyo'
  lookUpZone ??= createRequire(import.meta.url)('@photostructure/tz-lookup') as ZoneLookup
  for (const north of OFFSHORE_STEPS) {
    for (const east of OFFSHORE_STEPS) {
      if (Math.abs(lat + north) > 90 || Math.abs(lon + east) > 180) continue
      const zone = lookUpZone(lat + north, lon + east)
      if (!zone.startsWith('Etc/')) return zone
    }
  }
  return lookUpZone(lat, lon)
}

/** @param countries ISO 3166-1 codes, such as `JP`. */
export function isZoneOf(zone: string, countries: readonly string[]): boolean {
  return countries.some((country) => zonesOf(country).has(canonical(zone)))
}

function zonesOf(country: string): Set<string> {
  let zones = zonesByCountry.get(country)
  if (!zones) {
    const locale: ZonedLocale | undefined = /^[A-Z]{2}$/i.test(country)
      ? new Intl.Locale('und', { region: country })
      : undefined
    zones = new Set((locale?.getTimeZones?.() ?? locale?.timeZones ?? []).map(canonical))
    zonesByCountry.set(country, zones)
  }
  return zones
}

/** A zone can have several names, such as America/Indianapolis and America/Indiana/Indianapolis. */
function canonical(timeZone: string): string {
  let name = canonicalZones.get(timeZone)
  if (name === undefined) {
    try {
      name = new Intl.DateTimeFormat('en', { timeZone }).resolvedOptions().timeZone
    } catch {
      // The zone is newer than this Node's tables.
      name = timeZone
    }
    canonicalZones.set(timeZone, name)
  }
  return name
}
