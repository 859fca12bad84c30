import { z } from 'zod'
import { ClientError, messageOf } from '../../actors/errors.ts'
import { validate } from '../../extensions/sdk/validate.ts'

const limit = z.union([z.number().positive(), z.literal(false)])

export const apiSchema = z
  .strictObject({
    token: z.string(),
    public: z.boolean(),
    localControl: z.boolean(),
    allowedHosts: z.array(z.string()),
    allowedOrigins: z.array(
      z.string().regex(/^https?:\/\/[^/]+$/, 'must be like https://example.org'),
    ),
    basePath: z.string().regex(/^(\/[\w.~-]+)*$/, 'must be like /hazards'),
    deadlines: z.record(
      z.string(),
      z.union([
        limit,
        z.strictObject({
          timeoutMs: limit,
          graceMs: z.number().min(0).optional(),
          status: z.int().min(400).max(599).optional(),
          respond: z.custom<() => Response>((value) => typeof value === 'function').optional(),
        }),
      ]),
    ),
  })
  .partial()

export const serveSchema = apiSchema.extend({
  port: z.int().min(0).max(65_535).optional(),
  host: z.string().min(1).optional(),
})

export function checkServerOptions(schema: z.ZodType, options: unknown): void {
  try {
    validate(schema, options)
  } catch (error) {
    throw new ClientError(`bad server options: ${messageOf(error)}`)
  }
}
