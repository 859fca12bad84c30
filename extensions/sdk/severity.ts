/**
 * Places a value on the common scale: 0 instruments only, 0.5 light, 0.75 moderate, 1 heavy,
 * 1.25 disastrous. `undefined` means no judgement.
 *
 * | `scale` | `value` |
 * | --- | --- |
 * | `magnitude`, `mmi`, `china` | a number |
 * | `jma`, `cwa` | `0` to `4`, `5-`, `5+`, `6-`, `6+`, `7` |
 * | `tsunami` | `none`, `information`, `forecast`, `watch`, `advisory`, `warning`, `major` |
 * | `volcano-jma` | the alert level, 1 to 5 |
 * | `volcano-geonet` | the alert level, 0 to 5 |
 * | `cap` | `Minor`, `Moderate`, `Severe`, `Extreme` |
 */
export type SeverityScheme = (scale: string, value: string | number) => number | undefined

export const MAX_SEVERITY = 1.25

/** The lowest values that rate 0.25, 0.5, 0.75, 1 and 1.25. */
const THRESHOLDS = new Map([
  ['magnitude', [2.5, 4, 5.5, 6.5, 8]],
  ['mmi', [1.5, 3.5, 5.5, 7.5, 9.5]],
  ['china', [1.5, 3.5, 5.5, 7.5, 9.5]],
  ['volcano-jma', [1, 2, 3, 4, 5]],
  ['volcano-geonet', [1, 2, 3, 4, 5]],
])

/** Taiwan's scale is its own, but since 2020 it has the same steps as Japan's. */
const SHINDO = {
  0: 0,
  1: 0.25,
  2: 0.25,
  3: 0.5,
  4: 0.5,
  '5-': 0.75,
  '5+': 0.75,
  '6-': 1,
  '6+': 1,
  7: 1.25,
}
const TSUNAMI = {
  none: 0,
  information: 0.25,
  forecast: 0.25,
  watch: 0.5,
  advisory: 0.75,
  warning: 1,
  major: 1.25,
}
const CAP = { minor: 0.5, moderate: 0.75, severe: 1, extreme: 1.25 }

const GRADES = new Map(
  Object.entries({ jma: SHINDO, cwa: SHINDO, tsunami: TSUNAMI, cap: CAP }).map(
    ([scale, grades]) => [scale, new Map(Object.entries(grades))],
  ),
)

/** The default scheme, in steps of 0.25. */
export const defaultSeverity: SeverityScheme = (scale, value) => {
  const thresholds = THRESHOLDS.get(scale)
  if (!thresholds) return GRADES.get(scale)?.get(String(value).toLowerCase())
  if (typeof value !== 'number' || Number.isNaN(value)) return undefined
  return (thresholds.findLastIndex((lowest) => value >= lowest) + 1) / 4
}
