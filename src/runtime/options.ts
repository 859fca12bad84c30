import { z } from 'zod'
import { refuseUnless } from '../../extensions/sdk/validate.ts'
import { homeAssistantSchema } from '../outputs/home-assistant/options.ts'
import { outlinesSchema, placeSchema, placesSchema } from '../places/index.ts'
import { localeSchema } from '../query/locale.ts'
import type { RuntimeOptions } from './runtime.ts'

const given = z.unknown().optional()
const duration = z.number().positive()

/** The options that are plain data, and so can stand in a config file too. */
export const plainOptions = {
  locale: localeSchema.optional(),
  timeZone: placeSchema.shape.timeZone,
  deadlines: z
    .record(z.string(), z.union([duration, z.literal(false)], 'must be milliseconds, or false'))
    .optional(),
  restarts: z
    .strictObject({ max: z.int().min(0), windowMs: duration, delayMs: z.number().min(0) })
    .partial()
    .optional(),
  retentionMs: z
    .union([duration, z.literal(Infinity)], 'must be a number of milliseconds')
    .optional(),
  places: placesSchema.optional(),
  outlines: outlinesSchema.optional(),
  homeAssistant: homeAssistantSchema.optional(),
}

const objectWith = (member: string, advice: string): z.ZodType =>
  z.custom((value) => typeof value === 'object' && value !== null && member in value, advice)

const source = objectWith('extension', 'must be a source: call the extension, as in usgs()')

const schema = z.strictObject({
  ...plainOptions,
  // `Places` checks these two itself.
  places: given,
  outlines: given,
  sources: z.array(source).optional(),
  association: z.object({ windowMs: duration, cost: z.function() }).optional(),
  secrets: z.array(z.string()).optional(),
  keepEvents: z.boolean().optional(),
  messages: given,
  severity: given,
  nameLocation: given,
  signal: given,
  clock: given,
  random: given,
  logger: given,
  inspect: given,
  reportError: given,
  store: objectWith('commit', 'must be a store, as from sqliteStore(folder)').optional(),
  notify: given,
  cluster: objectWith('join', 'must be a cluster, as from natsCluster(options)').optional(),
} satisfies Record<keyof RuntimeOptions, z.ZodType>)

export function checkOptions(options: RuntimeOptions): void {
  refuseUnless(schema, options, 'bad options')
}
