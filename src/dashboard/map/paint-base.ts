/** Draws the land, its borders and its cities. */
import type { Tile } from './base-map.ts'
import { POLE } from './camera.ts'
import { hairline, type Pen } from './pen.ts'
import { Crowd } from './placement.ts'
import type { Point } from './plane.ts'

/** A city is named once its population times the square of the scale reaches this. */
const CITY_THRESHOLD = 1e13
/** Room that a city's name keeps round itself, in pixels. */
const CITY_GAP = 16

export function paintLand(pen: Pen, tiles: Tile[]): void {
  const { context, camera } = pen
  context.fillStyle = pen.colour('sea')
  context.fillRect(0, 0, camera.width, camera.height)
  context.fillStyle = pen.colour('land')
  // In a tall window Antarctica runs on to the edge.
  context.fillRect(0, camera.toScreen([0, POLE])[1] - 1, camera.width, camera.height)
  inEachTile(pen, tiles, ({ land }) => context.fill(land, 'evenodd'))
}

export function paintBorders(pen: Pen, tiles: Tile[]): void {
  const { context, camera } = pen
  context.lineWidth = hairline() / camera.scale
  context.strokeStyle = pen.colour('division')
  inEachTile(pen, tiles, ({ divisions }) => context.stroke(divisions))
  context.strokeStyle = pen.colour('border')
  inEachTile(pen, tiles, ({ borders }) => context.stroke(borders))
}

/** Names the largest cities for which there is room. */
export function paintCities(pen: Pen, tiles: Tile[], crowd: Crowd): void {
  const { context, camera } = pen
  const least = CITY_THRESHOLD / camera.scale ** 2
  const cities = tiles
    .flatMap((tile) => tile.cities.filter(({ population }) => population >= least))
    .sort((a, b) => b.population - a.population)
  pen.setFont(400, 11)
  const named = new Crowd()
  for (const { name, at } of cities) {
    const [x, y] = camera.toScreen(at)
    if (x < 0 || y < 0 || x > camera.width || y > camera.height) continue
    const width = context.measureText(name).width
    // A city that finds no room still keeps its suburbs from standing in for it.
    if (!named.claim([x - CITY_GAP, y - CITY_GAP, width + 2 * CITY_GAP, 2 * CITY_GAP])) continue
    const spots: Point[] = [
      [x + 5, y],
      [x - 5 - width, y],
      [x + 13, y],
      [x - width / 2, y + 17],
      [x - width / 2, y - 17],
    ]
    const spot = spots.find(([left, middle]) => crowd.claim([left, middle - 6, width, 12]))
    if (!spot) continue
    pen.circle([x, y], 2)
    if (crowd.isFree([x, y, 0, 0])) pen.fill('soft')
    pen.write(name, spot, 'soft', 'land')
  }
}

function inEachTile(pen: Pen, tiles: Tile[], draw: (tile: Tile) => void): void {
  for (const tile of tiles) {
    for (const shift of pen.camera.repeatsOf(tile.bounds)) {
      pen.onPlane(shift)
      draw(tile)
    }
  }
  pen.inPixels()
}
