/** Finds out why a saved file has yielded no events. */
import { createContext } from '../../extensions/sdk/context.ts'
import type { SourceFactory } from '../../extensions/sdk/extension.ts'
import { readXml } from '../../extensions/sdk/xml.ts'

/** The first items are enough to recognise a format. */
const ITEMS_TRIED = 20

/** Whether there is nothing in a file but white space and byte-order marks, in any encoding. */
export function isBlank(bytes: Uint8Array): boolean {
  return bytes.every((byte) => [0, 9, 10, 13, 32, 0xef, 0xbb, 0xbf, 0xfe, 0xff].includes(byte))
}

/** Whether a source makes reports from most of a message's first items. */
export function canRead(factory: SourceFactory, bytes: Uint8Array, name: string): boolean {
  let [good, bad] = [0, 0]
  try {
    const { extension, options } = factory()
    const context = createContext(extension, options)
    for (const item of extension.decode(bytes, { name, options })) {
      if (item instanceof Error) bad += 1
      else if (item !== undefined && [extension.generate(item, context)].flat()[0]) good += 1
      if (good + bad === ITEMS_TRIED) break
    }
  } catch {
    return false
  }
  return good > bad
}

/** How many entries of an Atom or RSS index point to a document. Any other message has none. */
export function countLinks(bytes: Uint8Array): number {
  try {
    const root = readXml(bytes)
    return ['entry', 'item', 'channel/item']
      .flatMap((path) => root.all(path))
      .filter((entry) => entry.first('link') ?? entry.first('enclosure')).length
  } catch {
    return 0
  }
}
