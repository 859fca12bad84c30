import { existsSync, readFileSync } from 'node:fs'
import { isAbsolute, join, resolve } from 'node:path'
import { pathToFileURL } from 'node:url'
import { ClientError, messageOf } from '../../actors/errors.ts'
import {
  defineExtension,
  type Extension,
  type SourceFactory,
} from '../../extensions/sdk/extension.ts'
import { readJson } from '../../extensions/sdk/json.ts'

/**
 * Imports an outside extension: the module's default export, or else its only extension.
 *
 * @param specifier A package name, or a path that is absolute or starts with a dot.
 * @param from The folder that names and paths are resolved from. Default: the working directory.
 */
export async function loadExtension(
  specifier: string,
  from = process.cwd(),
): Promise<SourceFactory> {
  let exports: Record<string, unknown>
  try {
    exports = (await import(await locate(specifier, resolve(from)))) as Record<string, unknown>
  } catch (error) {
    const [cause] = messageOf(error).split('\n')
    throw new ClientError(`cannot load the extension "${specifier}": ${cause}${adviceOn(error)}`)
  }
  const found = [exports.default, ...Object.values(exports)]
    .map(extensionIn)
    .filter((each) => !!each)
  if (!found[0] || (!extensionIn(exports.default) && found.length > 1)) {
    throw new ClientError(`"${specifier}" must export one extension, best as its default export`)
  }
  return defineExtension(found[0])
}

function adviceOn(error: unknown): string {
  // Node tells where a syntax error is only when it ends the process.
  if (error instanceof SyntaxError) return '; run the file with node to see where'
  const { code } = Object(error) as { code?: unknown }
  return code === 'ERR_UNKNOWN_FILE_EXTENSION' ? '; compile it to JavaScript first' : ''
}

/** Resolves as an `import` in that folder would. A folder stands for the package in it. */
async function locate(specifier: string, from: string): Promise<string> {
  const { resolve: resolveImport } = await import('import-meta-resolve')
  const parent = pathToFileURL(join(from, 'module.js')).href
  if (!specifier.startsWith('.') && !isAbsolute(specifier)) return resolveImport(specifier, parent)
  const path = resolve(from, specifier)
  const manifest = join(path, 'package.json')
  if (!existsSync(manifest)) return pathToFileURL(path).href
  const {
    name,
    exports,
    main = 'index.js',
  } = readJson(readFileSync(manifest)) as Record<string, string | undefined>
  return exports && name
    ? resolveImport(name, pathToFileURL(manifest).href)
    : pathToFileURL(join(path, main)).href
}

function extensionIn(value: unknown): Extension | undefined {
  const candidate = (value as Partial<SourceFactory> | null | undefined)?.extension ?? value
  return typeof candidate === 'object' && candidate !== null && 'generate' in candidate
    ? (candidate as Extension)
    : undefined
}
