/** Where marks and their labels go on the screen. */
import { clamp, type Camera } from './camera.ts'
import type { Mark } from './marks.ts'
import type { Point } from './plane.ts'

type Box = [x: number, y: number, width: number, height: number]

export interface Label {
  mark: Mark
  text: string
  box: Box
}

const EDGE = 16
const MAX_LABELS = 12
const LABEL_HEIGHT = 22

/** Where a mark is drawn. One that is ongoing never leaves the screen. */
export function placeOf({ at, entry }: Mark, camera: Camera): Point {
  const [x, y] = camera.toScreen(at)
  if (!entry.ongoing) return [x, y]
  const [midX, midY] = [camera.width / 2, camera.height / 2]
  // On the line from the middle, so that those which lie different ways do not pile up in a corner.
  const share = Math.min((midX - EDGE) / Math.abs(x - midX), (midY - EDGE) / Math.abs(y - midY))
  return share >= 1 ? [x, y] : [midX + (x - midX) * share, midY + (y - midY) * share]
}

export function radiusOf({ radius, entry }: Mark, { scale }: Camera): number {
  const grown = radius * clamp((scale / 1_200) ** 0.25, 0.6, 1.6)
  return entry.ongoing ? clamp(grown, 4, 12) : grown
}

/** Labels the topmost pins, each on a side where it hides no other pin or label, if there is one. */
export function placeLabels(
  context: CanvasRenderingContext2D,
  camera: Camera,
  pins: Mark[],
  labelOf: (mark: Mark) => string,
): Label[] {
  const view: Box = [0, 0, camera.width, camera.height]
  const topFirst = pins.toReversed()
  const taken = topFirst.map((mark): Box => {
    const [x, y] = placeOf(mark, camera)
    const radius = radiusOf(mark, camera)
    return [x - radius, y - radius, 2 * radius, 2 * radius]
  })
  return topFirst.slice(0, MAX_LABELS).flatMap((mark, index) => {
    const [x, y] = placeOf(mark, camera)
    // The label of a hidden pin would be read as that of the pin on top.
    if (taken.slice(0, index).some((above) => overlap([x, y, 0, 0], above))) return []
    const text = labelOf(mark)
    const gap = radiusOf(mark, camera) + 12
    const width = context.measureText(text).width + 16
    const centred = clamp(x - width / 2, 4, camera.width - width - 4)
    const corners: Point[] = [
      [x + gap, y - LABEL_HEIGHT / 2],
      [x - gap - width, y - LABEL_HEIGHT / 2],
      [centred, y + gap],
      [centred, y - gap - LABEL_HEIGHT],
    ]
    const box = corners
      .map((corner): Box => [...corner, width, LABEL_HEIGHT])
      .find((side) => isWithin(side, view) && !taken.some((other) => overlap(side, other)))
    if (!box) return []
    taken.push(box)
    return { mark, text, box }
  })
}

function overlap([x, y, width, height]: Box, [x2, y2, width2, height2]: Box): boolean {
  return x < x2 + width2 && x2 < x + width && y < y2 + height2 && y2 < y + height
}

function isWithin([x, y, width, height]: Box, [, , right, bottom]: Box): boolean {
  return x >= 0 && y >= 0 && x + width <= right && y + height <= bottom
}
