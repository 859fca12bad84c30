/** Which country a point lies in, going by its time zone. Near a border it can be the neighbour. */
import { createRequire } from 'node:module'
import type { Point } from '../../machines/geo.ts'
import { isInCounty, US_COUNTRIES } from './us-counties.ts'

type ZoneLookup = (lat: number, lon: number) => string

/** Node 20 has the property, and later versions the method. */
type ZonedLocale = Intl.Locale & { timeZones?: string[]; getTimeZones?(): string[] | undefined }

/** In degrees: how far offshore a point still belongs to the land, and how far a border can be off. */
const OFFSHORE = [0.15]
const ACROSS_BORDER = [0.15, 0.3, 0.6, 1.2]

let lookUpZone: ZoneLookup | undefined
const canonicalZones = new Map<string, string>()
const zonesByCountry = new Map<string, Set<string>>()

/** The map of zones is coarse, so its answer is corrected where a better one is at hand. */
export function timeZoneAt(point: Point): string {
  const { lat, lon } = point
  // It gives the Nemuro Peninsula to the Kuril Islands next to it.
  if (lat > 43 && lat < 43.45 && lon > 145 && lon < 145.85) return 'Asia/Tokyo'
  const zone = mappedZone(lat, lon)
  if (zone.startsWith('Etc/')) {
    return zonesAround(point, OFFSHORE).find((each) => !each.startsWith('Etc/')) ?? zone
  }
  if (isZoneOf(zone, ['CA', 'MX']) && isInCounty(point)) {
    return zonesAround(point, ACROSS_BORDER).find((each) => isZoneOf(each, US_COUNTRIES)) ?? zone
  }
  return zone
}

/** @param countries ISO 3166-1 codes, such as `JP`. */
export function isZoneOf(zone: string, countries: readonly string[]): boolean {
  return countries.some((country) => zonesOf(country).has(canonical(zone)))
}

/** In eight directions, the nearest first. */
function zonesAround({ lat, lon }: Point, distances: readonly number[]): string[] {
  return distances.flatMap((degrees) =>
    Array.from({ length: 8 }, (_, step) => {
      const bearing = (step * Math.PI) / 4
      return mappedZone(lat + degrees * Math.cos(bearing), lon + degrees * Math.sin(bearing))
    }),
  )
}

function mappedZone(lat: number, lon: number): string {
  lookUpZone ??= createRequire(import.meta.url)('@photostructure/tz-lookup') as ZoneLookup
  return lookUpZone(Math.max(-90, Math.min(90, lat)), Math.max(-180, Math.min(180, lon)))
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
