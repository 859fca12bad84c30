/** Compares how grave two things are. */
import { LEVELS } from '../area.ts'
import type { Level } from '../report.ts'

export interface Grade {
  level?: Level | undefined
  severity?: number | undefined
}

const SEVERITY_STEP = 0.25

/** Added before a comparison, so that 5.6 is 0.5 more than 5.1. */
export const ROUNDING = 1e-9

/** Whether `a` is graver than `b` in either respect. A first known value is above an unknown one. */
export function exceeds(a: Grade, b: Grade): boolean {
  return isStepAbove(a.severity, b.severity) || isLevelAbove(a.level, b.level)
}

export function isStepAbove(a: number | undefined, b: number | undefined): boolean {
  return a !== undefined && (b === undefined || stepOf(a) > stepOf(b))
}

export function isLevelAbove(a: Level | undefined, b: Level | undefined): boolean {
  return a !== undefined && (b === undefined || LEVELS.indexOf(a) > LEVELS.indexOf(b))
}

export function higherLevel(a: Level | undefined, b: Level | undefined): Level | undefined {
  return isLevelAbove(a, b) ? a : b
}

/** An unknown value meets no threshold. */
export function atLeast(value: number | undefined, threshold: number | undefined): boolean {
  return threshold === undefined || (value !== undefined && value >= threshold - ROUNDING)
}

export function stepOf(severity: number): number {
  return Math.floor(severity / SEVERITY_STEP + ROUNDING)
}
