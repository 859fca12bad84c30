import { closeSync, existsSync, fstatSync, openSync, readSync } from 'node:fs'
import { renameSync, writeFileSync } from 'node:fs'
import { isRecording } from './format.ts'

/** When a recording moves on to a new file. */
export interface Rotation {
  /** A file that has reached this size is renamed to `FILE.1`, and `FILE.1` to `FILE.2`. */
  maxBytes?: number | undefined
  /** How many renamed files are kept. Default 5. */
  keep?: number | undefined
}

/** The file that a recording is appended to. It never writes over a file of another kind. */
export class RecordingFile {
  readonly #path: string
  readonly #rotation: Rotation
  #descriptor: number
  #size = 0

  constructor(path: string, rotation: Rotation = {}) {
    this.#path = path
    this.#rotation = rotation
    this.#descriptor = openSync(path, 'a+')
    try {
      this.#size = fstatSync(this.#descriptor).size
      if (this.#size === 0) return
      if (!isRecording(textAt(this.#descriptor, 0))) {
        throw new Error('it exists, and is not a recording')
      }
      // A run that was killed may have left half a line.
      if (textAt(this.#descriptor, this.#size - 1) !== '\n') this.append('')
    } catch (error) {
      this.close()
      throw error
    }
  }

  get isFull(): boolean {
    return this.#size >= (this.#rotation.maxBytes ?? Infinity)
  }

  append(line: string): void {
    const bytes = Buffer.from(`${line}\n`)
    writeFileSync(this.#descriptor, bytes)
    this.#size += bytes.length
  }

  rotate(): void {
    const { keep = 5 } = this.#rotation
    const part = (number: number): string => (number > 0 ? `${this.#path}.${number}` : this.#path)
    let last = 1
    while (last < keep && existsSync(part(last))) last += 1
    if (existsSync(part(last)) && !holdsRecording(part(last))) {
      throw new FileInTheWay(`${part(last)} exists, and is not a recording`)
    }
    for (let number = last; number > 0; number--) renameSync(part(number - 1), part(number))
    const next = openSync(this.#path, 'a+')
    this.close()
    this.#descriptor = next
    this.#size = 0
  }

  close(): void {
    closeSync(this.#descriptor)
  }
}

/** Rotating would delete a file that is not ours. */
export class FileInTheWay extends Error {}

function holdsRecording(path: string): boolean {
  const descriptor = openSync(path, 'r')
  try {
    return isRecording(textAt(descriptor, 0))
  } finally {
    closeSync(descriptor)
  }
}

function textAt(descriptor: number, position: number): string {
  const bytes = Buffer.alloc(100)
  return new TextDecoder().decode(bytes.subarray(0, readSync(descriptor, bytes, { position })))
}
