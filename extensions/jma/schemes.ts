import type { AreaScheme } from '../sdk/index.ts'
import type { Scheme } from './codes.ts'

const OUTLINES = 'https://www.jma.go.jp/bosai/common/const/geojson/'
const FILES = { 'jma.region': 'earthquake.json', 'jma.coast': 'tsunami.json' }

/** The agency's schemes of areas. A source whose `url` is overridden downloads no outlines. */
export function areaSchemes(
  { url }: { url?: string },
  schemes: Scheme[] = ['jma.region', 'jma.coast'],
): AreaScheme[] {
  return schemes.map((scheme) => ({
    scheme,
    countries: ['JP'],
    outlinesUrl: url === undefined ? OUTLINES + FILES[scheme] : undefined,
  }))
}
