import { nearest, project, type Bounds, type Point } from './plane.ts'

export const POLE = project([0, -90])[1]
/** The Pacific, so that the Ring of Fire is in one piece. */
const HOME = project([160, 16])
/** Pixels round the world. Any closer, the coastlines are too coarse to be of use. */
const MAX_SCALE = 200_000

/** Which part of the plane is in view. */
export class Camera {
  width = 0
  height = 0
  x = HOME[0]
  y = HOME[1]
  /** Pixels to a unit of the plane. */
  scale = 0

  get isHome(): boolean {
    return this.scale <= this.width
  }

  /** The part of the plane that is in view. */
  get bounds(): Bounds {
    return [...this.toPlane([0, 0]), ...this.toPlane([this.width, this.height])]
  }

  /** A copy that sees so many pixels further on every side. */
  widened(margin: number): Camera {
    const { x, y, scale, width, height } = this
    const size = { width: width + 2 * margin, height: height + 2 * margin }
    return Object.assign(new Camera(), { x, y, scale, ...size })
  }

  resize(width: number, height: number): void {
    if (this.isHome) this.scale = 0
    this.width = width
    this.height = height
    this.#limit()
  }

  home(): void {
    ;[this.x, this.y] = HOME
    this.scale = 0
    this.#limit()
  }

  pan(dx: number, dy: number): void {
    this.x -= dx / this.scale
    this.y -= dy / this.scale
    this.#limit()
  }

  /** Keeps what is at the given place on the screen where it is. */
  zoom(factor: number, [atX, atY]: Point = [this.width / 2, this.height / 2]): void {
    const before = this.scale
    this.scale = clamp(before * factor, this.width, MAX_SCALE)
    const grown = this.scale / before - 1
    this.pan((this.width / 2 - atX) * grown, (this.height / 2 - atY) * grown)
  }

  fit([left, top, right, bottom]: Bounds, margin: number): void {
    this.x = (left + right) / 2
    this.y = (top + bottom) / 2
    this.scale =
      0.9 * Math.min(this.width / (right - left + margin), this.height / (bottom - top + margin))
    this.#limit()
  }

  /** Pans no further than it takes to have a point well in view. */
  reveal(point: Point): void {
    const [x, y] = this.toScreen(point)
    const inside = (value: number, size: number): number => clamp(value, 0.1 * size, 0.9 * size)
    this.pan(inside(x, this.width) - x, inside(y, this.height) - y)
  }

  /** Where the nearest repeat of a point is on the screen. */
  toScreen(point: Point): Point {
    return this.repeatToScreen(point, Math.round(this.x - point[0]))
  }

  /** Where the repeat of a point that lies so many worlds to the east is on the screen. */
  repeatToScreen([x, y]: Point, shift: number): Point {
    return [
      (x + shift - this.x) * this.scale + this.width / 2,
      (y - this.y) * this.scale + this.height / 2,
    ]
  }

  toPlane([x, y]: Point): Point {
    return [this.x + (x - this.width / 2) / this.scale, this.y + (y - this.height / 2) / this.scale]
  }

  /** By how many worlds something must be shifted for each of its repeats that is in view. */
  repeatsOf([left, top, right, bottom]: Bounds): number[] {
    const [west, north, east, south] = this.bounds
    const shifts: number[] = []
    if (bottom < north || top > south) return shifts
    for (let shift = Math.ceil(west - right); shift <= east - left; shift++) shifts.push(shift)
    return shifts
  }

  #limit(): void {
    this.scale = clamp(this.scale, Math.max(1, this.width), MAX_SCALE)
    const room = Math.abs(POLE - this.height / 2 / this.scale)
    this.x = nearest(this.x, 0)
    this.y = clamp(this.y, -room, room)
  }
}

export function clamp(value: number, lowest: number, highest: number): number {
  return Math.max(lowest, Math.min(highest, value))
}
