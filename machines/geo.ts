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

/** Where a great circle leads from a point, at a bearing in degrees east of north. */
export function destination(from: Point, bearing: number, km: number): Point {
  const [lat, heading, arc] = [from.lat * RADIANS, bearing * RADIANS, km / EARTH_RADIUS_KM]
  const sine = Math.sin(lat) * Math.cos(arc) + Math.cos(lat) * Math.sin(arc) * Math.cos(heading)
  const east = Math.atan2(
    Math.sin(heading) * Math.sin(arc) * Math.cos(lat),
    Math.cos(arc) - Math.sin(lat) * sine,
  )
  return { lat: Math.asin(sine) / RADIANS, lon: ((from.lon + east / RADIANS + 540) % 360) - 180 }
}
