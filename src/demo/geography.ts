/** The drill's home, and a rough sketch of the coasts and regions around it. It is no agency's data. */
import type { Position } from '../../machines/report.ts'

/** Sendai. Nothing in a drill is a forecast, so it has its own countdown. */
export const HOME = { lat: 38.26, lon: 140.88, timeZone: 'Asia/Tokyo', ownForecasts: true }

/** Reads longitudes and latitudes that are written in turn. */
const path = (text: string): Position[] =>
  text.split(', ').map((pair) => pair.split(' ').map(Number))

/** Stretches of shore, from north to south. */
const SHORE = {
  iwateNorth: path('141.72 40.45, 141.85 40.15, 141.97 39.85, 142.06 39.55, 142 39.4'),
  iwateSouth: path('142 39.4, 141.93 39.25, 141.8 39.05, 141.64 38.97'),
  miyagiNorth: path('141.64 38.97, 141.53 38.72, 141.47 38.62'),
  miyagiCentral: path('141.47 38.62, 141.53 38.28, 141.35 38.41, 141.12 38.37, 140.97 38.17'),
  miyagiSouth: path('140.97 38.17, 140.92 38.05, 140.93 37.9'),
  fukushima: path('140.93 37.9, 141.02 37.7, 141.04 37.4, 140.98 37, 140.8 36.86'),
}

const COASTS = {
  210: [SHORE.iwateNorth, SHORE.iwateSouth],
  220: [SHORE.miyagiNorth, SHORE.miyagiCentral, SHORE.miyagiSouth],
  250: [SHORE.fukushima],
}

/** Each region runs down its shore, and back up its inland border. */
const REGIONS = {
  210: [...SHORE.iwateNorth, ...path('141.4 39.5, 141.4 40, 141.55 40.38')],
  211: [...SHORE.iwateSouth, ...path('141.45 38.95, 141.4 39.5')],
  220: [...SHORE.miyagiNorth, ...path('141.05 38.48, 140.58 38.48, 140.65 38.92, 141.45 38.95')],
  222: [...SHORE.miyagiCentral, ...path('140.48 38.23, 140.58 38.48, 141.05 38.48')],
  221: [...SHORE.miyagiSouth, ...path('140.8 37.78, 140.28 37.98, 140.48 38.23')],
  251: [...SHORE.fukushima, ...path('140.6 36.95, 140.7 37.4, 140.8 37.78')],
}

/** The outlines as GeoJSON, by scheme. */
export const OUTLINES = {
  'jma.region': collection(REGIONS, (ring) => ({
    type: 'Polygon',
    coordinates: [[...ring, ring[0]]],
  })),
  'jma.coast': collection(COASTS, (lines) => ({ type: 'MultiLineString', coordinates: lines })),
}

function collection<Shape>(shapes: Record<string, Shape>, draw: (shape: Shape) => object): object {
  const features = Object.entries(shapes).map(([code, shape]) => ({
    type: 'Feature',
    properties: { code },
    geometry: draw(shape),
  }))
  return { type: 'FeatureCollection', features }
}
