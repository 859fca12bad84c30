import { readdirSync } from 'node:fs'
import { join } from 'node:path'
import { fileURLToPath } from 'node:url'

export const root = fileURLToPath(new URL('../..', import.meta.url))

/** The parts of `src/` whose tests are not in a folder of the same name. */
const TESTED_IN = {
  demo: 'cli',
  index: 'runtime',
  package: 'runtime',
  query: 'runtime',
  store: 'sqlite',
  wording: 'notify',
}

/**
 * The test files for a source file, such as `extensions/usgs/decode.ts`: those in its part's folder
 * that are named after it or after a folder above it, or else the whole folder.
 */
export function nearestTests(source) {
  const [part, ...names] = source.replace(/^src\/|\.\w+$/g, '').split('/')
  const folder = join(root, 'test', TESTED_IN[part] ?? part)
  const tests = readdirSync(folder, { recursive: true }).filter((name) => name.endsWith('.test.js'))
  // In another part's folder, the part's own name tells its tests from the rest.
  const named = (part in TESTED_IN ? [part, ...names] : names)
    .map((name) => tests.filter((test) => test.startsWith(name)))
    .findLast((found) => found.length > 0)
  return (named ?? tests).map((test) => join(folder, test))
}
