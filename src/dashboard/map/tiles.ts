/** The base map is cut into square tiles at build time, in three levels of detail. */
import type { Bounds } from './plane.ts'

export interface Level {
  /** It is shown from this many pixels round the world on. */
  minScale: number
  /** Tiles round the world. */
  columns: number
  /** Its coordinates count steps, of which this many go round the world. */
  steps: number
}

export const LEVELS: readonly [Level, Level, Level] = [
  { minScale: 0, columns: 1, steps: 2 ** 13 },
  { minScale: 2_500, columns: 4, steps: 2 ** 15 },
  { minScale: 11_000, columns: 12, steps: 2 ** 17 },
]

/** The x and y of a first point, and then the differences from each point to the next. */
export type Run = number[]

export type City = [name: string, x: number, y: number, population: number]

export interface TileData {
  land: Run[]
  /** Between countries. */
  borders: Run[]
  /** Between the states, provinces or prefectures of a country. */
  divisions: Run[]
  /** The largest first. */
  cities: City[]
}

export function tilesOf(level: Level): { name: string; bounds: Bounds }[] {
  const { columns } = level
  return Array.from({ length: columns ** 2 }, (_, index) => {
    const [x, y] = [index % columns, Math.floor(index / columns)]
    const bounds = [x, y, x + 1, y + 1].map((edge) => edge / columns - 0.5) as Bounds
    return { name: `${LEVELS.indexOf(level)}-${index}`, bounds }
  })
}
