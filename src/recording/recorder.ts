import { isUtf8 } from 'node:buffer'
import { ClientError, messageOf } from '../../actors/errors.ts'
import { createRedactor, publicUrl, type Redact } from '../../actors/secrets.ts'
import type { Tap } from '../../actors/source-actor.ts'
import { secretsOf, type Source } from '../../extensions/sdk/extension.ts'
import { checkRules } from '../notify/rule.ts'
import { placesSchema } from '../places/options.ts'
import type { RuntimeOptions } from '../runtime/runtime.ts'
import { RECORDING_VERSION, type RecordedMessage, type Header } from './format.ts'
import { FileInTheWay, RecordingFile, type Rotation } from './recording-file.ts'
import { settingsOf } from './rules.ts'

/** Appends what sources receive to a file, before it is read, so that a crash loses none of it. */
export class Recorder {
  readonly #path: string
  readonly #now: () => number
  readonly #onError: (error: Error) => void
  readonly #secrets = new Set<string>()
  #redact: Redact = (text) => text
  #setup: Pick<Header, 'sources' | 'rules' | 'places' | 'timeZone'> = { sources: [], rules: [] }
  #file: RecordingFile | undefined

  /** @throws If the file cannot be written, or holds something else. */
  constructor(
    path: string,
    options: RuntimeOptions,
    onError: (error: Error) => void,
    rotation?: Rotation,
  ) {
    const { clock = Date, notify = [] } = options
    this.#path = path
    this.#now = () => clock.now()
    this.#onError = onError
    checkRules(notify)
    try {
      this.#file = new RecordingFile(path, rotation)
    } catch (error) {
      throw new ClientError(`cannot record to ${path}: ${messageOf(error)}`)
    }
    this.update(options)
  }

  /** Notes the sources and rules that run from now on. Earlier secrets stay secret. */
  update({ sources = [], secrets = [], notify = [], places, timeZone }: RuntimeOptions): void {
    for (const secret of [...secrets, ...sources.flatMap(secretsOf)]) this.#secrets.add(secret)
    this.#redact = createRedactor(this.#secrets)
    this.#setup = {
      sources: sources.map(describe),
      places: places && placesSchema.parse(places),
      timeZone,
      rules: checkRules(notify).map((rule) => ({ ...settingsOf(rule) })),
    }
    this.#write(this.#header())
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
    this.#file?.close()
    this.#file = undefined
  }

  #header(): Header {
    return { tremorline: 'recording', version: RECORDING_VERSION, at: this.#time(), ...this.#setup }
  }

  #time(): string {
    return new Date(this.#now()).toISOString()
  }

  #base64(bytes: Buffer): string {
    return Buffer.from(this.#redact(bytes.toString('latin1')), 'latin1').toString('base64')
  }

  /** A recording that fails costs only the recording. */
  #write(line: Header | RecordedMessage): void {
    const file = this.#file
    if (!file) return
    try {
      if (file.isFull) {
        file.rotate()
        // Each part has its own header, so that it can be replayed alone.
        if (!('version' in line)) file.append(this.#toJson(this.#header()))
      }
      file.append(this.#toJson(line))
    } catch (error) {
      const isDisk = error instanceof FileInTheWay || 'syscall' in (error as object)
      if (isDisk) this.close()
      const loss = isDisk ? 'recording has stopped' : 'an event is left out'
      this.#onError(new Error(`${this.#path}: ${messageOf(error)}; ${loss}`))
    }
  }

  #toJson(line: Header | RecordedMessage): string {
    return JSON.stringify(line, (key, value: unknown) =>
      typeof value === 'string' && key !== 'base64' ? this.#redact(value) : value,
    )
  }
}

/** Leaves out the options that only a worker needs, and blanks keys of any length in the others. */
function describe(source: Source): Header['sources'][number] {
  const { headers: _headers, mirrors: _mirrors, ...kept } = source.options
  const secrets = secretsOf(source)
  const json = JSON.stringify(kept, (_key, value: unknown) => {
    if (typeof value !== 'string' && typeof value !== 'number') return value
    if (secrets.includes(String(value))) return '[secret]'
    return isUrl(value) ? publicUrl(new URL(value)) : value
  })
  return { id: source.id, use: source.extension.id, options: JSON.parse(json) as Source['options'] }
}

function isUrl(value: unknown): value is string {
  return typeof value === 'string' && value.includes('://') && URL.canParse(value)
}
