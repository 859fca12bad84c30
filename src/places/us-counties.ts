/** The counties of the United States, from the Census Bureau's outlines in the package us-atlas. */
import { readFileSync } from 'node:fs'
import { createRequire } from 'node:module'
import type { Point } from '../../machines/geo.ts'
import type { Geometry } from '../../machines/report.ts'
import { OutlineIndex } from './outline-index.ts'
import type { Outline } from './read-outlines.ts'
import { toGeoJson, type Topology } from './topology.ts'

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
let stateNames: Map<string, string | undefined> | undefined

/** The SAME and UGC codes of the county at a point in the United States. */
export function countyCodesAt(point: Point): string[] {
  return counties()
    .codesAt(point, REACH_KM)
    .flatMap((fips) => [`SAME:0${fips}`, `UGC:${STATES.get(fips.slice(0, 2))}C${fips.slice(2)}`])
}

export function isInCounty(point: Point): boolean {
  return counties().codesAt(point, 0).length > 0
}

/** The outline for a code such as `SAME:006075` or `UGC:CAC075`. Other codes load nothing. */
export function countyOutline(code: string): Outline | undefined {
  const [, same, state, county] = /^(?:SAME:\d(\d{5})|UGC:([A-Z]{2})C(\d{3}))$/.exec(code) ?? []
  const prefix = state && fipsOf(state)
  const fips = same ?? (prefix && `${prefix}${county}`)
  return fips ? counties().get(fips) : undefined
}

/** Every county, under its SAME code. */
export function allCounties(): Outline[] {
  return [...counties().all()].map((county) => ({ ...county, code: `SAME:0${county.code}` }))
}

/** The name of a state, by its postal abbreviation. */
export function stateName(postal: string): string | undefined {
  stateNames ??= new Map(readAtlas('states').map(({ code, name }) => [code, name]))
  return stateNames.get(fipsOf(postal) ?? '')
}

function fipsOf(postal: string): string | undefined {
  return [...STATES].find(([, each]) => each === postal)?.[0]
}

function counties(): OutlineIndex {
  return (loaded ??= new OutlineIndex(
    readAtlas('counties').map((county) => ({
      ...county,
      name: `${county.name}, ${STATES.get(county.code.slice(0, 2))}`,
    })),
  ))
}

function readAtlas(layer: 'counties' | 'states'): Outline[] {
  const file = createRequire(import.meta.url).resolve(`us-atlas/${layer}-10m.json`)
  const topology = JSON.parse(readFileSync(file, 'utf8')) as Topology
  const { features } = toGeoJson(topology, topology.objects[layer]) as {
    features: { id: string; properties: { name: string }; geometry: Geometry | null }[]
  }
  return features.flatMap(({ id: code, properties: { name }, geometry }) =>
    geometry ? [{ code, name, geometry }] : [],
  )
}
