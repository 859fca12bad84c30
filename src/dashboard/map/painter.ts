import type { Tone } from '../view/tone.ts'
import { clamp, POLE, type Camera } from './camera.ts'
import type { Land, Outline } from './land.ts'
import { placeLabels, placeOf, radiusOf, type Label } from './placement.ts'
import type { Area, Mark } from './marks.ts'
import { project, type Point } from './plane.ts'

/** What there is to draw, the lowest first. */
export interface Scene {
  recent: Mark[]
  ongoing: Mark[]
  selected: Mark | undefined
  now: number
  labelOf: (mark: Mark) => string
}

type Colour = Tone | 'sea' | 'land' | 'border' | 'grid' | 'text' | 'surface'

const HOUR_MS = 3_600_000

const DASHES = [4, 3]

/** Draws one frame. A canvas stays smooth with thousands of marks, where elements would not. */
export class Painter {
  readonly #context: CanvasRenderingContext2D
  readonly #camera: Camera
  readonly #style: CSSStyleDeclaration
  readonly #colours = new Map<Colour, string>()

  constructor(context: CanvasRenderingContext2D, camera: Camera) {
    this.#context = context
    this.#camera = camera
    this.#style = getComputedStyle(context.canvas)
  }

  paint(land: Land | undefined, { recent, ongoing, selected, now, labelOf }: Scene): void {
    const context = this.#context
    this.#inPixels()
    context.lineJoin = 'round'
    context.font = `600 12px ${this.#style.fontFamily}`
    context.fillStyle = this.#colour('sea')
    context.fillRect(0, 0, this.#camera.width, this.#camera.height)
    this.#grid()
    if (land) this.#land(land)
    for (const mark of [...recent, ...ongoing])
      for (const area of mark.areas) this.#area(area, mark)
    for (const mark of recent) this.#dot(mark, now - mark.entry.timeMs)
    for (const mark of ongoing) this.#pin(mark)
    if (selected) this.#ring(placeOf(selected, this.#camera), radiusOf(selected, this.#camera) + 8)
    for (const label of placeLabels(context, this.#camera, ongoing, labelOf)) this.#label(label)
  }

  #grid(): void {
    const context = this.#context
    const camera = this.#camera
    const step = camera.scale > 6_000 ? 5 : 30
    context.fillStyle = this.#colour('grid')
    for (let degrees = -180; degrees < 180; degrees += step) {
      const [x, y] = camera.toScreen(project([degrees, clamp(degrees, -90, 90)]))
      context.fillRect(Math.round(x), 0, 1, camera.height)
      if (Math.abs(degrees) < 90) context.fillRect(0, Math.round(y), camera.width, 1)
    }
  }

  #land({ masses, borders }: Land): void {
    const context = this.#context
    const camera = this.#camera
    const each = (outlines: Outline[], draw: (path: Path2D) => void): void => {
      for (const { path, bounds } of outlines) {
        for (const shift of camera.repeatsOf(bounds)) {
          this.#onPlane(shift)
          draw(path)
        }
      }
    }
    context.fillStyle = this.#colour('land')
    // In a tall window Antarctica runs on to the edge.
    context.fillRect(0, camera.toScreen([0, POLE])[1] - 1, camera.width, camera.height)
    each(masses, (path) => context.fill(path, 'evenodd'))
    context.strokeStyle = this.#colour('border')
    // Lines of at most one device pixel are much the quickest to draw.
    context.lineWidth = 0.99 / camera.scale / devicePixelRatio
    each(borders, (path) => context.stroke(path))
    this.#inPixels()
  }

  #area({ points, lines, polygons, bounds, tone, isOngoing }: Area, mark: Mark): void {
    const context = this.#context
    const { x, y, scale, width, height } = this.#camera
    context.fillStyle = context.strokeStyle = this.#colour(tone)
    context.setLineDash(isReal(mark) ? [] : DASHES)
    for (const shift of this.#camera.repeatsOf(bounds)) {
      const onScreen = (point: Point): Point => [
        (point[0] + shift - x) * scale + width / 2,
        (point[1] - y) * scale + height / 2,
      ]
      const trace = (runs: Point[][], isClosed: boolean): void => {
        context.beginPath()
        for (const run of runs) {
          run.forEach((point, index) => context[index ? 'lineTo' : 'moveTo'](...onScreen(point)))
          if (isClosed) context.closePath()
        }
      }
      context.lineWidth = isOngoing ? 1.5 : 1
      for (const rings of polygons) {
        trace(rings, true)
        context.globalAlpha = isOngoing ? 0.24 : 0.08
        context.fill('evenodd')
        context.globalAlpha = isOngoing ? 1 : 0.5
        context.stroke()
      }
      context.globalAlpha = isOngoing ? 1 : 0.5
      context.lineWidth = isOngoing ? 4 : 2
      trace(lines, false)
      context.stroke()
      for (const point of points) {
        this.#circle(onScreen(point), 3)
        context.fill()
      }
    }
    context.globalAlpha = 1
    context.setLineDash([])
  }

  /** The older, the fainter. A drill is hollow and dashed. */
  #dot(mark: Mark, ageMs: number): void {
    const context = this.#context
    const camera = this.#camera
    const [x, y] = camera.toScreen(mark.at)
    const radius = radiusOf(mark, camera)
    if (x < -radius || y < -radius || x > camera.width + radius || y > camera.height + radius)
      return
    const strength = ageMs < HOUR_MS ? 1 : ageMs < 24 * HOUR_MS ? 0.7 : 0.4
    context.fillStyle = context.strokeStyle = this.#colour(mark.tone)
    context.lineWidth = 1
    this.#circle([x, y], radius)
    if (isReal(mark)) {
      context.globalAlpha = strength * 0.75
      context.fill()
      context.globalAlpha = Math.min(1, strength + 0.3)
      if (radius > 4) context.stroke()
    } else {
      context.lineWidth = 1.5
      context.setLineDash(DASHES)
      context.stroke()
      context.setLineDash([])
    }
    context.globalAlpha = 1
  }

  /** An ongoing group that is out of view waits at the edge, as an arrow that points to it. */
  #pin(mark: Mark): void {
    const context = this.#context
    const [x, y] = placeOf(mark, this.#camera)
    const [trueX, trueY] = this.#camera.toScreen(mark.at)
    const radius = radiusOf(mark, this.#camera)
    context.fillStyle = this.#colour(mark.tone)
    if (x === trueX && y === trueY) {
      context.strokeStyle = context.fillStyle
      context.lineWidth = 1.5
      context.setLineDash(isReal(mark) ? [] : DASHES)
      this.#circle([x, y], radius + 4)
      context.stroke()
      context.setLineDash([])
      this.#circle([x, y], radius)
    } else {
      const heading = Math.atan2(trueY - y, trueX - x)
      context.beginPath()
      for (const turn of [0, 2.4, -2.4]) {
        context.lineTo(x + 10 * Math.cos(heading + turn), y + 10 * Math.sin(heading + turn))
      }
      context.closePath()
    }
    context.globalAlpha = isReal(mark) ? 1 : 0.55
    context.fill()
    context.globalAlpha = 1
    context.strokeStyle = this.#colour('surface')
    context.lineWidth = 1.5
    context.stroke()
  }

  #ring(at: Point, radius: number): void {
    this.#context.strokeStyle = this.#colour('text')
    this.#context.lineWidth = 2
    this.#circle(at, radius)
    this.#context.stroke()
  }

  #label({ mark, text, box }: Label): void {
    const context = this.#context
    context.beginPath()
    context.roundRect(...box, 5)
    context.fillStyle = this.#colour('surface')
    context.fill()
    context.strokeStyle = this.#colour(mark.tone)
    context.lineWidth = 1
    context.stroke()
    context.fillStyle = this.#colour('text')
    context.textBaseline = 'middle'
    context.fillText(text, box[0] + 8, box[1] + 12)
  }

  #circle([x, y]: Point, radius: number): void {
    this.#context.beginPath()
    this.#context.arc(x, y, radius, 0, 2 * Math.PI)
  }

  #inPixels(): void {
    this.#context.setTransform(devicePixelRatio, 0, 0, devicePixelRatio, 0, 0)
  }

  #onPlane(shift: number): void {
    const { x, y, scale, width, height } = this.#camera
    this.#inPixels()
    this.#context.transform(
      scale,
      0,
      0,
      scale,
      (shift - x) * scale + width / 2,
      height / 2 - y * scale,
    )
  }

  #colour(name: Colour): string {
    const colour = this.#colours.get(name) ?? this.#style.getPropertyValue(`--${name}`)
    this.#colours.set(name, colour)
    return colour
  }
}

function isReal({ entry }: Mark): boolean {
  return entry.summary.status === 'actual'
}
