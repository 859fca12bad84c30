import { z } from 'zod'

const duration = z.number().int().positive()

/** The options that every source has, besides its extension's own. */
export const sourceSettings = z.object({
  id: z
    .string()
    .regex(/^[\w.:@-]{1,100}$/, 'use up to 100 letters, digits and the signs _ . : @ -')
    .optional()
    .describe("the source's name in reports and logs"),
  deadline: z
    .union([z.string(), duration, z.literal(false)])
    .optional()
    .describe("the time limit of each request: a policy's name, milliseconds, or false for none"),
  heartbeatTimeoutMs: z
    .union([duration, z.literal(false)])
    .optional()
    .describe('how late a sign of life may be, or false to wait for ever'),
  backoff: z
    .strictObject({ initialMs: duration, maxMs: duration, stableMs: duration })
    .partial()
    .optional()
    .describe('the wait between failed attempts, as initialMs, maxMs and stableMs'),
})

const transportOptions = {
  url: z.string().optional().describe("the feed's URL"),
  mirrors: z.array(z.string()).optional().describe('URLs to try when that one fails'),
  headers: z.record(z.string(), z.string()).optional().describe('extra request headers'),
  maxBytes: z
    .number()
    .int()
    .positive()
    .optional()
    .describe('the size of the largest message, in bytes'),
  allowedHosts: z.array(z.string()).optional().describe('other hosts that links may lead to'),
}

/** The user's options of a polled source. Spread them into your schema, and on into `httpPull`. */
export const pullOptions = {
  ...transportOptions,
  defaultPeriodMs: duration
    .optional()
    .describe('the polling interval when the feed sends no max-age'),
  minimumPeriodMs: duration.optional().describe('the shortest polling interval'),
  forceDefaultPeriod: z.boolean().optional().describe("ignore the feed's max-age"),
}

/** The user's options of a pushed source. Spread them into your schema, and on into `webSocket`. */
export const socketOptions = {
  ...transportOptions,
  pingIntervalMs: duration.optional().describe('how often the connection is tested with a ping'),
}
