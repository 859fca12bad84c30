import { itemError, messageOf } from '../../actors/errors.ts'
import { needsScan, scanJson, type LongList } from './json-scan.ts'
import { EncodingError, readText } from './text.ts'

/** One of a message's values, with what to call it in an error. */
export interface Item {
  name: string | undefined
  value: unknown
}

/** Reads one JSON document. */
export function readJson(bytes: Uint8Array): unknown {
  return parseText(readText(bytes))
}

/**
 * Like `readJson`, but a long list in the document's top object is parsed piece by piece, so that
 * other sources get their turn. In a decoder: `const document = yield* parseJson(bytes)`.
 */
export function* parseJson(bytes: Uint8Array): Generator<undefined, unknown> {
  const text = readText(bytes)
  const list = yield* scanJson(text)
  try {
    if (list && /^\s*\{/.test(text)) return yield* parseAround(text, list)
  } catch {
    // The whole text's error has the right position.
  }
  return parseScanned(text)
}

function* parseAround(text: string, { name, cuts }: LongList): Generator<undefined, unknown> {
  const document = JSON.parse(text.slice(0, cuts[0]) + text.slice(cuts.at(-1))) as object
  const items = (document as Record<string, unknown[]>)[JSON.parse(name) as string] as unknown[]
  for (let index = 1; index < cuts.length; index++) {
    yield
    const piece = JSON.parse(`[0${text.slice(cuts[index - 1], cuts[index])}]`) as unknown[]
    for (const item of piece.slice(1)) items.push(item)
  }
  return document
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
    whole = parseText(text)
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
      yield { name, value: parseText(piece.trim()) }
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

function parseText(text: string): unknown {
  if (needsScan(text)) Array.from(scanJson(text))
  return parseScanned(text)
}

function parseScanned(text: string): unknown {
  try {
    return JSON.parse(text)
  } catch (error) {
    if (!text.trim()) throw new Error('the message is empty')
    // V8 quotes a few characters of the text. Part of a key would get past redaction.
    throw new Error(`not valid JSON: ${messageOf(error).replace(/, (\.\.\.)?"[^]*/, '')}`)
  }
}
