/** When the first P and S waves arrive, by tracing rays through iasp91 (Kennett and Engdahl 1991). */
import { DEFAULT_DEPTH_KM } from './estimate.ts'

export type Phase = 'P' | 'S'

const EARTH_RADIUS_KM = 6371

/**
 * Each layer ends at a depth. Its speeds in km/s are polynomials in the radius, as a share of the
 * Earth's, with the constant term first. The last is cut short, since deeper rays go past 6,000 km.
 */
const LAYERS: readonly ({ toKm: number } & Record<Phase, number[]>)[] = [
  { toKm: 20, P: [5.8], S: [3.36] },
  { toKm: 35, P: [6.5], S: [3.75] },
  { toKm: 120, P: [8.78541, -0.74953], S: [6.706231, -2.248585] },
  { toKm: 210, P: [25.41389, -17.69722], S: [5.7502, -1.2742] },
  { toKm: 410, P: [30.78765, -23.25415], S: [15.24213, -11.08552] },
  { toKm: 660, P: [29.38896, -21.40656], S: [17.70732, -13.50652] },
  { toKm: 760, P: [25.96984, -16.93412], S: [20.7689, -16.53147] },
  {
    toKm: 1_500,
    P: [25.1486, -41.1538, 51.9932, -26.6083],
    S: [12.9303, -21.259, 27.8988, -14.108],
  },
]

const MAX_SHELL_KM = 100
const RAYS_UPWARDS = 90
const RAYS_PER_SHELL = 12
const CURVES_KEPT = 64

/**
 * A slice of a layer, in which speed is taken as a power of the radius, so that a ray's path has a
 * closed form. `top` and `bottom` are radius over speed, which falls all the way down.
 */
interface Shell {
  top: number
  bottom: number
  exponent: number
}

/** Where a ray comes to the surface, and when. */
interface Ray {
  km: number
  seconds: number
}

const curves = new Map<string, Ray[]>()

/** Seconds from the origin, at a distance from the epicentre. Undefined beyond about 6,000 km. */
export function travelSeconds(
  phase: Phase,
  depthKm: number | undefined,
  distanceKm: number,
): number | undefined {
  const rays = curveOf(phase, Math.min(Math.max(depthKm ?? DEFAULT_DEPTH_KM, 0), 800))
  let first = Infinity
  // Several rays can reach one distance.
  for (let index = 1; index < rays.length; index++) {
    const [a, b] = [rays[index - 1] as Ray, rays[index] as Ray]
    const share = (distanceKm - a.km) / (b.km - a.km)
    if (share >= 0 && share <= 1)
      first = Math.min(first, a.seconds + share * (b.seconds - a.seconds))
  }
  return first === Infinity ? undefined : first
}

function curveOf(phase: Phase, depthKm: number): Ray[] {
  const key = phase + depthKm
  if (!curves.has(key) && curves.size === CURVES_KEPT) curves.clear()
  const rays = curves.get(key) ?? traceRays(phase, depthKm)
  curves.set(key, rays)
  return rays
}

/** A fan of rays, from straight up to steeply down. */
function traceRays(phase: Phase, depthKm: number): Ray[] {
  const above = shellsBetween(phase, 0, depthKm)
  const below = shellsBetween(phase, depthKm, Infinity)
  const level = above.at(-1)?.bottom ?? 0
  const rays = spread(RAYS_UPWARDS, Math.PI / 2).map((angle) =>
    cross(above, level * Math.sin(angle)),
  )
  for (const { top, bottom } of below) {
    for (const angle of spread(RAYS_PER_SHELL, Math.acos(bottom / top))) {
      const parameter = top * Math.cos(angle)
      const [up, down] = [cross(above, parameter), cross(below, parameter)]
      rays.push({ km: up.km + 2 * down.km, seconds: up.seconds + 2 * down.seconds })
    }
  }
  return rays
}

/** Follows a ray through shells, until it turns or is reflected. */
function cross(shells: readonly Shell[], parameter: number): Ray {
  const ray = { km: 0, seconds: 0 }
  for (const { top, bottom, exponent } of shells) {
    if (parameter >= top) break
    const end = Math.max(bottom, parameter)
    const angle = Math.acos(parameter / top) - Math.acos(parameter / end)
    const time = Math.sqrt(top ** 2 - parameter ** 2) - Math.sqrt(end ** 2 - parameter ** 2)
    ray.km += (EARTH_RADIUS_KM * angle) / exponent
    ray.seconds += time / exponent
  }
  return ray
}

function shellsBetween(phase: Phase, fromKm: number, toKm: number): Shell[] {
  return LAYERS.flatMap((layer, index) => {
    const start = Math.max(fromKm, LAYERS[index - 1]?.toKm ?? 0)
    const thickness = Math.min(toKm, layer.toKm) - start
    if (thickness < 0.001) return []
    const count = Math.ceil(thickness / MAX_SHELL_KM)
    return Array.from({ length: count }, (_, step) => {
      const outer = EARTH_RADIUS_KM - start - (thickness * step) / count
      const inner = outer - thickness / count
      const top = outer / speedAt(layer[phase], outer)
      const bottom = inner / speedAt(layer[phase], inner)
      return { top, bottom, exponent: Math.log(top / bottom) / Math.log(outer / inner) }
    })
  })
}

function speedAt(polynomial: readonly number[], radiusKm: number): number {
  return polynomial.reduceRight((sum, term) => (sum * radiusKm) / EARTH_RADIUS_KM + term, 0)
}

/** From 0 to `end`, both included. */
function spread(steps: number, end: number): number[] {
  return Array.from({ length: steps + 1 }, (_, step) => (end * step) / steps)
}
