import { coverageOf, type Coverage } from '../../machines/area.ts'
import { geometryOf } from '../../machines/geometry.ts'
import { locationOf, titleOf } from '../../machines/in-force.ts'
import type { Group } from '../../machines/group.ts'
import { holds, mappedAreasOf, shapesOf, type OutlineLookup } from '../../machines/mapped-areas.ts'
import type { Geometry, HeldReport, Hypocenter } from '../../machines/report.ts'
import { reportsOf } from '../query/views.ts'
import { conform, partsOf } from './rfc7946.ts'

export interface Feature {
  type: 'Feature'
  id: string
  geometry: Geometry | null
  properties: object
}

/** The areas that a group's feature shows. */
export function groupAreas(group: Group): Coverage[] {
  return mappedAreasOf(reportsOf(group))
}

/** The areas that a report's feature shows. A live warning leaves out those where it has ended. */
export function reportAreas(report: HeldReport): Coverage[] {
  const all = coverageOf(report)
  return report.state === 'ongoing' ? all.filter(holds) : all
}

/** A group's epicentre, and the areas of its reports that still hold. */
export function groupFeature(group: Group, outlineOf: OutlineLookup): Feature {
  const { id, ongoing, summary } = group
  const { geometry, areas } = draw(groupAreas(group), outlineOf, summary.hypocenter)
  return { type: 'Feature', id, geometry, properties: { ongoing, ...summary, areas } }
}

export function reportFeature(report: HeldReport, outlineOf: OutlineLookup): Feature {
  const drawn = report.areas?.length
    ? draw(reportAreas(report), outlineOf, report.hypocenter)
    : undefined
  const own = geometryOf(report)
  const geometry = drawn ? drawn.geometry : own ? conform(own) : null
  const inForce = { title: titleOf(report), location: locationOf(report) }
  const properties = { ...report, ...inForce, geometry: undefined, areas: drawn?.areas }
  return { type: 'Feature', id: report.id, geometry, properties }
}

/** One geometry for an epicentre and some areas. Each area lists the indexes of its parts in it. */
function draw(
  coverages: Coverage[],
  outlineOf: OutlineLookup,
  hypocenter: Hypocenter | undefined,
): { geometry: Geometry | null; areas: object[] | undefined } {
  const indexes = new Map<Geometry, number>()
  if (hypocenter) indexes.set({ type: 'Point', coordinates: [hypocenter.lon, hypocenter.lat] }, 0)
  const indexOf = (shape: Geometry): number => {
    if (!indexes.has(shape)) indexes.set(shape, indexes.size)
    return indexes.get(shape) as number
  }
  const areas = coverages.flatMap((coverage) => {
    const { report, area, matter, level, severity, state } = coverage
    const parts = shapesOf(coverage, outlineOf)
      .flatMap(partsOf)
      // A report's own point is its idea of the epicentre, and only the best one is shown.
      .filter(({ type }) => !hypocenter || type !== 'Point' || area?.geometry)
      .map(indexOf)
    if (!area) return []
    const { title = report.title, until = report.endAssumed ? undefined : report.invalidatedAt } =
      area
    const filled = { reportId: report.id, title, matter, level, severity, state, until }
    return { ...area, ...filled, geometry: undefined, parts }
  })
  const geometries = [...indexes.keys()].map(conform)
  return {
    geometry:
      geometries.length > 1 ? { type: 'GeometryCollection', geometries } : (geometries[0] ?? null),
    areas: areas.length > 0 ? areas : undefined,
  }
}
