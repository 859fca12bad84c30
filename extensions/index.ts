/**
 * The built-in sources. Each is a function from options to a source.
 * @module
 */
export { emsc } from './emsc/index.ts'
export { fdsn } from './fdsn/index.ts'
export { reports } from './reports/index.ts'
export { usgs } from './usgs/index.ts'
