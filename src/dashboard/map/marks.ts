/** What stands on the map for a group. */
import { geometryOf } from '../../../machines/geometry.ts'
import type { HeldReport } from '../../../machines/report.ts'
import { highestSeverity } from '../../../machines/summary.ts'
import type { Entry } from '../live/model.ts'
import { isOver, leadOf } from '../live/selection.ts'
import { stepOf, toneOf, type Tone } from '../view/tone.ts'
import {
  boundsOf,
  nearest,
  project,
  shapeOf,
  type Bounds,
  type Point,
  type Shape,
} from './plane.ts'

export interface Area extends Shape {
  bounds: Bounds
  tone: Tone
  isOngoing: boolean
}

export interface Mark {
  entry: Entry
  /** The epicentre, or else a point of its first area. */
  at: Point
  radius: number
  tone: Tone
  areas: Area[]
  bounds: Bounds
}

const known = new WeakMap<Entry, Mark | undefined>()

/** Nothing, for a group that none of its reports places. */
export function markOf(entry: Entry): Mark | undefined {
  if (!known.has(entry)) known.set(entry, makeMark(entry))
  return known.get(entry)
}

function makeMark(entry: Entry): Mark | undefined {
  const { hypocenter, magnitude } = entry.summary
  const lead = leadOf(entry)
  const holding = entry.reports.filter((report) => !isOver(report))
  const areas = holding.flatMap((report) => areaOf(report) ?? [])
  const at = hypocenter
    ? project([hypocenter.lon, hypocenter.lat])
    : [...holding, ...entry.reports].reduce<Point | undefined>(
        (p, r) => p ?? centreOf(r),
        undefined,
      )
  if (!at || !lead) return undefined

  const corners = areas.flatMap(({ bounds: [left, top, right, bottom] }): Point[] => {
    const shift = nearest(left, at[0]) - left
    return [
      [left + shift, top],
      [right + shift, bottom],
    ]
  })
  const severity = highestSeverity(holding.flatMap(({ properties = [] }) => properties))
  return {
    entry,
    at,
    radius: magnitude === undefined ? 4 : 1.6 + 0.2 * Math.min(10, Math.max(0, magnitude)) ** 2,
    tone: entry.ongoing || holding.length === 0 ? toneOf(lead) : stepOf(severity),
    areas: areas.reverse(),
    bounds: boundsOf([at, ...corners]),
  }
}

function areaOf(report: HeldReport): Area | undefined {
  const { geometry, state } = report
  if (!geometry || (geometry.type === 'Point' && state !== 'ongoing')) return undefined
  const shape = shapeOf([geometry])
  const points = pointsOf(shape)
  if (points.length === 0) return undefined
  return {
    ...shape,
    bounds: boundsOf(points),
    tone: toneOf(report),
    isOngoing: state === 'ongoing',
  }
}

/** The middle of a report's first part. That of them all could be far out at sea. */
function centreOf(report: HeldReport): Point | undefined {
  const geometry = geometryOf(report)
  if (!geometry) return undefined
  const { points, lines, polygons } = shapeOf([geometry])
  const part = [points.slice(0, 1), ...polygons.flat(), ...lines].find((each) => each.length > 0)
  if (!part) return undefined
  const [left, top, right, bottom] = boundsOf(part)
  return [(left + right) / 2, (top + bottom) / 2]
}

function pointsOf({ points, lines, polygons }: Shape): Point[] {
  return [...points, ...lines.flat(), ...polygons.flat(2)]
}
