import { readdirSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { root } from '../support/cli.js'

export const read = (path) => readFileSync(join(root, path), 'utf8')

export const pages = [
  'README.md',
  ...readdirSync(join(root, 'docs'))
    .filter((name) => name.endsWith('.md'))
    .map((name) => `docs/${name}`),
]

/** The fenced blocks of a language, but for those that show a file. */
export function blocksOf(language) {
  const fence = new RegExp(`(?<!-->\\n\\n)\`\`\`${language}\\n([^]*?)\`\`\``, 'g')
  return pages.flatMap((page) =>
    Array.from(read(page).matchAll(fence), ([, code], index) => [
      `${page}, no. ${index + 1}`,
      code,
    ]),
  )
}
