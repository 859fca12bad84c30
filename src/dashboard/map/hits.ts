/** What lies under the pointer. */
import { distanceKm } from '../../../machines/geo.ts'
import { contains, isNear } from '../../../machines/geometry.ts'
import type { Camera } from './camera.ts'
import { distance } from './gestures.ts'
import type { MapArea, Mark } from './marks.ts'
import { regionsOf, zonesOf } from './paint-areas.ts'
import { pinsOf, radiusOf } from './placement.ts'
import { overlaps, repeatNear, unproject, type Bounds, type Point } from './plane.ts'
import type { Scene } from './scene.ts'

export interface Hit {
  mark: Mark
  /** Absent for the mark's own pin or dot. */
  area?: MapArea
}

/** How far outside a pin or a coast a pointer still finds it, in pixels. */
const REACH = 8

/** The topmost first: a pin, then coasts, a dot, zones and regions. */
export function hitsAt(at: Point, scene: Scene, camera: Camera): Hit[] {
  const pins = pinsOf(scene, camera).filter(({ kind }) => kind !== 'area')
  const pin = nearestOf(pins, at, REACH)
  if (pin) return [{ mark: pin }]

  const [x, y] = camera.toPlane(at)
  const reach = REACH / camera.scale
  const around: Bounds = [x - reach, y - reach, x + reach, y + reach]
  const location = unproject([x, y])
  const reachKm = distanceKm(location, unproject([x, y + reach]))
  const areas = [...regionsOf(scene.shaded), ...zonesOf(scene)]
    .filter(({ area }) => overlaps(repeatNear(area.bounds, around), around))
    .filter(({ area: { geometry, polygons } }) =>
      polygons.length > 0 ? contains(geometry, location) : isNear(geometry, location, reachKm),
    )
    .reverse()
  const coasts = areas.filter(({ area }) => area.polygons.length === 0)
  const dots = scene.recent.map((mark) => ({
    mark,
    at: camera.toScreen(mark.at),
    radius: radiusOf(mark, camera),
  }))
  // Over an area, a swarm of small quakes must leave room to point at the area itself.
  const dot = nearestOf(dots, at, areas.length > 0 ? 1 : REACH)
  return [...coasts, ...(dot ? [{ mark: dot }] : []), ...areas.filter((a) => !coasts.includes(a))]
}

function nearestOf(
  candidates: { mark: Mark; at: Point; radius: number }[],
  at: Point,
  reach: number,
): Mark | undefined {
  let found: Mark | undefined
  let least = Infinity
  for (const candidate of candidates) {
    const away = distance(candidate.at, at)
    if (away > least || away > candidate.radius + reach) continue
    found = candidate.mark
    least = away
  }
  return found
}
