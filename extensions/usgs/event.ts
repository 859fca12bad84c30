import { z } from '../sdk/index.ts'

const properties = z.object({
  time: z.number(),
  // Old quakes have small times, but none was last updated before 1973.
  updated: z.number().min(1e11, 'must be in milliseconds since 1970'),
  mag: z.number().nullish(),
  magType: z.string().nullish(),
  place: z.string().nullish(),
  type: z.string().nullish(),
  status: z.string().nullish(),
  ids: z.string().nullish(),
  url: z.string().nullish(),
  mmi: z.number().nullish(),
  cdi: z.number().nullish(),
  alert: z.string().nullish(),
})

export const feature = z.object({
  id: z.string().min(1),
  properties,
  geometry: z.object({ coordinates: z.array(z.number().nullable()) }).nullish(),
})

/** A GeoJSON feature, cut down to the fields that are used. */
export type UsgsEvent = z.output<typeof feature>
