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
  #secrets: readonly string[]
  #redact: Redact

  constructor(options: ErrorChannelOptions) {
    this.#options = options
    this.#secrets = options.secrets
    this.#redact = createRedactor(options.secrets)
  }

  get secrets(): readonly string[] {
    return this.#secrets
  }

  addSecrets(values: readonly string[]): void {
    this.#secrets = [...new Set([...this.#secrets, ...values])]
    this.#redact = createRedactor(this.#secrets)
  }

  /**
   * @param part The id of a source, or a part of the runtime such as `store`.
   * @param publish False for what a listener of errors has thrown, which would come back for ever.
   */
  fail(part: string, cause: unknown, publish = true): void {
    const error = new RuntimeError(part, cause, this.#redact)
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
