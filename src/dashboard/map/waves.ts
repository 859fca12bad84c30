/** The fronts of the P and S waves, as they spread from a hypocentre. */
import { destination } from '../../../machines/geo.ts'
import type { Hypocenter, Position } from '../../../machines/report.ts'
import { travelSeconds, type Phase } from '../../../machines/shaking/travel-time.ts'
import type { Pen } from './pen.ts'
import { boundsOf, shapeOf } from './plane.ts'

/** Travel times have been checked this far, and no quake is felt much further. */
const MAX_KM = 1_000
const CORNERS = 120

/** How far from the epicentre a wave has come. Nothing before it surfaces, or once it is far away. */
export function frontKm(
  phase: Phase,
  { time, depthKm }: Hypocenter,
  now: number,
): number | undefined {
  const seconds = (now - Date.parse(time)) / 1000
  const hasPassed = (km: number): boolean =>
    (travelSeconds(phase, depthKm, km) ?? Infinity) <= seconds
  if (!hasPassed(0) || hasPassed(MAX_KM)) return undefined
  let [near, far] = [0, MAX_KM]
  while (far - near > 0.01) {
    const middle = (near + far) / 2
    if (hasPassed(middle)) near = middle
    else far = middle
  }
  return near
}

export function paintWaves(pen: Pen, quakes: Hypocenter[], now: number): void {
  pen.setFont(700, 12)
  for (const quake of quakes) {
    for (const phase of ['P', 'S'] as const) {
      const km = frontKm(phase, quake, now)
      if (km === undefined) continue
      const coordinates = Array.from({ length: CORNERS + 1 }, (_, corner): Position => {
        const { lat, lon } = destination(quake, (360 * corner) / CORNERS, km)
        return [lon, lat]
      })
      const [ring = []] = shapeOf([{ type: 'LineString', coordinates }]).lines
      const colour = phase === 'P' ? 'accent' : 'heavy'
      for (const shift of pen.camera.repeatsOf(boundsOf(ring))) {
        pen.trace([ring], shift)
        if (phase === 'S') pen.fill(colour, 0.1)
        pen.stroke(colour, phase === 'P' ? 1.5 : 3)
        for (const point of ring.filter((_, corner) => corner % (CORNERS / 4) === CORNERS / 8)) {
          const [x, y] = pen.camera.repeatToScreen(point, shift)
          pen.write(phase, [x - 4, y], colour, 'surface')
        }
      }
    }
  }
}
