/** Named places, the areas that they lie in, and what holds there. */
export { impactAt } from './impact.ts'
export type { Impact, ImpactQuery, PlaceShaking, PlaceWarning } from './impact.ts'
export { outlinesSchema, placeSchema, placesSchema } from './options.ts'
export type { OutlinesOptions, PlaceOptions } from './options.ts'
export { isRemote } from './outline-source.ts'
export { Places, UnknownAreaError } from './places.ts'
export type { Outline } from './read-outlines.ts'
