import { Camera } from './camera.ts'
import { distance, listenForGestures } from './gestures.ts'
import { loadLand, type Detail, type Land } from './land.ts'
import type { Mark } from './marks.ts'
import { Painter, type Scene } from './painter.ts'
import { placeOf, radiusOf } from './placement.ts'
import type { Point } from './plane.ts'

export interface MapListener {
  picked(mark: Mark | undefined): void
  hovered(hover: { mark: Mark; at: Point } | undefined): void
}

/** From this many pixels round the world on, the coarse coastline shows its corners. */
const FINE_SCALE = 2_500
/** How far outside a mark a pointer still finds it. */
const REACH = 8

/** A canvas with the world on it. It draws only when something has changed. */
export class MapCanvas {
  readonly #canvas: HTMLCanvasElement
  readonly #camera = new Camera()
  /** Holds nothing for a level that is on its way. */
  readonly #land = new Map<Detail, Land | undefined>()
  #scene: Scene | undefined
  #isDue = false

  constructor(canvas: HTMLCanvasElement, listener: MapListener, signal: AbortSignal) {
    this.#canvas = canvas
    const moved = (): void => {
      listener.hovered(undefined)
      this.#redraw()
    }
    const hovered = (at: Point | undefined): void => {
      const mark = at && this.#markAt(at)
      listener.hovered(mark && { mark, at })
    }
    const tapped = (at: Point): void => listener.picked(this.#markAt(at))
    listenForGestures(canvas, this.#camera, { moved, hovered, tapped }, signal)
    const sizes = new ResizeObserver(() => this.#draw())
    sizes.observe(canvas)
    signal.addEventListener('abort', () => sizes.disconnect())
  }

  show(scene: Scene): void {
    this.#scene = scene
    this.#redraw()
  }

  move(change: (camera: Camera) => void): void {
    this.#camera.resize(this.#canvas.clientWidth, this.#canvas.clientHeight)
    change(this.#camera)
    this.#redraw()
  }

  #redraw(): void {
    if (this.#isDue) return
    this.#isDue = true
    requestAnimationFrame(() => {
      this.#isDue = false
      this.#draw()
    })
  }

  #draw(): void {
    const canvas = this.#canvas
    const camera = this.#camera
    camera.resize(canvas.clientWidth, canvas.clientHeight)
    const width = Math.round(camera.width * devicePixelRatio)
    const height = Math.round(camera.height * devicePixelRatio)
    if (canvas.width !== width || canvas.height !== height) Object.assign(canvas, { width, height })
    const land =
      this.#landIn(camera.scale > FINE_SCALE ? 'fine' : 'coarse') ?? this.#landIn('coarse')
    const context = canvas.getContext('2d', { alpha: false })
    if (context && this.#scene) new Painter(context, camera).paint(land, this.#scene)
  }

  #landIn(detail: Detail): Land | undefined {
    if (!this.#land.has(detail)) {
      this.#land.set(detail, undefined)
      loadLand(detail).then(
        (land) => {
          this.#land.set(detail, land)
          this.#redraw()
        },
        // The next frame asks again.
        () => this.#land.delete(detail),
      )
    }
    return this.#land.get(detail)
  }

  /** The nearest mark within reach. An ongoing one wins over any that it lies on. */
  #markAt(at: Point): Mark | undefined {
    const among = (marks: Mark[] = []): Mark | undefined => {
      let found: Mark | undefined
      let least = Infinity
      for (const mark of marks) {
        const away = distance(placeOf(mark, this.#camera), at)
        if (away > least || away > radiusOf(mark, this.#camera) + REACH) continue
        found = mark
        least = away
      }
      return found
    }
    return among(this.#scene?.ongoing) ?? among(this.#scene?.recent)
  }
}
