import { geometryOf } from '../../machines/geometry.ts'
import type { Group } from '../../machines/group.ts'
import {
  isCancellation,
  isInvalidated,
  type Geometry,
  type HeldReport,
} from '../../machines/report.ts'
import { reportsOf } from '../runtime/views.ts'

export interface Feature {
  type: 'Feature'
  id: string
  geometry: Geometry | null
  properties: object
}

/** A group's epicentre, and the areas of its reports that still hold. */
export function groupFeature(group: Group): Feature {
  const { id, ongoing, summary } = group
  const { hypocenter } = summary
  const holding = reportsOf(group).filter(
    (report) => !isInvalidated(report) && !isCancellation(report),
  )
  const shapes = holding
    .flatMap(({ geometry }) =>
      geometry?.type === 'GeometryCollection' ? geometry.geometries : (geometry ?? []),
    )
    .filter((shape) => !hypocenter || shape.type !== 'Point')
  if (hypocenter) shapes.unshift({ type: 'Point', coordinates: [hypocenter.lon, hypocenter.lat] })
  const geometry: Geometry | undefined =
    shapes.length > 1 ? { type: 'GeometryCollection', geometries: shapes } : shapes[0]
  return { type: 'Feature', id, geometry: geometry ?? null, properties: { ongoing, ...summary } }
}

export function reportFeature(report: HeldReport): Feature {
  const properties = { ...report, geometry: undefined }
  return { type: 'Feature', id: report.id, geometry: geometryOf(report) ?? null, properties }
}
