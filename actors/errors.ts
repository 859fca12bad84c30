import type { ErrorKind } from '../machines/source-machine.ts'

/** The connection or the server failed. A retry may succeed, so it is not reportable. */
export class NetworkError extends Error {
  override name = 'NetworkError'
  /** How long the server asked us to stay away. */
  retryAfterMs: number | undefined

  constructor(message: string, options?: ErrorOptions & { retryAfterMs?: number }) {
    super(message, options)
    this.retryAfterMs = options?.retryAfterMs
  }
}

/** A deadline passed. A cancellation aborts with another reason, so the two can be told apart. */
export class TimeoutError extends NetworkError {
  override name = 'TimeoutError'
}

/** The user must fix something, such as a key or a URL. Not reportable, and never retried. */
export class ClientError extends Error {
  override name = 'ClientError'
}

const MAX_REASON_LENGTH = 600

/** An error as the runtime publishes it. It has no `cause`, which could hold a secret. */
export class RuntimeError extends Error {
  override name = 'RuntimeError'
  /** The id of a source, or the part of the runtime, such as `store` or `listener`. */
  readonly source: string
  readonly kind: ErrorKind
  /** The item and the cause: the message without the source. */
  readonly reason: string

  constructor(source: string, cause: unknown, redact: (text: string) => string) {
    const reason = redact(messageOf(cause)).slice(0, MAX_REASON_LENGTH)
    super(`${source}: ${reason}`)
    this.source = source
    this.kind = kindOf(cause)
    this.reason = reason
    const frames = cause instanceof Error && /\n {4}at [^]*/.exec(cause.stack ?? '')?.[0]
    if (frames) this.stack = `RuntimeError: ${this.message}${redact(frames)}`
  }

  /** Whether someone should look into it. Network and client errors are not. */
  get reportable(): boolean {
    return this.kind === 'unexpected'
  }
}

/** Goes by name too, as an outside extension may bring its own copy of this package. */
export function kindOf(error: unknown): ErrorKind {
  if (!(error instanceof Error)) return 'unexpected'
  if (error instanceof ClientError || error.name === 'ClientError') return 'client'
  const isNetwork = error instanceof NetworkError || /^(Network|Timeout)Error$/.test(error.name)
  return isNetwork ? 'network' : 'unexpected'
}

export function messageOf(error: unknown): string {
  if (error instanceof AggregateError && !error.message) return messageOf(error.errors[0])
  if (error instanceof Error) return error.message || error.name
  try {
    return String(error)
  } catch {
    return 'something that is not an error was thrown'
  }
}

/** Names the item that an error is about. The error keeps its kind. */
export function itemError(item: string | undefined, cause: unknown): Error {
  if (item === undefined && cause instanceof Error) return cause
  const error = new Error(item === undefined ? messageOf(cause) : `${item}: ${messageOf(cause)}`)
  if (cause instanceof Error) Object.assign(error, { name: cause.name, stack: cause.stack })
  return error
}
