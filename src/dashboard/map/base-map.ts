import type { Camera } from './camera.ts'
import type { Bounds, Point } from './plane.ts'
import { LEVELS, tilesOf, type Level, type Run, type TileData } from './tiles.ts'

/** The file of each tile that is not all sea, from the build. */
declare const MAP_TILES: Record<string, string>

export interface Tile {
  bounds: Bounds
  land: Path2D
  borders: Path2D
  divisions: Path2D
  cities: { name: string; at: Point; population: number }[]
}

/** Loads the tiles of the base map as they come into view. */
export class BaseMap {
  /** Holds nothing for a tile that is on its way. */
  readonly #tiles = new Map<string, Tile | undefined>()
  readonly #onLoad: () => void
  readonly #signal: AbortSignal

  constructor(onLoad: () => void, signal: AbortSignal) {
    this.#onLoad = onLoad
    this.#signal = signal
  }

  /** The tiles in view. Until all that suit the zoom have come, a coarser level stands in. */
  tilesFor(camera: Camera): Tile[] {
    for (const level of LEVELS.filter(({ minScale }) => camera.scale >= minScale).reverse()) {
      const tiles = tilesOf(level)
        .filter(({ name, bounds }) => name in MAP_TILES && camera.repeatsOf(bounds).length > 0)
        .map(({ name, bounds }) => this.#tile(level, name, bounds))
      if (tiles.every((tile) => tile !== undefined)) return tiles
    }
    return []
  }

  #tile(level: Level, name: string, bounds: Bounds): Tile | undefined {
    if (!this.#tiles.has(name)) {
      this.#tiles.set(name, undefined)
      fetch(MAP_TILES[name] as string, { signal: this.#signal })
        .then(async (response) => {
          this.#tiles.set(name, decode((await response.json()) as TileData, level, bounds))
          this.#onLoad()
        })
        // The next painting asks again.
        .catch(() => this.#tiles.delete(name))
    }
    return this.#tiles.get(name)
  }
}

function decode(data: TileData, { steps }: Level, bounds: Bounds): Tile {
  const pathOf = (runs: Run[]): Path2D => {
    const path = new Path2D()
    for (const run of runs) {
      for (let index = 0, x = 0, y = 0; index < run.length; index += 2) {
        x += (run[index] as number) / steps
        y += (run[index + 1] as number) / steps
        path[index > 0 ? 'lineTo' : 'moveTo'](x, y)
      }
    }
    return path
  }
  return {
    bounds,
    land: pathOf(data.land),
    borders: pathOf(data.borders),
    divisions: pathOf(data.divisions),
    cities: data.cities.map(([name, x, y, population]) => ({
      name,
      population,
      at: [x / steps, y / steps],
    })),
  }
}
