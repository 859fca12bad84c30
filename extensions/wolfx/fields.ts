/** The relay's feeds differ in how they write a value, and one odd value must not cost a warning. */
import { loose, z } from '../sdk/index.ts'

const anything = z.unknown().optional()

export const id = z.union([z.string().trim().min(1), z.int()], 'is missing').transform(String)
export const measure = loose.number()
export const flag = anything.transform((value) => value === true || value === 'true' || undefined)
export const word = anything.transform((value) =>
  typeof value === 'string' || typeof value === 'number'
    ? String(value).trim() || undefined
    : undefined,
)

/** What the early warnings of all feeds have. Older ones have only the misspelt magnitude. */
export const warningFields = {
  Latitude: measure,
  Longitude: measure,
  Depth: measure,
  Magnitude: measure,
  Magunitude: measure,
  MaxIntensity: word,
  isFinal: flag,
  isCancel: flag,
  isTraining: flag,
}

/** 0, 0 stands for unknown. */
export function positionOf(lat = NaN, lon = NaN): { lat?: number; lon?: number } {
  return Math.abs(lat) <= 90 && Math.abs(lon) <= 180 && (lat || lon) ? { lat, lon } : {}
}
