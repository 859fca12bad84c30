import { existsSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { describe, expect, it } from 'vitest'
import { root, tremorline } from '../support/cli.js'
import { pages, read } from './pages.js'

/** A block that follows `<!-- file: PATH -->` or `<!-- machine: NAME -->`. */
const SHOWN = /(<!-- (file|machine): (\S+) -->\n\n```\w+\n)[^]*?```/g

const diagramOf = async (name) =>
  (await tremorline(['machines', name, '--format', 'mermaid'])).stdout

const anchorsOf = (page) =>
  Array.from(read(page).matchAll(/^#+ (.*)/gm), ([, heading]) =>
    heading
      .toLowerCase()
      .replace(/[^\w -]/g, '')
      .replaceAll(' ', '-'),
  )

describe.each(pages)('%s', (page) => {
  it('shows files and diagrams as they are now', async () => {
    let text = read(page)
    for (const [block, opening, kind, name] of read(page).matchAll(SHOWN)) {
      const content = kind === 'file' ? read(name) : await diagramOf(name)
      text = text.replace(block, () => `${opening}${content}\`\`\``)
    }
    await expect(text).toMatchFileSnapshot(join(root, page))
  })

  it('links only to pages and headings that exist', () => {
    const broken = [...read(page).matchAll(/\]\((?!https?:)([^)#]*)#?([^)]*)\)/g)].filter(
      ([, path, anchor]) => {
        const target = path ? join(dirname(page), path) : page
        return !existsSync(join(root, target)) || (anchor && !anchorsOf(target).includes(anchor))
      },
    )
    expect(broken.map(([link]) => link)).toEqual([])
  })
})

it('lists every page in the README', () => {
  expect(pages.slice(1).filter((page) => !read('README.md').includes(`(${page})`))).toEqual([])
})
