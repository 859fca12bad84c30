/**
 * Draws regions by intensity, zones by severity and coasts by grade. No value rests on hue alone:
 * a region bears its class, a zone is hatched more densely, and a coast is drawn wider.
 */
import { areaStepOf, shadeOf, shortClassOf, STEPS, type Step } from '../view/tone.ts'
import { clamp } from './camera.ts'
import { isReal, spanOf, type MapArea, type Mark } from './marks.ts'
import { hairline, pixelRatio, type Pen } from './pen.ts'
import type { Crowd } from './placement.ts'
import type { Point } from './plane.ts'

export interface Drawn {
  area: MapArea
  mark: Mark
}

/** The legend's swatches in styles/legend.css follow these. */
const LOOKS: Record<Step, { fill: number; hatchPx?: number; isCrossed?: true; coastPx: number }> = {
  slight: { fill: 0.13, coastPx: 1.5 },
  mild: { fill: 0.3, coastPx: 2.5 },
  moderate: { fill: 0.3, hatchPx: 9, coastPx: 3.5 },
  heavy: { fill: 0.34, hatchPx: 9, isCrossed: true, coastPx: 5.5 },
  disastrous: { fill: 0.5, hatchPx: 5, isCrossed: true, coastPx: 8 },
}

/** A heavy zone that is smaller on the screen would be all border if that were bold. */
const BOLD_PX = 80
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
  const all = drawnOf(marks, true).sort((a, b) => valueOf(a) - valueOf(b))
  const strongest = new Map(all.map((drawn) => [drawn.area.geometry, drawn]))
  return all.filter((drawn) => strongest.get(drawn.area.geometry) === drawn)
}

/** All other areas, the least severe first. */
export function zonesOf(marks: Mark[]): Drawn[] {
  const rank = ({ area }: Drawn): number => STEPS.indexOf(areaStepOf(area.coverages[0]))
  return drawnOf(marks, false).sort((a, b) => rank(a) - rank(b))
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

export function paintZones(pen: Pen, zones: Drawn[]): void {
  for (const { area, mark } of zones) {
    const step = areaStepOf(area.coverages[0])
    const isOngoing = area.coverages[0].state === 'ongoing'
    const isBold =
      isOngoing && LOOKS[step].isCrossed && spanOf(area.bounds) * pen.camera.scale > BOLD_PX
    const hatch = isOngoing ? hatchOf(pen, step) : undefined
    const line = { alpha: isOngoing ? 0.75 : 0.4, isDashed: !isReal(mark) }
    for (const shift of pen.camera.repeatsOf(area.bounds)) {
      for (const rings of area.polygons) {
        pen.trace(rings, shift)
        pen.fill(step, isOngoing ? LOOKS[step].fill : 0.08)
        if (hatch) pen.fill(hatch, 0.7)
        if (isBold) pen.stroke(step, 1.8, { ...line, alpha: 1 })
        else pen.stroke(step, hairline(), line)
      }
      for (const point of area.points) {
        pen.circle(pen.camera.repeatToScreen(point, shift), 3)
        pen.fill(step, line.alpha)
      }
    }
  }
}

/** All rims are drawn first, so that none cuts into the coast beside it. */
export function paintCoasts(pen: Pen, zones: Drawn[]): void {
  const coasts = zones.filter(({ area }) => area.lines.length > 0)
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
