import type { Grade, Height } from './telegram.ts'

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
