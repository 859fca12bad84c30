/** The relay's feeds differ in how they write a value, and one odd value must not cost a warning. */
import { numberOf } from '../jma/relay.ts'
import { z } from '../sdk/index.ts'

const anything = z.unknown().optional()

export const id = z.union([z.string().trim().min(1), z.int()], 'is missing').transform(String)
export const measure = anything.transform(numberOf)
export const flag = anything.transform((value) => value === true || value === 'true' || undefined)
export const word = anything.transform((value) =>
  typeof value === 'string' || typeof value === 'number'
    ? String(value).trim() || undefined
    : undefined,
)

/** 0, 0 stands for unknown. */
export function positionOf(lat = NaN, lon = NaN): { lat?: number; lon?: number } {
  return Math.abs(lat) <= 90 && Math.abs(lon) <= 180 && (lat || lon) ? { lat, lon } : {}
}
