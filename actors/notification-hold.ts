import type { WorkerContext } from './worker.ts'

/** A slow download holds back the notifications on what has been read for no longer than this. */
const MAX_HOLD_MS = 1_000

/**
 * Lets several messages count as one, so that the segments of a warning are one notification, and
 * a warning is not sent when its lifting comes in the same poll.
 */
export class NotificationHold {
  readonly #context: WorkerContext<never>
  #open: { timer: unknown; release: () => void } | undefined

  constructor(context: WorkerContext<never>) {
    this.#context = context
  }

  /** Call it ahead of each message. Returns that message's place in the hold. */
  include(): 'first' | 'next' {
    if (this.#open) return 'next'
    const { clock, holdNotifications } = this.#context
    const timer = clock.setTimeout(() => this.release(), MAX_HOLD_MS)
    this.#open = { timer, release: holdNotifications() }
    return 'first'
  }

  release(): void {
    const open = this.#open
    if (!open) return
    this.#open = undefined
    this.#context.clock.clearTimeout(open.timer)
    open.release()
  }
}
