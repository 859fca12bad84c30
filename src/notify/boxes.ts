/** Bounding boxes in degrees. One that crosses the date line runs on past 180. */
import type { BBox } from 'rbush'
import type { Point } from '../../machines/geo.ts'
import { pathsOf } from '../../machines/geometry.ts'
import type { Geometry } from '../../machines/report.ts'

const WORLD: BBox = { minX: -180, minY: -90, maxX: 180, maxY: 90 }

/** A little under the true figure, so that a box is never too small. */
const KM_PER_DEGREE = 111

export function boxAround({ lat, lon }: Point, km: number): BBox {
  const degrees = km / KM_PER_DEGREE
  const [minY, maxY] = [lat - degrees, lat + degrees]
  const farthest = Math.abs(lat) + degrees
  const width = farthest >= 90 ? 180 : degrees / Math.cos((farthest * Math.PI) / 180)
  return width >= 180
    ? { ...WORLD, minY, maxY }
    : { minX: lon - width, minY, maxX: lon + width, maxY }
}

/** A shape that spans more than half the globe may go round a pole, so it gets the whole world. */
export function boxOf(geometry: Geometry): BBox {
  const box = { minX: Infinity, minY: Infinity, maxX: -Infinity, maxY: -Infinity }
  for (const [lon = 0, lat = 0] of pathsOf(geometry).flat()) {
    box.minX = Math.min(box.minX, lon)
    box.maxX = Math.max(box.maxX, lon)
    box.minY = Math.min(box.minY, lat)
    box.maxY = Math.max(box.maxY, lat)
  }
  return box.maxX - box.minX > 180 ? WORLD : box
}

/** A box, and the same box a turn to the west and to the east. */
export function copiesOf({ minX, minY, maxX, maxY }: BBox): BBox[] {
  return [0, -360, 360].map((turn) => ({ minX: minX + turn, minY, maxX: maxX + turn, maxY }))
}
