import { Backdrop } from './backdrop.ts'
import { BaseMap } from './base-map.ts'
import { Camera } from './camera.ts'
import { listenForGestures } from './gestures.ts'
import { hitsAt, type Hit } from './hits.ts'
import type { MapArea } from './marks.ts'
import { paintHighlight } from './paint-areas.ts'
import { paintPins } from './paint-marks.ts'
import { Pen } from './pen.ts'
import { pinsOf } from './placement.ts'
import type { Bounds, Point } from './plane.ts'
import type { Scene } from './scene.ts'
import { paintWaves } from './waves.ts'

/** What is under the pointer, and where that is on the screen and on the plane. */
export interface Pointing {
  hits: Hit[]
  at: Point
  onPlane: Point
}

export interface MapListener {
  tapped(pointing: Pointing): void
  hovered(pointing: Pointing | undefined): void
  /** The viewer has panned or zoomed. */
  moved(): void
  /** The view has come to rest. */
  settled(view: Bounds): void
  resized(): void
  /** The time for which wave fronts are drawn. */
  now(): number
}

/** The view has come to rest when it has not moved for this long. */
const REST_MS = 120
/** While the view moves, the backdrop is painted again at most this often. */
const REPAINT_MS = 300

/** A canvas with the world on it. It draws only when something has changed. */
export class MapCanvas {
  readonly #canvas: HTMLCanvasElement
  readonly #listener: { current: MapListener }
  readonly #camera = new Camera()
  readonly #backdrop = new Backdrop()
  readonly #baseMap: BaseMap
  #scene: Scene | undefined
  #highlighted: MapArea | undefined
  #isBackdropStale = true
  #paintedAt = -Infinity
  #frame: number | undefined
  #resting: ReturnType<typeof setTimeout> | undefined
  #nextStep: ReturnType<typeof setTimeout> | undefined

  constructor(canvas: HTMLCanvasElement, listener: { current: MapListener }, signal: AbortSignal) {
    this.#canvas = canvas
    this.#listener = listener
    this.#baseMap = new BaseMap(() => this.#repaint(), signal)
    const moved = (): void => {
      listener.current.moved()
      this.#moved()
    }
    const hovered = (at: Point | undefined): void =>
      listener.current.hovered(at && this.#pointing(at))
    const tapped = (at: Point): void => listener.current.tapped(this.#pointing(at))
    listenForGestures(canvas, this.#camera, { moved, hovered, tapped }, signal)
    const sizes = new ResizeObserver(() => {
      listener.current.resized()
      this.move(() => {})
    })
    sizes.observe(canvas)
    signal.addEventListener('abort', () => {
      sizes.disconnect()
      for (const timer of [this.#resting, this.#nextStep]) clearTimeout(timer)
      cancelAnimationFrame(this.#frame ?? 0)
    })
  }

  show(scene: Scene): void {
    this.#scene = scene
    this.#repaint()
  }

  highlight(area: MapArea | undefined): void {
    if (area !== this.#highlighted) this.#redraw()
    this.#highlighted = area
  }

  move(change: (camera: Camera) => void): void {
    this.#camera.resize(this.#canvas.clientWidth, this.#canvas.clientHeight)
    change(this.#camera)
    this.#moved()
    this.#repaint()
  }

  #moved(): void {
    this.#listener.current.hovered(undefined)
    clearTimeout(this.#resting)
    this.#resting = setTimeout(() => {
      this.#listener.current.settled(this.#camera.bounds)
      if (!this.#backdrop.isOf(this.#camera)) this.#repaint()
    }, REST_MS)
    this.#redraw()
  }

  #repaint(): void {
    this.#isBackdropStale = true
    this.#redraw()
  }

  #redraw(): void {
    this.#frame ??= requestAnimationFrame(() => {
      this.#frame = undefined
      if (this.#scene && this.#camera.width * this.#camera.height > 0) this.#draw(this.#scene)
    })
  }

  #draw(scene: Scene): void {
    const camera = this.#camera
    const style = getComputedStyle(this.#canvas)
    const isDue = performance.now() - this.#paintedAt > REPAINT_MS
    if (this.#isBackdropStale || (isDue && !this.#backdrop.serves(camera))) {
      this.#backdrop.paint(camera, scene, (view) => this.#baseMap.tilesFor(view), style)
      this.#isBackdropStale = false
      this.#paintedAt = performance.now()
    }

    const pen = new Pen(this.#canvas, camera, style)
    this.#backdrop.show(pen)
    if (this.#highlighted) paintHighlight(pen, this.#highlighted)
    paintWaves(pen, scene.quakes, this.#listener.current.now())
    paintPins(pen, pinsOf(scene, camera), scene)
    if (scene.quakes.length > 0) this.#animate()
  }

  /** For a viewer who has asked for less motion, the fronts step once a second. */
  #animate(): void {
    if (!matchMedia('(prefers-reduced-motion: reduce)').matches) return this.#redraw()
    clearTimeout(this.#nextStep)
    this.#nextStep = setTimeout(() => this.#redraw(), 1_000)
  }

  #pointing(at: Point): Pointing {
    const hits = this.#scene ? hitsAt(at, this.#scene, this.#camera) : []
    return { hits, at, onPlane: this.#camera.toPlane(at) }
  }
}
