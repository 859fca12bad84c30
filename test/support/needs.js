import { existsSync } from 'node:fs'
import { delimiter, join } from 'node:path'
import { describe } from 'vitest'

/** A suite that needs something from outside. Without it the suite skips, except in `.ci/run`. */
export function describeWith(what, present) {
  if (!present && process.env.TREMORLINE_NO_SKIP) throw new Error(`${what} is missing`)
  return (name, suite) =>
    describe.skipIf(!present)(`${name} (needs ${what})`, () => {
      suite()
    })
}

export function findProgram(...names) {
  const folders = [...(process.env.PATH ?? '').split(delimiter), '/usr/sbin']
  return names.flatMap((name) => folders.map((folder) => join(folder, name))).find(existsSync)
}
