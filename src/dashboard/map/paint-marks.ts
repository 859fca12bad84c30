/** Draws what stands at a point: quakes, pins, arrows, labels and the viewer's place. */
import { isReal, type Mark } from './marks.ts'
import { hairline, type Pen } from './pen.ts'
import { placeLabels, radiusOf, type Pin } from './placement.ts'
import type { Point } from './plane.ts'
import type { Scene } from './scene.ts'

const HOUR_MS = 3_600_000

/** The older, the fainter. A heavy one has a second ring, and a drill is hollow and dashed. */
export function paintDots(pen: Pen, marks: Mark[], now: number): void {
  const { camera } = pen
  for (const mark of marks) {
    const radius = radiusOf(mark, camera)
    const [[x, y], reach] = [mark.at, radius / camera.scale]
    const ageMs = now - mark.entry.timeMs
    const strength = ageMs < HOUR_MS ? 1 : ageMs < 24 * HOUR_MS ? 0.7 : 0.4
    const alpha = Math.min(1, strength + 0.3)
    for (const shift of camera.repeatsOf([x - reach, y - reach, x + reach, y + reach])) {
      const at = camera.repeatToScreen(mark.at, shift)
      pen.circle(at, radius)
      if (isReal(mark)) pen.fill(mark.tone, strength * 0.7)
      else pen.stroke(mark.tone, 1.5, { isDashed: true })
      if (isReal(mark) && radius > 4) pen.stroke(mark.tone, hairline(), { alpha })
      if (mark.tone !== 'heavy' && mark.tone !== 'disastrous') continue
      pen.circle(at, radius + 3)
      pen.stroke(mark.tone, mark.tone === 'heavy' ? 1 : 2.5, { alpha, isDashed: !isReal(mark) })
    }
  }
}

export function paintPins(pen: Pen, pins: Pin[], { selected, home, labelOf }: Scene): void {
  const { context, camera } = pen
  for (const pin of pins) {
    if (pin.kind === 'arrow') paintArrow(pen, pin)
    else if (pin.kind === 'epicentre') paintCross(pen, pin.at)
    else if (pin.kind === 'point') paintPoint(pen, pin)
  }
  const ringed = pins.find(({ mark, kind }) => mark === selected && kind === 'point')
  if (ringed) {
    pen.circle(ringed.at, ringed.radius + 7)
    pen.stroke('text', 2)
  }

  const homeAt = home && camera.toScreen(home)
  if (homeAt) paintHome(pen, homeAt)
  pen.setFont(600, 12)
  for (const { mark, text, box } of placeLabels(pen, pins, labelOf, homeAt)) {
    context.beginPath()
    context.roundRect(...box, 5)
    pen.fill('surface', 0.94)
    pen.stroke(mark.tone, 1)
    pen.write(text, [box[0] + 8, box[1] + 12], 'text')
  }
}

function paintPoint(pen: Pen, { mark, at, radius }: Pin): void {
  if (mark.entry.ongoing && mark.areas.every(({ points }) => points.length > 0)) {
    pen.circle(at, radius + 3)
    pen.stroke(mark.tone, 1.5, { isDashed: !isReal(mark) })
  }
  pen.circle(at, radius)
  pen.fill(mark.tone, isReal(mark) ? 1 : 0.55)
  pen.stroke('surface', 1.5)
}

/** A cross hides less of the regions round an epicentre than a disc would. */
function paintCross(pen: Pen, [x, y]: Point): void {
  const { context } = pen
  context.beginPath()
  for (const slope of [7, -7]) {
    context.moveTo(x - 7, y - slope)
    context.lineTo(x + 7, y + slope)
  }
  context.lineCap = 'round'
  pen.stroke('surface', 7)
  pen.stroke('text', 3)
  context.lineCap = 'butt'
}

function paintArrow(pen: Pen, { mark, at: [x, y] }: Pin): void {
  const [trueX, trueY] = pen.camera.toScreen(mark.at)
  const heading = Math.atan2(trueY - y, trueX - x)
  pen.context.beginPath()
  for (const turn of [0, 2.4, -2.4]) {
    pen.context.lineTo(x + 10 * Math.cos(heading + turn), y + 10 * Math.sin(heading + turn))
  }
  pen.context.closePath()
  pen.fill(mark.tone, isReal(mark) ? 1 : 0.55)
  pen.stroke('surface', 1.5)
}

/** A house in a disc. */
function paintHome(pen: Pen, [x, y]: Point): void {
  pen.circle([x, y], 10)
  pen.fill('accent')
  pen.stroke('surface', 2)
  pen.context.fillStyle = pen.colour('surface')
  pen.context.fill(new Path2D(`M${x} ${y - 6}l6 5.5h-2v5h-2.7v-3h-2.6v3h-2.7v-5h-2z`))
}
