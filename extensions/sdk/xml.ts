import { createRequire } from 'node:module'
import type * as saxes from 'saxes'
import { messageOf } from '../../actors/errors.ts'
import { readMarkup } from './text.ts'

/** Decoders are synchronous, so this is how the parser can wait for the first XML document. */
const require = createRequire(import.meta.url)

const MAX_DEPTH = 64

/** A 4 MB QuakeML has about 60,000. */
const MAX_ELEMENTS = 500_000

/** Under a millisecond of parsing. */
const PIECE_LENGTH = 8_192

/** An XML element. Names are local: prefixes and namespaces vary too much among feeds to rely on. */
export class XmlElement {
  readonly name: string
  readonly attributes: Readonly<Record<string, string | undefined>>
  readonly children: XmlElement[] = []
  /** The element's own text, trimmed. */
  content = ''

  constructor(name: string, attributes: Record<string, string>) {
    this.name = name
    this.attributes = attributes
  }

  /** Every element at a path of direct children, such as `Body/Earthquake`. */
  all(path: string): XmlElement[] {
    const found: XmlElement[] = []
    findAt(this, path, 0, (element) => void found.push(element))
    return found
  }

  /** The first element at a path. */
  first(path: string): XmlElement | undefined {
    return findAt(this, path, 0, () => true)
  }

  /** The text of the first element at a path, unless that is missing or empty. */
  text(path: string): string | undefined {
    return this.first(path)?.content || undefined
  }

  /** Like `text`, but throws if there is none. */
  need(path: string): string {
    const text = this.text(path)
    if (text === undefined) throw new Error(`${path} is missing`)
    return text
  }
}

/** The first element at the rest of a path that passes a test, in the document's order. */
function findAt(
  parent: XmlElement,
  path: string,
  from: number,
  test: (element: XmlElement) => true | undefined,
): XmlElement | undefined {
  const slash = path.indexOf('/', from)
  const length = (slash < 0 ? path.length : slash) - from
  for (const child of parent.children) {
    if (child.name.length !== length || !path.startsWith(child.name, from)) continue
    const found = slash < 0 ? test(child) && child : findAt(child, path, slash + 1, test)
    if (found) return found
  }
  return undefined
}

/** Is shown an element once it is whole, and returns whether to leave it out of the tree. */
type Take = (element: XmlElement, parent: XmlElement) => boolean

/**
 * Parses an XML document piece by piece, so that other sources get their turn. In a decoder:
 * `const root = yield* parseXml(bytes)`. Entities other than XML's own are errors.
 *
 * @param leaveOut The names of the elements to skip, with all that is in them. For a long list,
 *   give them as `skip`, beside a `take` that reads each item, so that the whole tree is never held.
 */
export function* parseXml(
  bytes: Uint8Array,
  leaveOut: readonly string[] | { skip?: readonly string[]; take: Take } = [],
): Generator<undefined, XmlElement> {
  const { skip = [], take } = 'take' in leaveOut ? leaveOut : { skip: leaveOut, take: undefined }
  const pieces = readMarkup(bytes, PIECE_LENGTH)
  const { value: first = '' } = pieces.next()
  if (!first.startsWith('<')) throw new Error(first ? 'this is not XML' : 'the message is empty')
  const document = new XmlElement('', {})
  const parser = treeBuilder(document, skip, take)
  try {
    parser.write(first)
    yield
    for (const piece of pieces) {
      parser.write(piece)
      yield
    }
    parser.close()
  } catch (error) {
    throw new Error(`not valid XML: ${messageOf(error)}`)
  }
  return document.children[0] ?? document
}

/** Parses an XML document in one go. For small ones, such as an index in a worker. */
export function readXml(bytes: Uint8Array): XmlElement {
  const parsing = parseXml(bytes)
  for (;;) {
    const step = parsing.next()
    if (step.done) return step.value
  }
}

function treeBuilder(
  document: XmlElement,
  skip: readonly string[],
  take?: Take,
): saxes.SaxesParser {
  const { SaxesParser } = require('saxes') as typeof saxes
  const parser = new SaxesParser()
  /** The open elements, with `undefined` for those that are left out. */
  const open: (XmlElement | undefined)[] = [document]
  let count = 0
  let attributes = 0
  const addText = (text: string): void => {
    const element = open.at(-1)
    if (element) element.content += text
  }
  parser.on('opentag', (tag) => {
    if (open.length > MAX_DEPTH)
      throw new Error(`nested deeper than the limit of ${MAX_DEPTH} levels`)
    if (++count > MAX_ELEMENTS) throw new Error(`more than the limit of ${MAX_ELEMENTS} elements`)
    const parent = open.at(-1)
    const name = localName(tag.name)
    const element =
      parent && !skip.includes(name)
        ? new XmlElement(name, attributesOf(tag.attributes))
        : undefined
    open.push(element)
  })
  parser.on('attribute', () => {
    if (++attributes > MAX_ELEMENTS)
      throw new Error(`more than the limit of ${MAX_ELEMENTS} attributes`)
  })
  parser.on('closetag', () => {
    const element = open.pop()
    if (!element) return
    element.content = detach(element.content.trim())
    const parent = open.at(-1) as XmlElement
    if (!take?.(element, parent)) parent.children.push(element)
  })
  parser.on('text', addText)
  parser.on('cdata', addText)
  return parser
}

function attributesOf(raw: Record<string, string>): Record<string, string> {
  const attributes: Record<string, string> = {}
  for (const name in raw) {
    const local = localName(name)
    const givesWay = name !== local && (name.startsWith('xmlns:') || local in raw)
    if (!givesWay) attributes[local] = detach(raw[name] ?? '')
  }
  return attributes
}

function localName(name: string): string {
  return name.slice(name.indexOf(':') + 1)
}

/** V8 keeps a whole text alive for the sake of any 13 characters cut from it, unless they are copied. */
function detach(text: string): string {
  return text.length < 13 ? text : ` ${text}`.slice(1)
}
