/** A recording is JSON Lines: a header for each run, then what its sources received, in order. */
import { z } from 'zod'
import { placeSchema, placesSchema } from '../places/options.ts'

export const RECORDING_VERSION = 1

const at = z.iso.datetime({ offset: true })
const history = z.boolean().optional()

export const headerSchema = z.object({
  tremorline: z.literal('recording'),
  version: z.int(),
  at,
  /** Each with the options that its decoder and generator may need. */
  sources: z.array(
    z.object({ id: z.string(), use: z.string(), options: z.record(z.string(), z.unknown()) }),
  ),
  /** The notification rules, without their outputs. */
  rules: z.array(z.looseObject({ name: z.string() })),
  /** The places that the rules may name. */
  places: placesSchema.optional(),
  timeZone: placeSchema.shape.timeZone,
})

/** Has `text` or `base64` for a message, or `event` for what a worker emitted without a decoder. */
export const entrySchema = z
  .object({
    at,
    source: z.string(),
    name: z.string().optional(),
    listing: z.string().optional(),
    history,
    /** Set on the messages of one poll, which count as one for notifications. */
    held: z.enum(['first', 'next']).optional(),
    text: z.string().optional(),
    base64: z.base64().optional(),
    event: z.unknown().optional(),
  })
  .refine(({ text, base64, event }) => (text ?? base64 ?? event) !== undefined, 'it has no message')

export type Header = z.output<typeof headerSchema>
export type RecordedMessage = z.output<typeof entrySchema>

/** Whether a file that begins with this text is a recording. */
export function isRecording(head: string): boolean {
  return /^\s*\{[^\r\n]*"tremorline"\s*:\s*"recording"/.test(head)
}
