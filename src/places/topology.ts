import { createRequire } from 'node:module'
import type * as topojson from 'topojson-client'

export type Topology = Parameters<typeof topojson.feature>[0]

let library: typeof topojson | undefined

/** Turns a part of a topology into a GeoJSON feature, or a collection. The library loads at first use. */
export function toGeoJson(topology: Topology, part: unknown): unknown {
  library ??= createRequire(import.meta.url)('topojson-client') as typeof topojson
  return library.feature(topology, part as never)
}
