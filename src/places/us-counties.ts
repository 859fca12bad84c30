/** The counties of the United States, from the Census Bureau's outlines in the package us-atlas. */
import { readFileSync } from 'node:fs'
import { createRequire } from 'node:module'
import { feature } from 'topojson-client'
import type { Point } from '../../machines/geo.ts'
import type { Geometry } from '../../machines/report.ts'
import { OutlineIndex } from './outline-index.ts'
import type { Outline } from './read-outlines.ts'

/** The states, and the territories that have counties or the like. */
export const US_COUNTRIES = ['US', 'PR', 'VI', 'GU', 'MP', 'AS']

/** The outlines leave out small islands and spits. */
const REACH_KM = 20

/** The postal abbreviations that UGC uses, by the first two digits of a county's FIPS code. */
const STATES = new Map(
  `01AL 02AK 04AZ 05AR 06CA 08CO 09CT 10DE 11DC 12FL 13GA 15HI 16ID 17IL 18IN 19IA 20KS 21KY 22LA
   23ME 24MD 25MA 26MI 27MN 28MS 29MO 30MT 31NE 32NV 33NH 34NJ 35NM 36NY 37NC 38ND 39OH 40OK 41OR
   42PA 44RI 45SC 46SD 47TN 48TX 49UT 50VT 51VA 53WA 54WV 55WI 56WY 60AS 66GU 69MP 72PR 78VI`
    .split(/\s+/)
    .map((pair) => [pair.slice(0, 2), pair.slice(2)]),
)

let loaded: OutlineIndex | undefined

/** The SAME and UGC codes of the county at a point in the United States. */
export function countyCodesAt(point: Point): string[] {
  return counties()
    .codesAt(point, REACH_KM)
    .flatMap((fips) => [`SAME:0${fips}`, `UGC:${STATES.get(fips.slice(0, 2))}C${fips.slice(2)}`])
}

/** The outline for a code such as `SAME:006075` or `UGC:CAC075`. Other codes load nothing. */
export function countyOutline(code: string): Outline | undefined {
  const [, same, state, county] = /^(?:SAME:\d(\d{5})|UGC:([A-Z]{2})C(\d{3}))$/.exec(code) ?? []
  const prefix = state && [...STATES].find(([, postal]) => postal === state)?.[0]
  const fips = same ?? (prefix && `${prefix}${county}`)
  return fips ? counties().get(fips) : undefined
}

/** Every county, under its SAME code. */
export function allCounties(): Outline[] {
  return [...counties().all()].map((county) => ({ ...county, code: `SAME:0${county.code}` }))
}

function counties(): OutlineIndex {
  if (loaded) return loaded
  const file = createRequire(import.meta.url).resolve('us-atlas/counties-10m.json')
  const topology = JSON.parse(readFileSync(file, 'utf8')) as Parameters<typeof feature>[0]
  const { features } = feature(topology, topology.objects.counties as never) as unknown as {
    features: { id: string; properties: { name: string }; geometry: Geometry | null }[]
  }
  const outlines = features.flatMap(({ id, properties, geometry }) => {
    const name = `${properties.name}, ${STATES.get(id.slice(0, 2))}`
    return geometry ? [{ code: id, name, geometry }] : []
  })
  return (loaded = new OutlineIndex(outlines))
}
