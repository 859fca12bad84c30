/**
 * Draws regions by intensity, zones by severity and coasts by grade. No value rests on hue alone:
 * a region bears its class, a zone is hatched more densely, and a coast is drawn wider.
 */
import { LEVELS } from '../../../machines/area.ts'
import { areaStepOf, shadeOf, shortClassOf, STEPS, type Step } from '../view/tone.ts'
import { clamp } from './camera.ts'
import { isReal, spanOf, type MapArea, type Mark } from './marks.ts'
import { hairline, pixelRatio, type Pen } from './pen.ts'
import type { Crowd } from './placement.ts'
import type { Point } from './plane.ts'
import type { Scene } from './scene.ts'

export interface Drawn {
  area: MapArea
  mark: Mark
}

/** The legend's swatches in styles/legend.css follow these. */
const LOOKS: Record<Step, { fill: number; hatchPx?: number; isCrossed?: true; coastPx: number }> = {
  slight: { fill: 0.2, coastPx: 1.5 },
  mild: { fill: 0.42, coastPx: 2.5 },
  moderate: { fill: 0.42, hatchPx: 9, coastPx: 3.5 },
  heavy: { fill: 0.48, hatchPx: 9, isCrossed: true, coastPx: 5.5 },
  disastrous: { fill: 0.65, hatchPx: 5, isCrossed: true, coastPx: 8 },
}

const BADGE_PX = 17
/** A region that is smaller on the screen bears no badge. */
const MIN_BADGED_PX = 14
/** The strongest badge tends to lie under the epicentre, and then steps aside. */
const NUDGES: Point[] = [
  [0, 0],
  [-18, 0],
  [18, 0],
  [0, 18],
  [0, -18],
]

const hatches = new Map<string, CanvasPattern | null>()

/** The regions that have an intensity, the weakest first. Of several quakes the strongest shows. */
export function regionsOf(marks: Mark[]): Drawn[] {
  const valueOf = ({ area }: Drawn): number => area.coverages[0].area?.intensity?.value ?? 0
  return topmost(drawnOf(marks, true).sort((a, b) => valueOf(a) - valueOf(b)))
}

/** All other areas, the lowest first. The open group's lie on top, then the graver, then the smaller. */
export function zonesOf({ recent, ongoing, selected }: Scene): Drawn[] {
  const rank = ({ area: { coverages }, mark }: Drawn): number =>
    Number(mark === selected) * 1_000 +
    Number(coverages[0].state === 'ongoing') * 100 +
    STEPS.indexOf(areaStepOf(coverages[0])) * 10 +
    LEVELS.indexOf(coverages[0].level ?? 'warning')
  return drawnOf([...recent, ...ongoing], false).sort(
    (a, b) => rank(a) - rank(b) || spanOf(b.area.bounds) - spanOf(a.area.bounds),
  )
}

export function paintRegions(pen: Pen, regions: Drawn[]): void {
  for (const { area, mark } of regions) {
    const intensity = area.coverages[0].area?.intensity
    if (!intensity) continue
    for (const shift of pen.camera.repeatsOf(area.bounds)) {
      pen.trace(area.polygons.flat(), shift)
      pen.fill(`shade-${shadeOf(intensity)}`, intensity.basis === 'observed' ? 0.85 : 0.65)
      pen.stroke(isReal(mark) ? 'surface' : 'text', hairline(), {
        alpha: 0.7,
        isDashed: !isReal(mark),
      })
    }
  }
}

/** Writes each region's class on it, the strongest first: in a square if observed, else in a circle. */
export function paintBadges(pen: Pen, regions: Drawn[], crowd: Crowd): void {
  const { context, camera } = pen
  const strongest = regions.at(-1)?.area.coverages[0].area?.intensity?.value
  pen.setFont(700, 11)
  for (const { area } of regions.toReversed()) {
    const intensity = area.coverages[0].area?.intensity
    const isTiny = area.points.length === 0 && spanOf(area.bounds) * camera.scale < MIN_BADGED_PX
    if (!intensity || isTiny) continue
    const text = shortClassOf(intensity)
    const textWidth = context.measureText(text).width
    const width = Math.max(BADGE_PX, textWidth + 6)
    const [centreX, centreY] = camera.toScreen(area.centre)
    const spot = (intensity.value === strongest ? NUDGES : NUDGES.slice(0, 1))
      .map(([right, down]): Point => [centreX + right, centreY + down])
      .find((at) =>
        crowd.claim([at[0] - width / 2 - 2, at[1] - BADGE_PX / 2 - 2, width + 4, BADGE_PX + 4]),
      )
    if (!spot) continue
    const [x, y] = spot
    context.beginPath()
    context.roundRect(
      x - width / 2,
      y - BADGE_PX / 2,
      width,
      BADGE_PX,
      intensity.basis === 'observed' ? 3 : BADGE_PX,
    )
    pen.fill(`shade-${shadeOf(intensity)}`)
    pen.stroke('surface', 1.2)
    pen.write(text, [x - textWidth / 2, y + 0.5], `on-shade-${shadeOf(intensity)}`)
  }
}

/** Clears a transparent layer, and paints each zone so that it hides those below. A watch is paler. */
export function paintZones(pen: Pen, zones: Drawn[], selected: Mark | undefined): void {
  const { context, camera } = pen
  context.clearRect(0, 0, camera.width, camera.height)
  for (const { area, mark } of topmost(zones)) {
    const [coverage] = area.coverages
    const step = areaStepOf(coverage)
    const isOngoing = coverage.state === 'ongoing'
    const strength = !isOngoing ? 0.3 : coverage.level === 'watch' ? 0.5 : 1
    const hatch = isOngoing && hatchOf(pen, step)
    const isDashed = !isReal(mark)
    for (const shift of camera.repeatsOf(area.bounds)) {
      for (const rings of area.polygons) {
        pen.trace(rings, shift)
        if (isOngoing) pen.fill('land')
        pen.fill(step, LOOKS[step].fill * strength)
        if (hatch) pen.fill(hatch, strength)
        if (mark === selected) pen.stroke('text', 1.5, { isDashed })
        else pen.stroke(step, hairline(), { alpha: 0.4 + 0.6 * strength, isDashed })
      }
      for (const point of area.points) {
        pen.circle(camera.repeatToScreen(point, shift), 3)
        pen.fill(step, 0.4 + 0.6 * strength)
      }
    }
  }
}

/** All rims are drawn first, so that none cuts into the coast beside it. */
export function paintCoasts(pen: Pen, zones: Drawn[]): void {
  const coasts = topmost(zones).filter(({ area }) => area.lines.length > 0)
  const zoom = clamp((pen.camera.scale / 20_000) ** 0.3, 0.5, 1.2)
  for (const isRim of [true, false]) {
    for (const { area, mark } of coasts) {
      const step = areaStepOf(area.coverages[0])
      const width = LOOKS[step].coastPx * zoom
      const isDashed = !isReal(mark)
      pen.context.lineCap = isRim || !isDashed ? 'round' : 'butt'
      for (const shift of pen.camera.repeatsOf(area.bounds)) {
        pen.trace(area.lines, shift, Math.max(2.5, width / 2))
        if (isRim) pen.stroke('surface', width + 2.5)
        else pen.stroke(step, width, { isDashed })
      }
    }
  }
  pen.context.lineCap = 'butt'
}

/** Outlines the area under the pointer. */
export function paintHighlight(pen: Pen, { bounds, polygons, lines }: MapArea): void {
  for (const shift of pen.camera.repeatsOf(bounds)) {
    pen.trace([...polygons.flat(), ...lines], shift)
    pen.stroke('text', 1.5)
  }
}

/** Of several that have the same outline, only the last would be seen. */
function topmost(all: Drawn[]): Drawn[] {
  const last = new Map(all.map((drawn) => [drawn.area.geometry, drawn]))
  return all.filter((drawn) => last.get(drawn.area.geometry) === drawn)
}

function drawnOf(marks: Mark[], hasIntensity: boolean): Drawn[] {
  return marks.flatMap((mark) =>
    mark.areas
      .filter(({ coverages }) => Boolean(coverages[0].area?.intensity) === hasIntensity)
      .map((area) => ({ area, mark })),
  )
}

function hatchOf(pen: Pen, step: Step): CanvasPattern | null | undefined {
  const { hatchPx, isCrossed } = LOOKS[step]
  if (hatchPx === undefined) return undefined
  const size = Math.round(hatchPx * pixelRatio())
  const key = `${step} ${pen.colour(step)} ${size}`
  if (!hatches.has(key)) {
    const cell = new OffscreenCanvas(size, size)
    const context = cell.getContext('2d') as OffscreenCanvasRenderingContext2D
    context.strokeStyle = pen.colour(step)
    context.lineWidth = pixelRatio()
    context.stroke(new Path2D(`M0 ${size}L${size} 0${isCrossed ? `M0 0L${size} ${size}` : ''}`))
    const pattern = pen.context.createPattern(cell, 'repeat')
    pattern?.setTransform(new DOMMatrix().scale(1 / pixelRatio()))
    hatches.set(key, pattern)
  }
  return hatches.get(key)
}
