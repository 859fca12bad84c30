import { isUtf8 } from 'node:buffer'
import { StringDecoder } from 'node:string_decoder'

const utf8 = new TextDecoder('utf-8', { fatal: true })

const HTML = /^\s*(<\?xml[^>]*>\s*)?(<!--[^>]*>\s*)*<(!doctype html|html|head|body)[\s>]/i
const ESCAPE = 0x1b
const OPEN_BRACE = 0x7b
const OPEN_TAG = 0x3c

/**
 * Reads bytes as text. It goes by a byte-order mark, the zero bytes of UTF-16 or an XML
 * declaration, and otherwise takes UTF-8. It never guesses at a code page.
 *
 * @throws If the bytes are not valid in that encoding, or are an HTML page.
 */
export function readText(bytes: Uint8Array): string {
  if (bytes[0] === OPEN_BRACE && bytes[1] !== 0) return decodeUtf8(bytes)
  // A tool that adds a mark may not see that there is one already.
  return unlessHtml(decode(bytes).replace(/^\uFEFF+/, ''))
}

/**
 * Like `readText`, for XML: without the space before it, and in pieces of about `size`. A document
 * in plain UTF-8 is decoded piece by piece too, since megabytes in one go would hold up other sources.
 */
export function* readMarkup(bytes: Uint8Array, size: number): Generator<string, undefined> {
  const isPlain = bytes[0] === OPEN_TAG && bytes[1] !== 0 && !isIso2022(bytes) && isUtf8(bytes)
  if (!isPlain) {
    const text = readText(bytes).trimStart()
    for (let start = 0; start < text.length; start += size) yield text.slice(start, start + size)
    return
  }
  const decoder = new StringDecoder()
  for (let start = 0; start < bytes.length; start += size) {
    const piece = decoder.write(bytes.subarray(start, start + size))
    yield start === 0 ? unlessHtml(piece) : piece
  }
}

function unlessHtml(text: string): string {
  if (!HTML.test(text.slice(0, 500))) return text
  // A whole title or none: part of a key would get past redaction.
  const title = /<title[^>]*>([^<]{1,100})</i.exec(text.slice(0, 5_000))?.[1]?.trim()
  throw new Error(`this is an HTML page${title ? ` ("${title}")` : ''}, not the feed`)
}

/** The bytes are not valid in their encoding. */
export class EncodingError extends Error {
  readonly encoding: string

  constructor(encoding: string, message: string) {
    super(message)
    this.encoding = encoding
  }
}

function decode(bytes: Uint8Array): string {
  const [first, second] = bytes
  if (first === 0x1f && second === 0x8b) throw new Error('this is a gzip file; unpack it first')
  if (/^(fffe0000|0000feff)$/.test(Buffer.from(bytes.subarray(0, 4)).toString('hex'))) {
    throw new Error('the text is in UTF-32; save it as UTF-8')
  }
  if ((first === 0xff && second === 0xfe) || (first && second === 0))
    return decodeAs('utf-16le', bytes)
  if ((first === 0xfe && second === 0xff) || (first === 0 && second))
    return decodeAs('utf-16be', bytes)

  const declared = first === 0xef ? undefined : declaredEncoding(bytes)
  try {
    // An editor that saves as UTF-8 leaves the declaration alone, and text in a legacy encoding is
    // next to never valid UTF-8 by chance. ISO-2022 is the exception: it has only seven bits.
    if (declared && isIso2022(bytes)) return decodeAs(declared, bytes)
    return utf8.decode(bytes)
  } catch {
    return decodeAs(declared && !declared.startsWith('utf-16') ? declared : 'utf-8', bytes)
  }
}

/** The short way for a JSON object, which has neither a mark nor a declaration. */
function decodeUtf8(bytes: Uint8Array): string {
  try {
    return utf8.decode(bytes)
  } catch {
    return decodeAs('utf-8', bytes)
  }
}

function isIso2022(bytes: Uint8Array): boolean {
  return declaredEncoding(bytes)?.startsWith('iso-2022') === true && bytes.includes(ESCAPE)
}

function declaredEncoding(bytes: Uint8Array): string | undefined {
  const head = String.fromCharCode(...bytes.subarray(0, 200))
  return /^\s*<\?xml[^>]*encoding\s*=\s*["']([\w.:-]+)/.exec(head)?.[1]?.toLowerCase()
}

function decodeAs(encoding: string, bytes: Uint8Array): string {
  let text: string | undefined
  try {
    const decoder = new TextDecoder(encoding, { fatal: true })
    // Only when streaming does Node 20 tell windows-1252 from Latin-1.
    text = decoder.decode(bytes, { stream: true })
    return text + decoder.decode()
  } catch (error) {
    if (error instanceof RangeError) throw new Error(`the encoding "${encoding}" is not known`)
    throw new EncodingError(
      encoding,
      text === undefined
        ? `the text is not valid ${encoding.toUpperCase()}; save it as UTF-8`
        : 'the text breaks off in the middle of a character',
    )
  }
}
