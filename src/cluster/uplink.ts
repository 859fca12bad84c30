import { sleep } from '../../actors/clock.ts'
import { itemError, kindOf, messageOf } from '../../actors/errors.ts'
import { createRedactor } from '../../actors/secrets.ts'
import { backoffDelay } from '../../machines/backoff.ts'
import type { Entry } from './format.ts'
import { Link } from './link.ts'
import { Session, type SessionOptions } from './session.ts'
import type { Sender } from './term.ts'
import { Conditions } from './waiting.ts'

export interface UplinkOptions extends Omit<SessionOptions, 'link'> {
  signal: AbortSignal
  /** A session has ended. */
  onLost: () => void
}

/** An error that keeps coming is reported this often. */
const REPEAT_MS = 60_000

/** Keeps a node in the cluster: one session after another, until the signal aborts. */
export class Uplink implements Sender {
  readonly #options: UplinkOptions
  readonly #changes = new Conditions()
  readonly #reportedAt = new Map<string, number>()
  #session: Session | undefined
  #maxBytes = 0
  #hasJoined = false
  #failures = 0

  constructor(options: UplinkOptions) {
    this.#options = options
  }

  /** Only while it is ready. */
  get session(): Session | undefined {
    return this.#session?.isReady ? this.#session : undefined
  }

  get maxBytes(): number {
    return this.#maxBytes
  }

  /** Resolves on first catching up. It waits for NATS, but not for what the user must mend. */
  async start(): Promise<void> {
    await Promise.race([this.#run(), this.#ready(this.#options.signal)])
  }

  async send(entry: Entry, id: string, signal = this.#options.signal): Promise<void> {
    for (;;) {
      const { link } = await this.#ready(signal)
      try {
        return await this.#options.replica.reach(await link.append(entry, id), link.signal)
      } catch (error) {
        if (link.signal.aborted) continue
        this.#report(error)
        throw error
      }
    }
  }

  async #ready(signal: AbortSignal): Promise<Session> {
    await this.#changes.until(() => this.session !== undefined, signal)
    return this.session ?? this.#ready(signal)
  }

  async #run(): Promise<void> {
    const { host, settings, signal, onLost } = this.#options
    const { clock, random } = host.environment
    const backoff = { initialMs: 100, maxMs: settings.beatMs / 2 }
    while (!signal.aborted) {
      try {
        await this.#attend()
      } catch (error) {
        if (signal.aborted) break
        if (!this.#hasJoined && kindOf(error) === 'client') throw this.#redacted(error, 'cluster')
        this.#report(error)
        onLost()
      }
      await sleep(clock, backoffDelay(backoff, ++this.#failures, random()), signal)
    }
    signal.throwIfAborted()
  }

  async #attend(): Promise<void> {
    const { host, settings, replica, signal, onRenewed } = this.#options
    const link = await Link.open(settings, host.environment, signal)
    let renewals = 0
    const noteRenewal = (sentAt: number): void => {
      if (++renewals === 1) {
        host.environment.log.info({ source: 'cluster', node: settings.node }, 'caught up')
      }
      // One renewal proves little: it also works while the stream refuses writes.
      if (renewals === 3) {
        this.#failures = 0
        this.#reportedAt.clear()
      }
      this.#hasJoined = true
      onRenewed(sentAt)
      this.#changes.check()
    }
    try {
      this.#maxBytes = link.maxBytes
      await replica.resume(link)
      this.#session = new Session({ ...this.#options, link, onRenewed: noteRenewal })
      await this.#session.run()
    } catch (error) {
      link.close(error)
      throw link.signal.reason
    }
  }

  #report(error: unknown): void {
    const { host } = this.#options
    const now = host.environment.clock.now()
    if (now - (this.#reportedAt.get(messageOf(error)) ?? -Infinity) < REPEAT_MS) return
    this.#reportedAt.set(messageOf(error), now)
    host.onError(this.#redacted(error))
  }

  #redacted(cause: unknown, part?: string): Error {
    const error = itemError(part, cause)
    error.message = createRedactor(this.#options.settings.secrets)(error.message)
    return error
  }
}
