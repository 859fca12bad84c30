import { promisify } from 'node:util'
import { messageOf } from '../errors.ts'

type Expand = (bytes: Uint8Array, options: { maxOutputLength: number }) => Promise<Uint8Array>

const EXPANDERS = new Map<string, 'unzip' | 'brotliDecompress'>([
  ['gzip', 'unzip'],
  ['x-gzip', 'unzip'],
  ['deflate', 'unzip'],
  ['br', 'brotliDecompress'],
])

export const ACCEPT_ENCODING = 'gzip, br'

/** The body arrived, but cannot be used. The connection is not at fault. */
export class BodyError extends Error {}

/** Reads and expands a body. The cap holds both as it is sent and as it expands. */
export async function readBody(
  stream: AsyncIterable<Uint8Array>,
  headers: { 'content-length'?: string; 'content-encoding'?: string },
  maxBytes: number,
): Promise<Uint8Array> {
  const tooLarge = (): Error => new BodyError(`the body is over the limit of ${maxBytes} bytes`)
  const declared = Number(headers['content-length']) || 0
  if (declared > maxBytes) throw tooLarge()
  // Chunks are copied as they come, since joining megabytes at the end would hold up other sources.
  let room = Buffer.allocUnsafeSlow(Math.max(declared, 0))
  let size = 0
  for await (const chunk of stream) {
    const end = size + chunk.length
    if (end > maxBytes) throw tooLarge()
    if (end > room.length) room = grown(room, size, Math.min(2 * end, maxBytes))
    room.set(chunk, size)
    size = end
  }

  const body = room.subarray(0, size)
  const encoding = headers['content-encoding']?.trim().toLowerCase() || 'identity'
  if (encoding === 'identity' || size === 0) return body
  const method = EXPANDERS.get(encoding)
  if (!method) throw new BodyError(`the body has the unknown encoding "${encoding}"`)
  const expand: Expand = promisify(process.getBuiltinModule('node:zlib')[method])
  try {
    return await expand(body, { maxOutputLength: maxBytes })
  } catch (error) {
    if (error instanceof RangeError) throw tooLarge()
    throw new BodyError(`the body is not valid ${encoding}: ${messageOf(error)}`)
  }
}

function grown(room: Buffer, used: number, size: number): Buffer<ArrayBuffer> {
  const larger = Buffer.allocUnsafeSlow(size)
  room.copy(larger, 0, 0, used)
  return larger
}
