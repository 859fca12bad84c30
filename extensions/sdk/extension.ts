import { z } from 'zod'
import { secretsIn } from '../../actors/secrets.ts'
import type { Decoded, Worker } from '../../actors/worker.ts'
import type { KeyType } from '../../machines/key-type.ts'
import type { Report } from '../../machines/report.ts'
import type { GeneratorContext } from './context.ts'
import type { Messages } from './locale.ts'
import { sourceSettings } from './options.ts'
import { refuseUnless } from './validate.ts'

/** How to listen to one kind of feed. */
export interface Extension<Options extends z.ZodObject = z.ZodObject, Event = unknown> {
  id: string
  /** One line on what the feed gives, and on its terms if they are strict. */
  description?: string
  /** A Zod object. Keys that it does not have are errors. */
  options?: Options
  /** By locale. `name` is the extension's name for people; other keys are yours. */
  messages?: Messages
  /** The locale of last resort. Default: the first in `messages`, else `en`. */
  defaultLocale?: string
  /** The rules of unit key types, by type. Types are shared among all of a runtime's sources. */
  keyTypes?: Readonly<Record<string, KeyType>>
  /** The schemes of the codes in its reports' areas, so that a place's own codes can be found. */
  areaSchemes?(options: z.output<Options>): AreaScheme[]
  /** Values to keep out of logs, errors and recordings. */
  secrets?(options: z.output<Options>): (string | undefined)[]
  /** Called once for each source. Throw a `ClientError` if the options are not enough to listen. */
  worker(options: z.output<Options>): Worker
  /**
   * Turns bytes into events, which are plain JSON. Pure. Throw if the message as a whole is bad;
   * yield an `Error` for a bad item.
   */
  decode(message: Uint8Array, info: DecodeInfo<z.output<Options>>): Iterable<Decoded<Event>>
  /** Turns an event into any number of reports. Pure. */
  generate(
    event: Event,
    context: GeneratorContext<z.output<Options>>,
  ): Report | Report[] | undefined
}

/** A scheme of area codes. Leave the URLs out when the source's own URL is overridden. */
export interface AreaScheme {
  /** The part of a code before its colon, such as `jma.coast`. */
  scheme: string
  /** The issuer's territory, as ISO 3166-1 codes such as `JP`. */
  countries: string[]
  /** The issuer does not say where its areas end. No place can be resolved, and that is no error. */
  vague?: boolean | undefined
  /** Where the issuer publishes the outlines, as GeoJSON or TopoJSON. */
  outlinesUrl?: string | undefined
  /** A service that answers for one point: its URL, and how to read whole codes from its JSON. */
  lookup?: { url(point: { lat: number; lon: number }): string; codes(answer: unknown): string[] }
}

/** What a decoder knows of a message besides its bytes. */
export interface DecodeInfo<Options = unknown> {
  /** The URL or path that it came from, where there is one. */
  name: string | undefined
  options: Options
}

/** An extension with its options. It is inert until a runtime starts it. */
export interface Source<Event = unknown> {
  readonly id: string
  readonly extension: Extension<z.ZodObject, Event>
  /** The extension's own options, validated. */
  readonly options: Record<string, unknown>
  readonly settings: z.output<typeof sourceSettings>
}

/** Makes sources of one extension. */
export interface SourceFactory<Options extends z.ZodObject = z.ZodObject, Event = unknown> {
  (options?: z.input<Options> & z.input<typeof sourceSettings>): Source<Event>
  readonly extension: Extension<Options, Event>
}

const isFunction = z.custom((value) => typeof value === 'function', 'must be a function')
const isPure = isFunction.refine(
  (value) => !(value as object).constructor.name.startsWith('Async'),
  'must not be async: what waits belongs in the worker',
)
const settingNames = Object.keys(sourceSettings.shape)
const extensionShape = z
  .strictObject({
    id: sourceSettings.shape.id.unwrap(),
    description: z.string().optional(),
    options: z
      .custom<z.ZodObject>((value) => value instanceof z.ZodObject, 'must be a Zod object')
      .refine(
        ({ shape }) => !settingNames.some((name) => name in shape),
        `every source has ${settingNames.join(', ')}; give yours other names`,
      )
      .optional(),
    messages: z.record(z.string(), z.record(z.string(), z.string())).optional(),
    defaultLocale: z.string().optional(),
    keyTypes: z
      .record(
        z.string(),
        z.strictObject({ isCoveredBy: isPure, compareRevisions: isPure }).partial(),
      )
      .optional(),
    areaSchemes: isFunction.optional(),
    secrets: isFunction.optional(),
    worker: isFunction,
    decode: isPure,
    generate: isPure,
  })
  .refine(
    ({ messages, defaultLocale }) => !messages || !defaultLocale || defaultLocale in messages,
    {
      path: ['defaultLocale'],
      error: 'must be one of the locales in messages',
    },
  )

/**
 * Checks an extension, and returns the function that makes its sources.
 *
 * @example
 * export const gauge = defineExtension({
 *   id: 'gauge',
 *   options: z.object({ url: z.string() }),
 *   worker: ({ url }) => httpPull({ url }),
 *   decode: (bytes) => readItems(reading, readJsonValues(bytes)),
 *   generate: (event) => ({ title: 'High water', authority: 'Harbour', hazard: 'flood', ... }),
 * })
 */
export function defineExtension<Options extends z.ZodObject, Event>(
  extension: Extension<Options, Event>,
): SourceFactory<Options, Event> {
  refuseUnless(extensionShape, extension, 'not an extension')
  const schema = (extension.options ?? z.object({})).safeExtend(sourceSettings.shape).strict()
  const factory = (given = {}): Source<Event> => {
    const parsed = refuseUnless(schema, given, `${extension.id}: bad options`)
    const { id, deadline, heartbeatTimeoutMs, backoff, ...options } = parsed
    const settings = { id, deadline, heartbeatTimeoutMs, backoff } as Source['settings']
    const { preset } = options as Source['options']
    return {
      id: settings.id ?? (typeof preset === 'string' ? `${extension.id}:${preset}` : extension.id),
      extension: extension as unknown as Source<Event>['extension'],
      options,
      settings,
    }
  }
  return Object.assign(factory, { extension })
}

/** What the extension declares secret, and whatever in the options looks like a key. */
export function secretsOf({ extension, options }: Source): string[] {
  const declared = extension.secrets?.(options) ?? []
  return [...declared.filter((secret) => secret !== undefined), ...secretsIn(options)]
}
