/** Where pins and their labels go on the screen. */
import { clamp, type Camera } from './camera.ts'
import { distance } from './gestures.ts'
import { spanOf, type Mark } from './marks.ts'
import type { Pen } from './pen.ts'
import type { Point } from './plane.ts'
import type { Scene } from './scene.ts'

export type Box = [x: number, y: number, width: number, height: number]

/** What stands out of the map for a group. An `area` needs no symbol, since its shape is plain to see. */
export interface Pin {
  kind: 'epicentre' | 'point' | 'area' | 'arrow'
  mark: Mark
  at: Point
  radius: number
  isLabelled: boolean
}

export interface Label {
  mark: Mark
  text: string
  box: Box
}

const EDGE = 16
const MAX_LABELS = 6
/** The same label is not repeated within this many pixels. */
const REPEAT_PX = 150
const LABEL_HEIGHT = 22
/** Areas that span fewer pixels could be missed, and get a pin if they are grave or few. */
const VISIBLE_PX = 6
/** With more ongoing groups than this in view, only the heavy ones stand out. */
const FEW = 8

/** The boxes that are taken on the screen. */
export class Crowd {
  readonly #boxes: Box[] = []

  add(box: Box): void {
    this.#boxes.push(box)
  }

  isFree([x, y, width, height]: Box): boolean {
    return !this.#boxes.some(
      ([x2, y2, width2, height2]) =>
        x < x2 + width2 && x2 < x + width && y < y2 + height2 && y2 < y + height,
    )
  }

  /** Takes a box if it is free. */
  claim(box: Box): boolean {
    const isFree = this.isFree(box)
    if (isFree) this.add(box)
    return isFree
  }
}

export function boxAround([x, y]: Point, radius: number): Box {
  return [x - radius, y - radius, 2 * radius, 2 * radius]
}

export function radiusOf({ radius, entry }: Mark, { scale }: Camera): number {
  const grown = radius * clamp((scale / 1_200) ** 0.25, 0.6, 1.6)
  return entry.ongoing ? clamp(grown, 4, 12) : grown
}

/** The pins in view, the lowest first, and arrows to what is out of view and concerns the viewer. */
export function pinsOf({ ongoing, shaded, selected, concerning }: Scene, camera: Camera): Pin[] {
  const foremost = new Set(selected ? [...concerning, selected] : concerning)
  const others = new Set(
    [...shaded.filter(({ entry }) => !entry.ongoing), ...ongoing].filter(
      (mark) => !foremost.has(mark),
    ),
  )
  const shown = [...others].filter((mark) =>
    isWithin(boxAround(camera.toScreen(mark.at), 0), camera),
  )
  return [...shown, ...foremost].flatMap((mark): Pin | [] => {
    const isHeavy = mark.tone === 'heavy' || mark.tone === 'disastrous'
    const isLabelled = foremost.has(mark) || isHeavy || shown.length <= FEW
    const pin = { mark, at: camera.toScreen(mark.at), radius: 9, isLabelled }
    if (!isWithin(boxAround(pin.at, 0), camera)) {
      const needsArrow =
        concerning.includes(mark) &&
        mark.areas.every(({ bounds }) => camera.repeatsOf(bounds).length === 0)
      return needsArrow ? { ...pin, kind: 'arrow', at: atEdge(pin.at, camera) } : []
    }
    const hasShape = mark.areas.some(({ points }) => points.length === 0)
    const isPlain = hasShape && spanOf(mark.bounds) * camera.scale >= VISIBLE_PX
    if (mark.entry.summary.hypocenter && hasShape) return { ...pin, kind: 'epicentre' }
    if (isPlain || (hasShape && !isLabelled)) return { ...pin, kind: 'area', radius: 0 }
    return { ...pin, kind: 'point', radius: radiusOf(mark, camera) }
  })
}

/** Labels the topmost pins, each on a side where it hides no other pin or label, if there is one. */
export function placeLabels(
  { context, camera }: Pen,
  pins: Pin[],
  labelOf: (mark: Mark) => string,
  home: Point | undefined,
): Label[] {
  const crowd = new Crowd()
  if (home) crowd.add(boxAround(home, 11))
  const above = new Crowd()
  const labelled: { text: string; at: Point }[] = []
  const wanted = pins.toReversed().filter(({ at, radius, isLabelled }) => {
    // The label of a hidden pin would be read as that of the pin on top.
    const isHidden = !above.isFree(boxAround(at, 0))
    if (radius > 0) for (const each of [crowd, above]) each.add(boxAround(at, radius))
    return isLabelled && !isHidden
  })
  return wanted.slice(0, MAX_LABELS).flatMap(({ kind, mark, at: [x, y], radius }) => {
    const text = labelOf(mark)
    if (labelled.some((other) => other.text === text && distance(other.at, [x, y]) < REPEAT_PX))
      return []
    labelled.push({ text, at: [x, y] })
    const gap = radius + 10
    const width = context.measureText(text).width + 16
    const centred = clamp(x - width / 2, 4, camera.width - width - 4)
    const corners: Point[] = [
      [x + gap, y - LABEL_HEIGHT / 2],
      [x - gap - width, y - LABEL_HEIGHT / 2],
      [centred, y - gap - LABEL_HEIGHT],
      [centred, y + gap],
    ]
    // Beside an area, a label would be read as that of its neighbour.
    const across = [0, -1, 1].map((row): Point => [centred, y + (row - 0.5) * LABEL_HEIGHT])
    const hidden = (box: Box): number => (kind === 'area' ? 0 : areasUnder(box, mark, camera))
    const box = (kind === 'area' ? across : corners)
      .map((corner): Box => [...corner, width, LABEL_HEIGHT])
      .filter((side) => isWithin(side, camera))
      .sort((a, b) => hidden(a) - hidden(b))
      .find((side) => crowd.claim(side))
    return box ? { mark, text, box } : []
  })
}

/** How much of a group's own areas a box would hide. One grave area outweighs many slight ones. */
function areasUnder([x, y, width, height]: Box, { areas }: Mark, camera: Camera): number {
  return areas
    .filter(({ centre }) => {
      const [atX, atY] = camera.toScreen(centre)
      return (
        Math.abs(atX - x - width / 2) < width / 2 + 12 && Math.abs(atY - y - height / 2) < height
      )
    })
    .reduce((sum, { coverages }) => sum + 1_000 ** (coverages[0].severity ?? 0), 0)
}

/** On the line from the middle, so that arrows which point different ways do not pile up in a corner. */
function atEdge([x, y]: Point, camera: Camera): Point {
  const [midX, midY] = [camera.width / 2, camera.height / 2]
  const share = Math.min((midX - EDGE) / Math.abs(x - midX), (midY - EDGE) / Math.abs(y - midY))
  return [midX + (x - midX) * share, midY + (y - midY) * share]
}

function isWithin([x, y, width, height]: Box, camera: Camera): boolean {
  return x >= 0 && y >= 0 && x + width <= camera.width && y + height <= camera.height
}
