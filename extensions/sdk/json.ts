import { itemError, messageOf } from '../../actors/errors.ts'
import { EncodingError, readText } from './text.ts'

/** Far above any feed, and far below what would overflow a stack. */
const MAX_DEPTH = 512

/** A USGS month has some 45,000. A body of nothing but brackets would take a gigabyte to parse. */
const MAX_CONTAINERS = 1_000_000

/** One of a message's values, with what to call it in an error. */
export interface Item {
  name: string | undefined
  value: unknown
}

/** Reads one JSON document. */
export function readJson(bytes: Uint8Array): unknown {
  return parseJson(readText(bytes))
}

/**
 * Reads a JSON array, a single document or JSON Lines, indented or not, and yields each value for
 * `readItems`. A bad line is yielded as an error, and costs only itself.
 */
export function* readJsonValues(bytes: Uint8Array): Generator<Item | Error> {
  let text: string | undefined
  let whole: unknown
  try {
    text = readText(bytes)
    if (!text.trim()) return
    whole = parseJson(text)
  } catch (error) {
    if (error instanceof EncodingError) text = new TextDecoder(error.encoding).decode(bytes)
    if (text === undefined) throw error
    return yield* readLines(text, error)
  }
  if (!Array.isArray(whole)) return yield { name: undefined, value: whole }
  for (const [index, value] of whole.entries()) yield { name: `item ${index + 1}`, value }
}

function* readLines(text: string, wholeError: unknown): Generator<Item | Error> {
  const opening = /^\s*([[{])[ \t]*[\r\n]/.exec(text)?.[1]
  // Where a formatter has spread the values over lines, each begins with a brace at the margin.
  const isIndented = opening === '{'
  const hasSeveral = isIndented
    ? /[\r\n]\{/.test(text.trimStart())
    : opening === undefined && /(^|[\r\n])[ \t]*\{[^\r\n]*\}[ \t]*([\r\n]|$)/.test(text)
  // Otherwise it is one document that is broken, and an error for each line would only confuse.
  if (!hasSeveral) throw wholeError

  for (const [number, piece] of piecesOf(text, (line) => !isIndented || line.startsWith('{'))) {
    const name = `line ${number}`
    if (!piece.trim()) continue
    try {
      if (wholeError instanceof EncodingError && piece.includes('\uFFFD')) throw wholeError
      yield { name, value: parseJson(piece.trim()) }
    } catch (error) {
      yield itemError(name, error)
    }
  }
}

/** Cuts a text ahead of each line that begins a piece, and gives each piece with its line number. */
function* piecesOf(text: string, begins: (line: string) => boolean): Generator<[number, string]> {
  let number = 0
  let start = { number: 1, index: 0 }
  for (const { 0: line, index } of text.matchAll(/[^\r\n]*(?:\r\n?|\n|$)/g)) {
    number += 1
    if (!begins(line)) continue
    yield [start.number, text.slice(start.index, index)]
    start = { number, index }
  }
  yield [start.number, text.slice(start.index)]
}

function parseJson(text: string): unknown {
  if (text.length > 2 * MAX_DEPTH) checkShape(text)
  try {
    return JSON.parse(text)
  } catch (error) {
    if (!text.trim()) throw new Error('the message is empty')
    // V8 quotes a few characters of the text. Part of a key would get past redaction.
    throw new Error(`not valid JSON: ${messageOf(error).replace(/, (\.\.\.)?"[^]*/, '')}`)
  }
}

function checkShape(text: string): void {
  let depth = 0
  let containers = 0
  for (let index = 0; index < text.length; index++) {
    const code = text.charCodeAt(index)
    if (code === 0x22) {
      index = endOfString(text, index)
    } else if (code === 0x5d || code === 0x7d) {
      depth -= 1
    } else if (code === 0x5b || code === 0x7b) {
      if (++depth > MAX_DEPTH)
        throw new Error(`the JSON is nested deeper than the limit of ${MAX_DEPTH} levels`)
      if (++containers > MAX_CONTAINERS)
        throw new Error(`the JSON is over the limit of ${MAX_CONTAINERS} objects and arrays`)
    }
  }
}

function endOfString(text: string, start: number): number {
  for (let end = text.indexOf('"', start + 1); end >= 0; end = text.indexOf('"', end + 1)) {
    let backslashes = 0
    while (text.charCodeAt(end - backslashes - 1) === 0x5c) backslashes += 1
    if (backslashes % 2 === 0) return end
  }
  return text.length
}
