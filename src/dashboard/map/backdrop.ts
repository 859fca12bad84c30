import type { Tile } from './base-map.ts'
import type { Camera } from './camera.ts'
import {
  paintBadges,
  paintCoasts,
  paintRegions,
  paintZones,
  regionsOf,
  zonesOf,
} from './paint-areas.ts'
import { paintBorders, paintCities, paintLand } from './paint-base.ts'
import { paintDots } from './paint-marks.ts'
import { Pen, pixelRatio } from './pen.ts'
import { boxAround, Crowd, type Box } from './placement.ts'
import type { Scene } from './scene.ts'

/** How far it is painted beyond the view, so that a drag uncovers no blank edge at once. */
const MARGIN_PX = 160
/** The coastline shows through the zones. */
const ZONE_OPACITY = 0.72

/**
 * All of the map that does not move by itself. Painting it takes several frames, so it is kept as a
 * picture, which each frame shifts and scales until there is time to paint it again.
 */
export class Backdrop {
  readonly #canvas = document.createElement('canvas')
  /** Zones are painted apart and laid on as one, so that those which overlap do not darken each other. */
  readonly #zoneLayer = document.createElement('canvas')
  #camera: Camera | undefined

  paint(
    view: Camera,
    scene: Scene,
    tilesFor: (camera: Camera) => Tile[],
    style: CSSStyleDeclaration,
  ): void {
    const { recent, shaded, selected, home, now } = scene
    const camera = (this.#camera = view.widened(MARGIN_PX))
    const pen = new Pen(this.#canvas, camera, style)
    const tiles = tilesFor(camera)
    const regions = regionsOf(shaded)
    const zones = zonesOf(scene)
    const crowd = new Crowd()
    for (const { at } of shaded) crowd.add(boxAround(camera.toScreen(at), 5))
    if (home) crowd.add(boxAround(camera.toScreen(home), 8))
    paintLand(pen, tiles)
    paintRegions(pen, regions)
    if (zones.some(({ area }) => camera.repeatsOf(area.bounds).length > 0)) {
      paintZones(new Pen(this.#zoneLayer, camera, style, true), zones, selected)
      pen.context.resetTransform()
      pen.context.globalAlpha = ZONE_OPACITY
      pen.context.drawImage(this.#zoneLayer, 0, 0)
      pen.context.globalAlpha = 1
      pen.inPixels()
    }
    paintBorders(pen, tiles)
    paintDots(
      pen,
      recent.filter((mark) => !shaded.includes(mark)),
      now,
    )
    paintCoasts(pen, zones)
    paintBadges(pen, regions, crowd)
    paintCities(pen, tiles, crowd)
  }

  /** Whether it was painted for exactly this view. */
  isOf({ x, y, scale }: Camera): boolean {
    return this.#camera?.x === x && this.#camera.y === y && this.#camera.scale === scale
  }

  /** Whether the picture fills the view, and is not blurred by being blown up. */
  serves(view: Camera): boolean {
    if (!this.#camera) return false
    const [x, y, width, height] = this.#boxIn(view, this.#camera)
    const fills = x <= 0 && y <= 0 && x + width >= view.width && y + height >= view.height
    return fills && view.scale < 2 * this.#camera.scale
  }

  show(pen: Pen): void {
    const { context, camera } = pen
    if (!this.serves(camera)) {
      context.fillStyle = pen.colour('sea')
      context.fillRect(0, 0, camera.width, camera.height)
    }
    if (!this.#camera) return
    const box = this.#boxIn(camera, this.#camera).map((n) => Math.round(n * pixelRatio())) as Box
    // On whole pixels and without smoothing, a picture is copied rather than computed.
    context.imageSmoothingEnabled = false
    context.resetTransform()
    context.drawImage(this.#canvas, ...box)
    pen.inPixels()
  }

  #boxIn(view: Camera, painted: Camera): Box {
    const [x, y] = view.toScreen([painted.x, painted.y])
    const grown = view.scale / painted.scale
    const [width, height] = [painted.width * grown, painted.height * grown]
    return [x - width / 2, y - height / 2, width, height]
  }
}
