/**
 * The built-in sources. Each is a function from options to a source.
 * @module
 */
export { bmkg } from './bmkg/index.ts'
export { cap } from './cap/index.ts'
export { cwa } from './cwa/index.ts'
export { dmdata } from './dmdata/index.ts'
export { emsc } from './emsc/index.ts'
export { fdsn } from './fdsn/index.ts'
export { geonet } from './geonet/index.ts'
export { jma } from './jma/index.ts'
export { nws } from './nws/index.ts'
export { p2pquake } from './p2pquake/index.ts'
export { reports } from './reports/index.ts'
export { usgs } from './usgs/index.ts'
export { wolfx } from './wolfx/index.ts'
