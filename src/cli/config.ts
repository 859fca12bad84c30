import { createReadStream, existsSync } from 'node:fs'
import { dirname, resolve } from 'node:path'
import { z } from 'zod'
import { ClientError } from '../../actors/errors.ts'
import { createRedactor } from '../../actors/secrets.ts'
import { readText } from '../../extensions/sdk/text.ts'
import { validate } from '../../extensions/sdk/validate.ts'
import { clusterSchema, withPathsFrom } from '../cluster/options.ts'
import { ruleSchema } from '../notify/rule.ts'
import { plainOptions } from '../runtime/options.ts'
import { serveSchema } from '../server/options.ts'
import { withDurationsInMs } from './durations.ts'
import { interpolate } from './environment.ts'
import { fileFault, readUpTo } from './files.ts'

export const DEFAULT_FILE = 'tremorline.yaml'
const MAX_BYTES = 4 * 1024 * 1024
const MAX_FLOW_DEPTH = 64

const source = z.preprocess(
  (entry) => (typeof entry === 'string' ? { use: entry } : entry),
  z.looseObject({ use: z.string().min(1) }),
)

export const configSchema = z
  .strictObject({
    ...plainOptions,
    data: z.string().min(1),
    historyMs: z.number().positive(),
    record: z.preprocess(
      (entry) => (typeof entry === 'string' ? { path: entry } : entry),
      z.strictObject({
        path: z.string().min(1),
        maxBytes: z.int().positive().optional(),
        keep: z.int().positive().optional(),
      }),
    ),
    logLevel: z.enum(['debug', 'info', 'warn', 'error', 'silent']),
    server: serveSchema,
    sources: z.array(source),
    notify: z.array(ruleSchema),
    cluster: clusterSchema,
  })
  .partial()

/** A config file's settings. */
export interface Config extends z.output<typeof configSchema> {
  /** Absent when there is no file. */
  file?: string
  /** The file has no settings at all. */
  isEmpty?: boolean
  /** What relative paths and package names in it are resolved from. */
  folder: string
  /** What came from the environment and may be a key. */
  secrets: string[]
}

/** `tremorline.yaml`, if the working directory has one. */
export function defaultConfigFile(): string | undefined {
  return existsSync(DEFAULT_FILE) ? DEFAULT_FILE : undefined
}

/** For the commands that can do nothing without a config file. */
export function requiredConfigFile(given: string | undefined): string {
  const file = given ?? defaultConfigFile()
  if (file !== undefined) return file
  throw new ClientError(
    `there is no ${DEFAULT_FILE} here; give --config, or write one with "tremorline init"`,
  )
}

export async function readConfig(file: string | undefined, env = process.env): Promise<Config> {
  const secrets: string[] = []
  if (file === undefined) return { folder: process.cwd(), secrets }
  try {
    const written = await parseYaml(readText(await readUpTo(createReadStream(file), MAX_BYTES)))
    const filled = interpolate(withoutEmptyKeys(written), env, secrets)
    const settings = validate(configSchema, withDurationsInMs(filled))
    const folder = dirname(resolve(file))
    const data = settings.data === undefined ? undefined : resolve(folder, settings.data)
    const cluster = settings.cluster && withPathsFrom(folder, settings.cluster)
    const outlines = settings.outlines?.map(({ scheme, url }) => ({
      scheme,
      url: /^(https?|file):/i.test(url) ? url : resolve(folder, url),
    }))
    const record = settings.record && {
      ...settings.record,
      path: resolve(folder, settings.record.path),
    }
    const isEmpty = written === null
    return { ...settings, data, cluster, outlines, record, isEmpty, file, folder, secrets }
  } catch (error) {
    throw new ClientError(`${file}: ${createRedactor(secrets)(fileFault(error))}`)
  }
}

/** The parser's own messages quote the line, which may have a key in it. */
async function parseYaml(saved: string): Promise<unknown> {
  // Many commands have no config, and need not wait for this.
  const { LineCounter, parseDocument } = await import('yaml')
  const text = saved.replace(/\r\n?/g, '\n')
  if (new RegExp(`(?:[[{]\\s*|- +){${MAX_FLOW_DEPTH}}`).test(text)) {
    throw new Error(`it is nested deeper than the limit of ${MAX_FLOW_DEPTH} levels`)
  }
  const lineCounter = new LineCounter()
  const options = { lineCounter, prettyErrors: false, merge: true, logLevel: 'error' } as const
  const document = parseDocument(text, options)
  const [error] = document.errors
  if (!error) return document.toJS()
  const { line, col } = lineCounter.linePos(error.pos[0])
  const hint = hintFor(text, error.pos[0])
  throw new Error(`line ${line}, column ${col}: ${error.message.replace(/: ".*/s, '')}${hint}`)
}

/** Two causes that the parser's messages do not name, and that are hard to see. */
function hintFor(text: string, position: number): string {
  if (text[position - 1] === '$') return '; inside { } or [ ], put "${NAME}" in quotes'
  const line = text.split('\n').findIndex((each) => /(^ *|[:-])[\u00a0\u3000]/.test(each)) + 1
  return line > 0 ? `; line ${line} has a no-break or full-width space, so use a plain one` : ''
}

/** A key whose lines have all been commented out counts as left out, but for `sources`. */
function withoutEmptyKeys(settings: unknown): unknown {
  if (settings === null) return {}
  if (typeof settings !== 'object' || Array.isArray(settings)) {
    throw new Error('it must be a map of settings, like "sources: [usgs]"')
  }
  const entries = Object.entries(settings).map(([key, value]: [string, unknown]) => [
    key,
    value ?? (key === 'sources' ? [] : undefined),
  ])
  return Object.fromEntries(entries)
}
