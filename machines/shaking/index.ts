/** Shaking at a place: its intensity, its class, and when the waves arrive. */
export { shakingRadiusKm } from './estimate.ts'
export { className, classNames, classValue, reaches, shakingSeverity, valueOn } from './scales.ts'
export type { Measure } from './scales.ts'
export { hasExactTime, isAheadOfShaking, shakingAt } from './shaking-at.ts'
export { travelSeconds } from './travel-time.ts'
