/** Keeps an alert for very many zones within a report's limits, so that the warning is not lost. */
import type { Geometry } from '../sdk/index.ts'
import type { Zone } from './zones.ts'

/** A report's limit. */
const MAX_AREAS = 5_000

/** Each zone repeats the shapes and the coarser codes of its `<area>`. */
const MAX_REPEATED_CHARACTERS = 4_000_000

const ZONES_IN_BUNDLE = 500

export function areTooMany(zones: Zone[], shapes: Geometry[]): boolean {
  if (zones.length > MAX_AREAS) return true
  const sizes = shareOneOutline(zones) ? [] : shapes.map((shape) => JSON.stringify(shape).length)
  const sizeOf = (zone: Zone): number =>
    zone.shapes.reduce((sum, index) => sum + (sizes[index] ?? 0), zone.codes.join().length)
  return zones.reduce((sum, zone) => sum + sizeOf(zone), 0) > MAX_REPEATED_CHARACTERS
}

/** Such an outline is given once, as the report's geometry. */
export function shareOneOutline(zones: Zone[]): boolean {
  return new Set(zones.map(({ shapes }) => shapes.join())).size === 1
}

/** Joins zones into a few large ones. An outline outranks codes, so those with one are kept apart. */
export function bundle(zones: Zone[]): Zone[] {
  const kinds = [true, false].map((isDrawn) =>
    zones.filter(({ shapes }) => shapes.length > 0 === isDrawn),
  )
  return kinds.flatMap((kind) =>
    Array.from({ length: Math.ceil(kind.length / ZONES_IN_BUNDLE) }, (_, index): Zone => {
      const members = kind.slice(index * ZONES_IN_BUNDLE, (index + 1) * ZONES_IN_BUNDLE)
      const first = members[0] as Zone
      return {
        id: first.id,
        codes: members.flatMap(({ codes }) => codes.slice(0, 1)),
        shapes: [...new Set(members.flatMap(({ shapes }) => shapes))],
        nameIn: (areas) => first.nameIn(areas)?.concat(members.length > 1 ? ' …' : ''),
      }
    }),
  )
}
