/** From the names that users write to sources. */
import { resolve } from 'node:path'
import { ClientError, messageOf } from '../../actors/errors.ts'
import { createRedactor } from '../../actors/secrets.ts'
import * as extensions from '../../extensions/index.ts'
import type { Source, SourceFactory } from '../../extensions/sdk/extension.ts'
import { suggest } from '../../extensions/sdk/spelling.ts'
import { loadExtension } from '../runtime/load-extension.ts'
import type { Config } from './config.ts'

export const builtIn = new Map(Object.entries(extensions)) as unknown as ReadonlyMap<
  string,
  SourceFactory
>

/** The public feeds that need no key, and whose terms allow it. */
export const DEFAULT_SOURCES = ['usgs', 'emsc', 'jma', 'geonet', 'bmkg', 'cap:ntwc', 'cap:ptwc']

/** Splits `SOURCE=REST` at the first sign, since a URL may have more. */
export function splitAssignment(text: string): [use: string, rest?: string] {
  const sign = text.indexOf('=')
  return sign < 0 ? [text] : [text.slice(0, sign), text.slice(sign + 1)]
}

/** @param use A built-in source, a package or a path, and then perhaps `:PRESET`. */
export async function factoryFor(
  use: string,
  folder: string,
): Promise<{ factory: SourceFactory; preset?: string }> {
  if (use.includes('://')) throw new ClientError('name the source before its URL, as in usgs=URL')
  const [, name = use, preset] = /^(.{2,}):([\w-]+)$/.exec(use) ?? []
  try {
    return { factory: builtIn.get(name) ?? (await loadExtension(name, folder)), preset }
  } catch (error) {
    if (/\.ya?ml$/i.test(use)) throw new ClientError(`to use a config file, write --config ${use}`)
    if (!messageOf(error).includes(`Cannot find package '${name}'`)) throw error
    throw new ClientError(
      `no source or installed package is named "${name}"${suggest(name, [...builtIn.keys()])}`,
    )
  }
}

export async function makeSource(
  use: string,
  options: Record<string, unknown>,
  folder: string,
): Promise<Source> {
  const { factory, preset } = await factoryFor(use, folder)
  const { url } = options
  const isPath = factory === builtIn.get('reports') && typeof url === 'string' && !URL.canParse(url)
  return factory({
    ...(preset && { preset }),
    ...options,
    ...(isPath && { url: resolve(folder, url) }),
  })
}

export async function configuredSources({
  sources = [],
  folder,
  file,
  secrets,
}: Config): Promise<Source[]> {
  const made: Source[] = []
  for (const [index, { use, ...options }] of sources.entries()) {
    try {
      made.push(await makeSource(use, options, folder))
    } catch (error) {
      throw new ClientError(
        `${file}: sources[${index}]: ${createRedactor(secrets)(messageOf(error))}`,
      )
    }
  }
  return made
}

/** The config's sources and those named. Naming one that the config has only changes its URL. */
export async function sourcesToRun(names: string[], config: Config): Promise<Source[]> {
  const configured = await configuredSources(config)
  const named: Source[] = []
  for (const text of names.length > 0 || config.sources ? names : DEFAULT_SOURCES) {
    const [use, url] = splitAssignment(text)
    if (url === '') throw new ClientError(`give a URL after "${use}="`)
    const index = configured.findIndex(({ id }) => id === use)
    const [known] = index < 0 ? [] : configured.splice(index, 1)
    const source = known
      ? movedTo(known, url)
      : await makeSource(use, url ? { url } : {}, process.cwd())
    let { id } = source
    for (let copy = 2; [...configured, ...named].some((other) => other.id === id); copy++) {
      id = `${source.id}-${copy}`
    }
    named.push({ ...source, id })
  }
  return [...configured, ...named]
}

function movedTo(source: Source, url: string | undefined): Source {
  return url ? { ...source, options: { ...source.options, url, mirrors: undefined } } : source
}

/** A rule with a mistyped source would never fire. In a cluster, another node may have the source. */
export function doubtsOnRules(
  { notify = [], cluster }: Config,
  sources: readonly Source[],
): string[] {
  const ids = sources.map(({ id }) => id)
  return (cluster ? [] : notify).flatMap(({ when }, index) =>
    [when?.source ?? []]
      .flat()
      .filter((id) => !ids.includes(id))
      .map((id) => `notify[${index}]: no source has the id "${id}"${suggest(id, ids)}`),
  )
}
