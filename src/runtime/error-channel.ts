import type { Logger } from 'pino'
import { RuntimeError } from '../../actors/errors.ts'
import { createRedactor, type Redact } from '../../actors/secrets.ts'

export interface ErrorChannelOptions {
  log: Logger
  secrets: readonly string[]
  /** Tells the runtime's listeners. */
  publish: (error: RuntimeError) => void
  reportError: ((error: RuntimeError) => unknown) | undefined
}

/** Takes every error to the log, the listeners and, if it is reportable, the embedder's reporter. */
export class ErrorChannel {
  readonly #options: ErrorChannelOptions
  readonly #secrets: Set<string>
  /** Made when first needed, since an app may add thousands of rules with a secret each. */
  #redact: Redact | undefined

  constructor(options: ErrorChannelOptions) {
    this.#options = options
    this.#secrets = new Set(options.secrets)
  }

  addSecrets(values: readonly string[]): void {
    for (const value of values) this.#secrets.add(value)
    this.#redact = undefined
  }

  redact(text: string): string {
    return (this.#redact ??= createRedactor([...this.#secrets]))(text)
  }

  /**
   * @param part The id of a source, or a part of the runtime such as `store`.
   * @param publish False for what a listener of errors has thrown, which would come back for ever.
   */
  fail(part: string, cause: unknown, publish = true): void {
    const error = new RuntimeError(part, cause, (text) => this.redact(text))
    const level = error.kind === 'network' ? 'warn' : 'error'
    this.#options.log[level]({ source: part, kind: error.kind }, error.reason)
    this.announce(error, publish)
  }

  /** Passes on an error that has been logged already. */
  announce(error: RuntimeError, publish = true): void {
    const { log, reportError } = this.#options
    if (publish) this.#options.publish(error)
    const onThrown = (): void => log.error('the error reporter threw')
    try {
      if (error.reportable) Promise.resolve(reportError?.(error)).catch(onThrown)
    } catch {
      onThrown()
    }
  }
}
