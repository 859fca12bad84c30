import { digest } from './digest.ts'

/** The bytes that begin and end values. No character begins with one. */
const MARKS = {
  null: 0xf8,
  true: 0xf9,
  false: 0xfa,
  number: 0xfb,
  list: 0xfc,
  map: 0xfd,
  end: 0xfe,
}

/** Room for most values. A report with large polygons gets its own. */
const scratch = new Uint8Array(16 * 1024)
const double = new DataView(new ArrayBuffer(8))

/**
 * The digest of a JSON value. It is stored, as a report's id and in checkpoints, so it must never
 * change. Writing the value's bytes here takes half the time of `JSON.stringify`.
 */
export function fingerprintOf(value: unknown, bytes = scratch): string {
  // What is written past the end of a typed array is dropped, but still counted.
  const size = write(value, bytes, 0)
  return size <= bytes.length
    ? digest(bytes.subarray(0, size))
    : fingerprintOf(value, new Uint8Array(size))
}

/** Returns where the value ends. */
function write(value: unknown, bytes: Uint8Array, at: number): number {
  if (typeof value === 'string') return writeText(value, bytes, at)
  if (typeof value === 'number') {
    bytes[at++] = MARKS.number
    // JSON has no negative zero.
    double.setFloat64(0, value + 0)
    for (let index = 0; index < 8; index++) bytes[at++] = double.getUint8(index)
  } else if (typeof value !== 'object' || value === null) {
    bytes[at++] = value === null ? MARKS.null : value ? MARKS.true : MARKS.false
  } else if (Array.isArray(value)) {
    bytes[at++] = MARKS.list
    for (let index = 0; index < value.length; index++) at = write(value[index], bytes, at)
    bytes[at++] = MARKS.end
  } else if (value instanceof Date) {
    return write(value.toJSON(), bytes, at)
  } else {
    bytes[at++] = MARKS.map
    for (const key in value) {
      const member = (value as Record<string, unknown>)[key]
      if (member !== undefined) at = write(member, bytes, writeText(key, bytes, at))
    }
    bytes[at++] = MARKS.end
  }
  return at
}

/** One byte for a character of ASCII, and three for any other. */
function writeText(text: string, bytes: Uint8Array, at: number): number {
  const { length } = text
  for (let index = 0; index < length; index++) {
    const code = text.charCodeAt(index)
    if (code >= 0x80) {
      bytes[at++] = 0x80
      bytes[at++] = code >> 8
    }
    bytes[at++] = code
  }
  bytes[at++] = 0xff
  return at
}
