/** What a query may ask. A mistyped filter is refused, since it would else pass for "no alerts". */
import { z } from 'zod'
import { refuseUnless } from '../../extensions/sdk/validate.ts'
import { localeSchema } from './locale.ts'

const time = z.union([z.iso.datetime({ offset: true }), z.iso.date()], {
  error: 'must be a date, or a time with a zone, like 2024-01-01T07:10:00Z',
})
const longitude = z.number().min(-180).max(180)
const latitude = z.number().min(-90).max(90)

const common = {
  hazard: z.array(z.string()).describe('Any of these hazards'),
  source: z.array(z.string()).describe('Any of these source ids'),
  status: z.array(z.enum(['actual', 'drill', 'test'])).describe('Any of these; by default all'),
  minMagnitude: z.number(),
  minSeverity: z.number().describe('From 0 to 1.25'),
  since: time.describe('From this time of the happening on'),
  until: time.describe('Before this time'),
  bbox: z
    .tuple([longitude, latitude, longitude, latitude])
    .refine(([, south, , north]) => south <= north, 'south must not be above north')
    .describe('West, south, east, north. A west greater than east crosses the date line'),
  cursor: z.string().describe('The `next` of the page before'),
  locale: localeSchema.describe('The language of the texts'),
}

export const groupQuerySchema = z
  .strictObject({ ...common, ongoing: z.boolean(), limit: z.int().min(1) })
  .partial()

export const historyQuerySchema = z
  .strictObject({
    ...common,
    group: z.string().describe('The id or an alias of a group that has left memory'),
    limit: z.int().min(1).max(1_000),
  })
  .partial()

export function checkQuery<Schema extends z.ZodType>(
  schema: Schema,
  query: unknown,
): z.output<Schema> {
  return refuseUnless(schema, query, 'bad query')
}
