import { readText, type Decoded } from '../sdk/index.ts'
import type { FdsnEvent } from './event.ts'
import { readQuakeMl } from './quakeml.ts'
import { readFdsnText } from './text.ts'

const OPEN_TAG = 0x3c

/** Reads an event service's answer, in QuakeML or text. Some send an empty one when nothing matches. */
export function decode(message: Uint8Array): Iterable<Decoded<FdsnEvent>> {
  // A live answer begins with a tag, and is not turned into text twice.
  if (message[0] === OPEN_TAG) return readQuakeMl(message)
  const text = readText(message)
  const first = /\S/.exec(text)?.[0]
  if (first === undefined) return []
  if (first === '{' || first === '[') {
    throw new Error('this is JSON, which FDSN does not define; ask for format=xml or format=text')
  }
  return first === '<' ? readQuakeMl(message) : readFdsnText(text)
}
