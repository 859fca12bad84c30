import type { HeldReport } from '../../../machines/report.ts'
import { highestSeverity } from '../../../machines/summary.ts'
import { isOver } from '../live/selection.ts'

/** The steps of severity that have a colour of their own, each with its lowest value. */
export const TONES = { slight: 0, mild: 0.5, moderate: 0.75, heavy: 1, disastrous: 1.25 }

export type Step = keyof typeof TONES

/** What is lifted, cancelled or invalidated has lost its colour. */
export type Tone = Step | 'over'

export const STEPS = Object.keys(TONES) as Step[]

export function stepOf(severity = 0): Step {
  return STEPS.findLast((step) => severity >= TONES[step]) ?? 'slight'
}

export function toneOf(report: HeldReport): Tone {
  return isOver(report) ? 'over' : stepOf(highestSeverity(report.properties))
}
