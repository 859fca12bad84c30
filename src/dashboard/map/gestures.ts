import type { Camera } from './camera.ts'
import type { Point } from './plane.ts'

export interface GestureListener {
  moved(): void
  tapped(at: Point): void
  hovered(at: Point | undefined): void
}

/** A finger never keeps quite still. */
const TAP_SLACK = 5
const KEY_STEP = 80

/** Moves a camera by mouse, wheel, fingers and keys, until the signal aborts. */
export function listenForGestures(
  element: HTMLElement,
  camera: Camera,
  listener: GestureListener,
  signal: AbortSignal,
): void {
  const pointers = new Map<number, Point>()
  let travelled = 0
  const on = <Name extends keyof HTMLElementEventMap>(
    name: Name,
    handle: (event: HTMLElementEventMap[Name]) => void,
  ): void => element.addEventListener(name, handle, { signal, passive: false })
  const at = (event: MouseEvent): Point => [event.offsetX, event.offsetY]

  on('pointerdown', (event) => {
    if (event.button !== 0) return
    element.setPointerCapture(event.pointerId)
    travelled = pointers.size > 0 ? Infinity : 0
    pointers.set(event.pointerId, at(event))
  })
  on('pointermove', (event) => {
    const from = pointers.get(event.pointerId)
    const to = at(event)
    if (!from) return listener.hovered(to)
    const [, other] = [...pointers].find(([id]) => id !== event.pointerId) ?? []
    pointers.set(event.pointerId, to)
    travelled += distance(from, to)
    camera.pan((to[0] - from[0]) / pointers.size, (to[1] - from[1]) / pointers.size)
    if (other) {
      const factor = Math.max(1, distance(to, other)) / Math.max(1, distance(from, other))
      camera.zoom(factor, [(to[0] + other[0]) / 2, (to[1] + other[1]) / 2])
    }
    if (travelled >= TAP_SLACK) listener.moved()
  })
  on('pointerup', (event) => {
    if (pointers.delete(event.pointerId) && travelled < TAP_SLACK) listener.tapped(at(event))
  })
  on('pointercancel', (event) => pointers.delete(event.pointerId))
  // A finger leaves with every tap, and what it has tapped should stay named.
  on('pointerleave', (event) => event.pointerType === 'mouse' && listener.hovered(undefined))
  on('dblclick', (event) => {
    camera.zoom(2, at(event))
    listener.moved()
  })
  on('wheel', (event) => {
    event.preventDefault()
    // A pinch on a trackpad comes as a small turn of the wheel with Control held.
    const rate = event.deltaMode !== 0 ? 0.05 : event.ctrlKey ? 0.01 : 0.003
    camera.zoom(2 ** (-event.deltaY * rate), at(event))
    listener.moved()
  })

  const keys: Record<string, () => void> = {
    ArrowLeft: () => camera.pan(KEY_STEP, 0),
    ArrowRight: () => camera.pan(-KEY_STEP, 0),
    ArrowUp: () => camera.pan(0, KEY_STEP),
    ArrowDown: () => camera.pan(0, -KEY_STEP),
    '+': () => camera.zoom(1.5),
    '=': () => camera.zoom(1.5),
    '-': () => camera.zoom(1 / 1.5),
    '0': () => camera.home(),
  }
  on('keydown', (event) => {
    if (event.key === 'Enter') return listener.tapped([camera.width / 2, camera.height / 2])
    const move = keys[event.key]
    if (!move || event.ctrlKey || event.metaKey || event.altKey) return
    event.preventDefault()
    move()
    listener.moved()
  })
}

export function distance(a: Point, b: Point): number {
  return Math.hypot(a[0] - b[0], a[1] - b[1])
}
