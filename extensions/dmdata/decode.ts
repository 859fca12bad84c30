import { decodeTelegram, type Telegram } from '../jma/relay.ts'
import { loose, readJson, readJsonValues, readText, validate, z } from '../sdk/index.ts'
import type { Decoded } from '../sdk/index.ts'
import { readConverted } from './converted.ts'

/** The largest telegram that we know of has 442 kB. */
const MAX_BODY_BYTES = 16 * 1024 * 1024

/** The hourly test of the line from the agency is no event. */
const LINE_TEST = 'VXSE42'

const dataFrame = z.object({
  head: loose.value(z.object({ test: loose.value(z.boolean()) })),
  format: loose.text(),
  compression: loose.text(),
  encoding: loose.text(),
  body: z.string().min(1),
})

/** Reads socket frames, and the bare telegrams that a backfill downloads. */
export function* decode(message: Uint8Array): Generator<Decoded<Telegram>> {
  for (const each of isXml(message) ? decodeTelegram(message) : readFrames(message)) {
    if (each instanceof Error || each?.type !== LINE_TEST) yield each
  }
}

function isXml(message: Uint8Array): boolean {
  try {
    return /^\s*</.test(readText(message))
  } catch {
    // The reader of JSON Lines can save the lines around a bad byte.
    return false
  }
}

function* readFrames(message: Uint8Array): Generator<Decoded<Telegram>> {
  for (const item of readJsonValues(message)) {
    if (item instanceof Error) {
      yield item
      continue
    }
    try {
      yield* readFrame(item.value)
    } catch (error) {
      yield new Error(`${item.name ?? 'the frame'}: ${(error as Error).message}`)
    }
  }
}

/** Frames that steer the link hold no telegram, and neither do bodies in binary or plain text. */
function* readFrame(value: unknown): Generator<Decoded<Telegram>> {
  const { type, format: given } = Object(value) as Record<string, unknown>
  if (typeof type !== 'string') throw new Error('this is not a DMDATA frame: it has no type')
  if (type !== 'data' || given === 'binary' || given === 'a/n') return
  const frame = validate(dataFrame, value)
  const body = unpack(frame)
  const decoded = frame.format === 'json' ? [readConverted(readJson(body))] : decodeTelegram(body)
  for (const each of decoded) {
    const isUnmarkedTest = frame.head?.test && each && !(each instanceof Error) && !each.status
    yield isUnmarkedTest ? { ...each, status: 'test' } : each
  }
}

function unpack({ body, encoding, compression }: z.output<typeof dataFrame>): Uint8Array {
  const bytes = Buffer.from(body, encoding === 'base64' ? 'base64' : 'utf8')
  if (compression === undefined) return bytes
  if (compression !== 'gzip') throw new Error('the body is compressed otherwise than with gzip')
  const { gunzipSync } = process.getBuiltinModule('node:zlib')
  try {
    return gunzipSync(bytes, { maxOutputLength: MAX_BODY_BYTES })
  } catch (error) {
    throw new Error(
      error instanceof RangeError
        ? `the body is over the limit of ${MAX_BODY_BYTES} bytes`
        : `the body is not valid gzip: ${(error as Error).message}`,
    )
  }
}
