import { createReadStream } from 'node:fs'
import { ClientError, itemError } from '../../actors/errors.ts'
import { readJson } from '../../extensions/sdk/json.ts'
import { validate } from '../../extensions/sdk/validate.ts'
import { entrySchema, headerSchema, isRecording, RECORDING_VERSION } from './format.ts'
import type { RecordedMessage, Header } from './format.ts'

/** Room for the largest body with all of its quotes escaped. */
const MAX_LINE_LENGTH = 96 * 1024 * 1024

/** Reads several recordings one after the other, the oldest first, whatever order they are given in. */
export async function* readRecordings(
  paths: readonly string[],
): AsyncGenerator<Header | RecordedMessage | Error> {
  const starts = new Map<string, number>()
  for (const path of paths.length > 1 ? paths : []) {
    for await (const line of readRecording(path)) {
      if (line instanceof Error) continue
      starts.set(path, Date.parse(line.at))
      break
    }
  }
  const startOf = (path: string): number => starts.get(path) ?? 0
  for (const path of paths.toSorted((a, b) => startOf(a) - startOf(b))) yield* readRecording(path)
}

/**
 * Reads a recording of any size line by line. A bad line is yielded as an error.
 * @throws If the file is no recording, or has a newer format.
 */
async function* readRecording(path: string): AsyncGenerator<Header | RecordedMessage | Error> {
  let number = 0
  for await (const line of linesOf(path)) {
    number += 1
    if (!line.trim()) continue
    try {
      yield readLine(line)
    } catch (error) {
      if (error instanceof ClientError) throw itemError(path, error)
      yield itemError(`${path}: line ${number}`, error)
    }
  }
}

function readLine(line: string): Header | RecordedMessage {
  const value = readJson(Buffer.from(line))
  if (!Object.hasOwn(Object(value) as object, 'tremorline')) return validate(entrySchema, value)
  const { version } = value as Header
  if (version > RECORDING_VERSION) {
    throw new ClientError(
      `it has format ${version}, and this release reads up to ${RECORDING_VERSION}; upgrade Tremorline`,
    )
  }
  return validate(headerSchema, value)
}

async function* linesOf(path: string): AsyncGenerator<string> {
  let decoder: InstanceType<typeof TextDecoder> | undefined
  let rest = ''
  for await (const chunk of createReadStream(path) as AsyncIterable<Buffer>) {
    const isFirst = !decoder
    decoder ??= new TextDecoder(encodingOf(chunk))
    const text = decoder.decode(chunk, { stream: true })
    if (isFirst && !isRecording(text)) throw notARecording(path)
    const [first = '', ...others] = text.split(/\r\n?|\n/)
    rest += first
    for (const next of others) {
      yield rest
      rest = next
    }
    if (rest.length > MAX_LINE_LENGTH) {
      throw new ClientError(`${path}: a line is over the limit of ${MAX_LINE_LENGTH} characters`)
    }
  }
  if (!decoder) throw notARecording(path)
  yield rest
}

function encodingOf([first, second]: Buffer): string {
  if (first === 0xff || second === 0) return 'utf-16le'
  return first === 0xfe || first === 0 ? 'utf-16be' : 'utf-8'
}

function notARecording(path: string): Error {
  return new ClientError(
    `${path} is not a recording; for a saved feed file, name its source, as in usgs=${path}`,
  )
}
