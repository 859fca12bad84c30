/** The classes of the intensity scales, and how the scales compare. */
import type { Scale } from '../place.ts'

/** A value on a scale. */
export interface Measure {
  scale: Scale
  value: number
}

interface IntensityClass {
  name: string
  /** The lowest value in the class. */
  from: number
  middle: number
}

/** Taiwan's scale is its own, but since 2020 it has the same classes as Japan's. */
const SHINDO: readonly IntensityClass[] = [
  ...['0', '1', '2', '3', '4'].map(wholeClass),
  ...['5-', '5+', '6-', '6+', '7'].map((name, step) => ({
    name,
    from: 4.5 + step / 2,
    middle: 4.75 + step / 2,
  })),
]

const MERCALLI: readonly IntensityClass[] = 'I II III IV V VI VII VIII IX X XI XII'
  .split(' ')
  .map((name, index) => wholeClass(name, index + 1))

const CLASSES = { jma: SHINDO, cwa: SHINDO, mmi: MERCALLI }

/**
 * The values at which severity reaches 0.25, 0.5, 0.75, 1 and 1.25, as in the default severity
 * scheme. They also line the scales up with each other, which holds to about one class.
 */
const SHINDO_STEPS = [0.5, 2.5, 4.5, 5.5, 6.5]
const STEPS = { jma: SHINDO_STEPS, cwa: SHINDO_STEPS, mmi: [1.5, 3.5, 5.5, 7.5, 9.5] }

/** From the weakest to the strongest. */
export function classNames(scale: Scale): string[] {
  return CLASSES[scale].map(({ name }) => name)
}

/** The name of the class that a value falls in, such as `5-` or `VI`. */
export function className(measure: Measure): string {
  return classOf(measure).name
}

/** The middle of a class, given as `5-`, `VI` or a whole number. Undefined if there is no such class. */
export function classValue(scale: Scale, name: string | number): number | undefined {
  const text = String(name).toUpperCase()
  const isMeant = (each: IntensityClass): boolean =>
    each.name === text || (scale === 'mmi' && String(each.middle) === text)
  return CLASSES[scale].find(isMeant)?.middle
}

/** The lowest value of the class that a value falls in. */
export function classFloor(measure: Measure): Measure {
  return { scale: measure.scale, value: classOf(measure).from }
}

/** Whether a shaking is in the class of `least` or a higher one. The scales may differ. */
export function reaches(shaking: Measure, least: Measure): boolean {
  return valueOn(least.scale, shaking) >= classOf(least).from
}

/** From 0 to 1.25. It is 0.5 from JMA 3 or MMI 4, and 0.75 from JMA 5- or MMI 6. */
export function shakingSeverity({ scale, value }: Measure): number {
  return (STEPS[scale].findLastIndex((lowest) => value >= lowest) + 1) / 4
}

/** Whether people would notice it: from JMA 1 or MMI 2. */
export function isFelt(measure: Measure): boolean {
  return shakingSeverity(measure) > 0
}

/** The value of about the same shaking on another scale. Its severity stays the same. */
export function valueOn(target: Scale, { scale, value }: Measure): number {
  const [from, to] = [STEPS[scale], STEPS[target]]
  if (from === to) return value
  const below = from.findLastIndex((step) => value >= step)
  const index = Math.max(0, Math.min(below, from.length - 2))
  const [x0 = 0, x1 = 1, y0 = 0, y1 = 1] = [from[index], from[index + 1], to[index], to[index + 1]]
  return y0 + ((value - x0) * (y1 - y0)) / (x1 - x0)
}

function classOf({ scale, value }: Measure): IntensityClass {
  const classes = CLASSES[scale]
  return classes.findLast(({ from }) => value >= from) ?? (classes[0] as IntensityClass)
}

function wholeClass(name: string, middle: number): IntensityClass {
  return { name, from: middle - 0.5, middle }
}
