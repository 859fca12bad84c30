import { onTestFinished } from 'vitest'
import { ManualClock } from '../../actors/manual-clock.ts'
import { Places } from '../../src/places/index.ts'

export const TOKYO = { lat: 35.681, lon: 139.767 }

export const box = (west, south, east, north) => ({
  type: 'Polygon',
  coordinates: [
    [
      [west, south],
      [east, south],
      [east, north],
      [west, north],
      [west, south],
    ],
  ],
})

/** A coast that runs from south to north. */
export const meridian = (lon, south = 35, north = 36) => ({
  type: 'LineString',
  coordinates: [
    [lon, south],
    [lon, north],
  ],
})

export const geojson = (geometries) =>
  JSON.stringify({
    type: 'FeatureCollection',
    features: Object.entries(geometries).map(([code, geometry]) => ({
      type: 'Feature',
      properties: { code, name: `Area ${code}` },
      geometry,
    })),
  })

/** Started places on a manual clock. `records` stands for the store, and can be passed on. */
export function startPlaces({
  schemes = [],
  records = new Map(),
  clock = new ManualClock('2030-01-01T00:00:00Z'),
  ...options
}) {
  const errors = []
  const changed = []
  const places = new Places({
    ...options,
    environment: { clock, random: () => 1, deadlines: {} },
    onError: (error) => errors.push(error.message),
  })
  places.setSchemes('lab', schemes)
  places.onChange((names) => changed.push(...names))
  places.start(records)
  onTestFinished(() => places.stop())
  return { places, errors, changed, clock, records }
}
