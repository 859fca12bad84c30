import { readdir, stat } from 'node:fs/promises'
import { join } from 'node:path'
import type { Readable } from 'node:stream'
import { messageOf } from '../../actors/errors.ts'

const FILE_FAULTS = new Map([
  ['ENOENT', 'there is no such file or folder'],
  ['EISDIR', 'it is a folder, and not a file'],
  ['EACCES', 'permission is denied'],
])

/** Says why a file cannot be opened, without the system's codes. The caller names the file. */
export function fileFault(error: unknown): string {
  const { code = '' } = Object(error) as { code?: string }
  return FILE_FAULTS.get(code) ?? messageOf(error)
}

/** Reads a file or a pipe, which has no size to ask for beforehand. */
export async function readUpTo(stream: Readable, maxBytes: number): Promise<Uint8Array> {
  const chunks: Buffer[] = []
  let size = 0
  for await (const chunk of stream as AsyncIterable<Buffer>) {
    size += chunk.length
    if (size > maxBytes) throw new Error(`it is over the limit of ${maxBytes} bytes`)
    chunks.push(chunk)
  }
  return Buffer.concat(chunks)
}

/** The files that people and systems leave in a folder of saved messages. */
const IGNORED = /^\.|\.md$|^(README|LICEN[CS]E|Thumbs\.db|desktop\.ini)/i

const byNumber = new Intl.Collator('en', { numeric: true })

/** The path itself, or the files under it, in the order of their names with numbers read as such. */
export async function filesAt(path: string): Promise<string[]> {
  if (!(await stat(path)).isDirectory()) return [path]
  const entries = await readdir(path, { withFileTypes: true })
  const files: string[] = []
  for (const entry of entries.sort((a, b) => byNumber.compare(a.name, b.name))) {
    if (IGNORED.test(entry.name)) continue
    const inner = join(path, entry.name)
    // A link to a folder is not followed, since it could lead in a circle.
    for (const file of entry.isDirectory() ? await filesAt(inner) : [inner]) files.push(file)
  }
  return files
}
