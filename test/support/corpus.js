import { existsSync, readdirSync, readFileSync, statSync } from 'node:fs'
import { join, relative } from 'node:path'
import { fileURLToPath } from 'node:url'
import { describeWith } from './needs.js'
import { replay } from './replay.js'

/** Captured messages of the real feeds. They are other people's data, and so live outside the project. */
export const corpus =
  process.env.TREMORLINE_CORPUS ?? fileURLToPath(new URL('../../../shared/corpus', import.meta.url))

/** Read the corpus only inside tests and hooks: a suite's body runs even when it is skipped. */
export const describeCorpus = describeWith('the corpus', existsSync(corpus))

export const readCorpus = (path) => readFileSync(join(corpus, path))

/** The message files at or under a path, in order. */
export function corpusFiles(path) {
  const full = join(corpus, path)
  if (statSync(full).isFile()) return [path]
  return readdirSync(full, { recursive: true })
    .map((name) => join(full, name))
    .filter((file) => statSync(file).isFile() && !file.endsWith('.md'))
    .map((file) => relative(corpus, file))
    .sort()
}

/** Replays pairs of a source and a corpus file or folder. */
export function replayCorpus(pairs, options) {
  return replay(
    pairs.flatMap(([source, path]) =>
      corpusFiles(path).map((file) => [source, readCorpus(file), file]),
    ),
    options,
  )
}
