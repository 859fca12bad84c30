export interface Point {
  lat: number
  lon: number
}

const EARTH_RADIUS_KM = 6371
const RADIANS = Math.PI / 180

/** The great-circle distance, by the haversine formula, which holds at the date line and poles. */
export function distanceKm(a: Point, b: Point): number {
  const haversine =
    Math.sin(((b.lat - a.lat) * RADIANS) / 2) ** 2 +
    Math.cos(a.lat * RADIANS) *
      Math.cos(b.lat * RADIANS) *
      Math.sin(((b.lon - a.lon) * RADIANS) / 2) ** 2
  return 2 * EARTH_RADIUS_KM * Math.asin(Math.min(1, Math.sqrt(haversine)))
}
