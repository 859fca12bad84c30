import { isUtf8 } from 'node:buffer'
import { closeSync, fstatSync, openSync, readSync, writeFileSync } from 'node:fs'
import { ClientError, messageOf } from '../../actors/errors.ts'
import { createRedactor, publicUrl, type Redact } from '../../actors/secrets.ts'
import type { Tap } from '../../actors/source-actor.ts'
import type { Source } from '../../extensions/sdk/extension.ts'
import { checkRules } from '../notify/rule.ts'
import type { RuntimeOptions } from '../runtime/runtime.ts'
import { secretsOf } from '../runtime/source-spec.ts'
import { isRecording, RECORDING_VERSION, type Entry, type Header } from './format.ts'

/** Appends what sources receive to a file, before it is read, so that a crash loses none of it. */
export class Recorder {
  readonly #path: string
  readonly #now: () => number
  readonly #redact: Redact
  readonly #onError: (error: Error) => void
  #file: number | undefined

  /** @throws If the file cannot be written, or holds something else. */
  constructor(path: string, options: RuntimeOptions, onError: (error: Error) => void) {
    const { sources = [], secrets = [], notify = [], clock = Date } = options
    this.#path = path
    this.#now = () => clock.now()
    this.#redact = createRedactor([...secrets, ...sources.flatMap(secretsOf)])
    this.#onError = onError
    const rules = checkRules(notify).map(({ id, when, magnitudeStep, recentMs }) => ({
      name: id,
      when,
      magnitudeStep,
      recentMs,
    }))
    this.#file = openForAppending(path)
    this.#write({
      tremorline: 'recording',
      version: RECORDING_VERSION,
      at: this.#time(),
      sources: sources.map(describe),
      rules,
    })
  }

  tap(source: string): Tap {
    return {
      message: (message, info) => {
        const bytes = Buffer.from(message.buffer, message.byteOffset, message.byteLength)
        const body = isUtf8(bytes) ? { text: bytes.toString() } : { base64: this.#base64(bytes) }
        this.#write({ at: this.#time(), source, ...info, ...body })
      },
      event: (event, history) => this.#write({ at: this.#time(), source, history, event }),
    }
  }

  close(): void {
    if (this.#file !== undefined) closeSync(this.#file)
    this.#file = undefined
  }

  #time(): string {
    return new Date(this.#now()).toISOString()
  }

  #base64(bytes: Buffer): string {
    return Buffer.from(this.#redact(bytes.toString('latin1')), 'latin1').toString('base64')
  }

  /** A recording that fails costs only the recording. */
  #write(line: Header | Entry): void {
    if (this.#file === undefined) return
    try {
      const json = JSON.stringify(line, (key, value: unknown) =>
        typeof value === 'string' && key !== 'base64' ? this.#redact(value) : value,
      )
      writeFileSync(this.#file, `${json}\n`)
    } catch (error) {
      const isDisk = 'syscall' in (error as object)
      if (isDisk) this.close()
      const loss = isDisk ? 'recording has stopped' : 'an event is left out'
      this.#onError(new Error(`${this.#path}: ${messageOf(error)}; ${loss}`))
    }
  }
}

function openForAppending(path: string): number {
  let file: number | undefined
  try {
    file = openSync(path, 'a+')
    const { size } = fstatSync(file)
    if (size === 0) return file
    if (!isRecording(textAt(file, 0))) throw new Error('it exists, and is not a recording')
    // A run that was killed may have left half a line.
    if (textAt(file, size - 1) !== '\n') writeFileSync(file, '\n')
    return file
  } catch (error) {
    if (file !== undefined) closeSync(file)
    throw new ClientError(`cannot record to ${path}: ${messageOf(error)}`)
  }
}

function textAt(file: number, position: number): string {
  const bytes = Buffer.alloc(100)
  return new TextDecoder().decode(bytes.subarray(0, readSync(file, bytes, { position })))
}

/** Leaves out the options that only a worker needs, which is where keys usually are. */
function describe({ id, extension, options }: Source): Header['sources'][number] {
  const kept = Object.entries(options)
    .filter(([name]) => name !== 'headers' && name !== 'mirrors')
    .map(([name, value]) => [name, isUrl(value) ? publicUrl(new URL(value)) : value])
  return { id, use: extension.id, options: Object.fromEntries(kept) }
}

function isUrl(value: unknown): value is string {
  return typeof value === 'string' && value.includes('://') && URL.canParse(value)
}
