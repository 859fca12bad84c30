import { severityOf, WARNING_SEVERITY, type Coverage } from '../../../machines/area.ts'
import type { HeldReport, Intensity } from '../../../machines/report.ts'
import { className, valueOn, type Measure } from '../../../machines/shaking/scales.ts'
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

/** An ongoing warning that has not been graded may be grave, so it does not look slight. */
export function areaStepOf({ severity, state }: Pick<Coverage, 'severity' | 'state'>): Step {
  return stepOf(severity ?? (state === 'ongoing' ? WARNING_SEVERITY : 0))
}

export function toneOf(report: HeldReport): Tone {
  return isOver(report) ? 'over' : areaStepOf({ severity: severityOf(report), state: report.state })
}

/** The colours of intensity are named after JMA's classes, whose readers know them by heart. */
export const SHADES = ['1', '2', '3', '4', '5l', '5u', '6l', '6u', '7'] as const

export type Shade = (typeof SHADES)[number]

type Strength = Pick<Intensity, 'scale' | 'value'>

export function shadeOf(intensity: Strength): Shade {
  const name = className({ scale: 'jma', value: valueOn('jma', measureOf(intensity)) })
  return SHADES.find((shade) => shade === name.replace('-', 'l').replace('+', 'u')) ?? '1'
}

/** The class alone, such as `5-`, where the agency may write a range. */
export function shortClassOf(intensity: Strength): string {
  return className(measureOf(intensity))
}

function measureOf({ scale, value }: Strength): Measure {
  return { scale: scale === 'china' ? 'mmi' : scale, value }
}
