import { z } from 'zod'
import { ClientError, messageOf } from '../../actors/errors.ts'
import { validate } from '../../extensions/sdk/validate.ts'
import { isLoopback } from './access.ts'

/** Where `serve` listens unless it is told otherwise. */
export const DEFAULT_HOST = '127.0.0.1'

const limit = z.union([z.number().positive(), z.literal(false)])

const apiSchema = z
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

/** Throws what `createApi` would for these options. */
export function checkApiOptions(options: unknown): void {
  checked(apiSchema, options)
}

/** Throws what `serve` would for these options, before it tries to listen. */
export function checkServeOptions(options: unknown): void {
  const { host = DEFAULT_HOST, token, public: isPublic } = checked(serveSchema, options)
  if (!isLoopback(host) && token === undefined && !isPublic) {
    throw new ClientError(
      `to listen on ${host}, give the server a token, or set public: true to let anyone read`,
    )
  }
}

function checked<Schema extends z.ZodType<{ token?: string | undefined }>>(
  schema: Schema,
  options: unknown,
): z.output<Schema> {
  let valid: z.output<Schema>
  try {
    valid = validate(schema, options)
  } catch (error) {
    throw new ClientError(`bad server options: ${messageOf(error)}`)
  }
  // This is not left to the schema, whose message could quote the token.
  if (valid.token !== undefined && !/^[\x21-\x7e]{16,}$/.test(valid.token)) {
    throw new ClientError("the server's token must be 16 or more letters, digits or signs")
  }
  return valid
}
