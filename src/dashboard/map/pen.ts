import type { Shade, Tone } from '../view/tone.ts'
import type { Camera } from './camera.ts'
import { thinned, type Point } from './plane.ts'

/** Each is a custom property of the style sheet. */
export type Colour =
  | Tone
  | `shade-${Shade}`
  | `on-shade-${Shade}`
  | 'sea'
  | 'land'
  | 'border'
  | 'division'
  | 'text'
  | 'soft'
  | 'surface'
  | 'accent'

/** Whatever belongs to a drill or a test is drawn with these. */
export const DASHES = [5, 4]

/** Detail finer than this many pixels costs time, and cannot be seen. */
const DETAIL_PX = 1.5

/** More than two pixels to a pixel make a canvas slower and hardly any sharper. */
export function pixelRatio(): number {
  return Math.min(2, devicePixelRatio)
}

/** Draws on a canvas in the page's colours, as a camera sees the plane. */
export class Pen {
  readonly context: CanvasRenderingContext2D
  readonly camera: Camera
  readonly #style: CSSStyleDeclaration
  readonly #colours = new Map<Colour, string>()

  /** Gives the canvas the camera's size. Only with `alpha` can it be transparent. */
  constructor(
    canvas: HTMLCanvasElement,
    camera: Camera,
    style: CSSStyleDeclaration,
    alpha = false,
  ) {
    const width = Math.round(camera.width * pixelRatio())
    const height = Math.round(camera.height * pixelRatio())
    if (canvas.width !== width || canvas.height !== height) Object.assign(canvas, { width, height })
    this.context = canvas.getContext('2d', { alpha }) as CanvasRenderingContext2D
    this.camera = camera
    this.#style = style
    this.inPixels()
    this.context.lineJoin = 'round'
    this.context.textBaseline = 'middle'
  }

  colour(name: Colour): string {
    const colour = this.#colours.get(name) ?? this.#style.getPropertyValue(`--${name}`)
    this.#colours.set(name, colour)
    return colour
  }

  setFont(weight: number, pixels: number): void {
    this.context.font = `${weight} ${pixels}px ${this.#style.fontFamily}`
  }

  inPixels(): void {
    this.context.setTransform(pixelRatio(), 0, 0, pixelRatio(), 0, 0)
  }

  /** Takes coordinates on the plane from now on, for its repeat so many worlds to the east. */
  onPlane(shift: number): void {
    const { scale } = this.camera
    this.inPixels()
    this.context.transform(scale, 0, 0, scale, ...this.camera.repeatToScreen([0, 0], shift))
  }

  /** Begins a path through runs of points on the plane. */
  trace(runs: Point[][], shift: number, detailPx = DETAIL_PX): void {
    const { context, camera } = this
    context.beginPath()
    for (const run of runs) {
      for (const [index, point] of thinned(run, detailPx / camera.scale).entries()) {
        context[index > 0 ? 'lineTo' : 'moveTo'](...camera.repeatToScreen(point, shift))
      }
    }
  }

  /** Begins a path round a point on the screen. */
  circle([x, y]: Point, radius: number): void {
    this.context.beginPath()
    this.context.arc(x, y, radius, 0, 2 * Math.PI)
  }

  fill(paint: Colour | CanvasPattern, alpha = 1): void {
    const { context } = this
    context.fillStyle = typeof paint === 'string' ? this.colour(paint) : paint
    context.globalAlpha = alpha
    context.fill('evenodd')
    context.globalAlpha = 1
  }

  stroke(colour: Colour, width: number, { alpha = 1, isDashed = false } = {}): void {
    const { context } = this
    context.strokeStyle = this.colour(colour)
    context.lineWidth = width
    context.globalAlpha = alpha
    if (isDashed) context.setLineDash(DASHES.map((length) => length * Math.max(1, width / 2)))
    context.stroke()
    if (isDashed) context.setLineDash([])
    context.globalAlpha = 1
  }

  /** Writes from a point to the right, with a rim of `halo` that keeps it legible over anything. */
  write(text: string, [x, y]: Point, colour: Colour, halo?: Colour): void {
    const { context } = this
    if (halo) {
      context.strokeStyle = this.colour(halo)
      context.lineWidth = 2.5
      context.strokeText(text, x, y)
    }
    context.fillStyle = this.colour(colour)
    context.fillText(text, x, y)
  }
}

/** Lines of at most one pixel of the canvas are much the quickest to draw. */
export function hairline(): number {
  return 0.99 / pixelRatio()
}
