import { readTime } from '../sdk/index.ts'
import type { Coast, Grade, Height, Region } from './telegram.ts'

const INTENSITIES = ['0', '1', '2', '3', '4', '5-', '5+', '6-', '6+', '7']
const GRADES: Grade[] = ['none', 'forecast', 'unknown', 'advisory', 'warning', 'major']

/** Reads a step of the intensity scale, spelt `5-` or `5弱`. Anything else is unknown. */
export function intensityOf(text: string | undefined): string | undefined {
  const step = text
    ?.normalize('NFKC')
    .replace('弱', '-')
    .replace(/[強强]/, '+')
  return /^(?:震度)?([0-47](?![\d.])|[56][-+])/.exec(step ?? '')?.[1]
}

/** Higher is stronger, and unknown is -1. */
export function intensityRank(intensity: string | undefined): number {
  return INTENSITIES.indexOf(intensity ?? '')
}

/** The middle of a step on the instrumental scale. Taiwan's scale has the same steps. */
export function intensityValue(intensity: string): number {
  const offset = intensity.endsWith('+') ? 0.25 : /-|7/.test(intensity) ? -0.25 : 0
  return Number.parseInt(intensity) + offset
}

/** A forecast of shaking. One with no upper end is its lower end "or more". */
export function forecastOf(
  from: string | undefined,
  to: string | undefined,
): Pick<Region, 'intensity' | 'from' | 'orMore'> {
  if (to !== undefined) return { intensity: to, from }
  return from === undefined ? {} : { intensity: from, orMore: true }
}

/** Reads the words that stand in place of a first wave's time, or beside it. */
export function arrivalOf(condition = ''): Coast['arrival'] {
  if (condition.includes('確認')) return 'arrived'
  if (condition.includes('到達')) return 'arriving'
  return condition.includes('ただちに') ? 'imminent' : undefined
}

export function highestGrade(grades: Grade[]): Grade {
  return GRADES.findLast((grade) => grades.includes(grade)) ?? 'none'
}

export function isInForce(grade: Grade | undefined): boolean {
  return grade !== undefined && grade !== 'none' && grade !== 'forecast'
}

/** Until a great quake is measured, heights come as words. Bounds are only in the description. */
export function heightOf(metres: number | undefined, description = ''): Height | undefined {
  if (description.includes('巨大')) return { metres: 3, qualifier: 'huge' }
  if (description.includes('高い')) return { metres: 1, qualifier: 'high' }
  if (metres === undefined) return undefined
  if (description.includes('超')) return { metres, qualifier: 'above' }
  if (description.includes('未満')) return { metres, qualifier: 'below' }
  if (description.includes('以上')) return { metres, qualifier: 'orMore' }
  return description.includes('上昇中') ? { metres, qualifier: 'rising' } : { metres }
}

export function greatestHeight(heights: (Height | undefined)[]): Height | undefined {
  const isOpen = ({ qualifier }: Height): number => Number(!!qualifier && qualifier !== 'below')
  return heights
    .filter((height) => height !== undefined)
    .sort((a, b) => b.metres - a.metres || isOpen(b) - isOpen(a))[0]
}

/** A number, or text that is one. Blanks, `NaN` and words are unknown. */
export function numberOf(value: unknown): number | undefined {
  const number = typeof value === 'string' && value.trim() ? Number(value.normalize('NFKC')) : value
  return typeof number === 'number' && Number.isFinite(number) ? number : undefined
}

/** Reads a time that is in Japan's zone unless it says otherwise. `undefined` if it is none. */
export function japanTime(text: unknown): string | undefined {
  try {
    return typeof text === 'string' ? readTime(text, '+09:00') : undefined
  } catch {
    return undefined
  }
}
