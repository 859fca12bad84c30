/** Finds the files that `replay SOURCE=PATH` names, and explains those that yield nothing. */
import { createReadStream } from 'node:fs'
import { pathToFileURL } from 'node:url'
import { ClientError, messageOf } from '../../../actors/errors.ts'
import { MAX_BODY_BYTES } from '../../../actors/http/request.ts'
import type { Source } from '../../../extensions/sdk/extension.ts'
import { canRead, countLinks, isBlank } from '../../recording/diagnose.ts'
import type { SavedMessage } from '../../recording/replay-messages.ts'
import {
  builtIn,
  configuredSources,
  DEFAULT_SOURCES,
  makeSource,
  splitAssignment,
} from '../catalog.ts'
import type { Config } from '../config.ts'
import { filesAt, readUpTo } from '../files.ts'

export async function savedMessages(inputs: string[], config: Config): Promise<SavedMessage[]> {
  const sources = new Map((await configuredSources(config)).map((source) => [source.id, source]))
  const messages: SavedMessage[] = []
  for (const input of inputs) {
    const [use, path] = splitAssignment(input)
    if (!path) throw new ClientError(`write SOURCE=PATH, not "${input}"`)
    const source = sources.get(use) ?? (await sourceForFile(use, path))
    sources.set(use, source)
    const names = path === '-' ? [path] : await filesAt(path).catch(() => [path])
    if (names.length === 0) {
      const read = (): Promise<never> => Promise.reject(new Error('the folder has no files'))
      messages.push({ source, name: path, read })
    }
    for (const name of names) messages.push({ source, name, read: () => readFile(name, source) })
  }
  return messages
}

/** A live feed may answer with nothing when there is no news, but an empty file is a failed save. */
async function readFile(name: string, source: Source): Promise<Uint8Array> {
  const { maxBytes = MAX_BODY_BYTES } = source.options as { maxBytes?: number }
  const bytes = await readUpTo(name === '-' ? process.stdin : createReadStream(name), maxBytes)
  if (isBlank(bytes)) throw new Error('the file is empty')
  return bytes
}

/** An extension may insist on a URL, though nothing is fetched here. */
function sourceForFile(use: string, path: string): Promise<Source> {
  return makeSource(use, {}, process.cwd()).catch((error: unknown) => {
    if (!messageOf(error).includes('url: is missing')) throw error
    return makeSource(use, { url: pathToFileURL(path).href }, process.cwd())
  })
}

/** @throws If a file that has yielded no events is in the format of another built-in source. */
export function refuseOtherFormat({ source, name }: SavedMessage, bytes: Uint8Array): void {
  const readers = [...builtIn]
    .filter(([id, factory]) => id !== source.extension.id && canRead(factory, bytes, name))
    .map(([id]) => id)
    // A relay reads its agency's files too, and the agency's own source is the one to suggest.
    .sort((a, b) => Number(DEFAULT_SOURCES.includes(b)) - Number(DEFAULT_SOURCES.includes(a)))
  if (readers.length === 0) return
  throw new ClientError(
    `this format is read by the source ${readers.join(' or ')}; write ${readers[0]}=${name}`,
  )
}

/** A note on a file that has yielded no events because it only points to them. */
export function noteOnLinks({ source, name }: SavedMessage, bytes: Uint8Array): string | undefined {
  const count = countLinks(bytes)
  if (count === 0) return undefined
  const links = count === 1 ? '1 link was' : `${count} links were`
  return `${source.id}: ${name}: this is an index, and its ${links} not followed; save the linked documents and replay those`
}
