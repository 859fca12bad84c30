import { setMaxListeners } from 'node:events'
import { assign, createActor, fromCallback, waitFor, type Actor } from 'xstate'
import { systemClock } from '../../actors/clock.ts'
import { startDeadline } from '../../actors/deadline.ts'
import { itemError, kindOf, messageOf } from '../../actors/errors.ts'
import { createRedactor } from '../../actors/secrets.ts'
import type { Environment } from '../../actors/source-actor.ts'
import { nodeMachine, rejoinDelayOf, STABLE_RENEWALS } from '../../machines/node-machine.ts'
import type { NodeEvent } from '../../machines/node-machine.ts'
import type { StreamEntry } from './nats/format.ts'
import { NatsLink } from './nats/link.ts'
import type { StreamWriter } from './roles/term.ts'
import { Session, type SessionOptions } from './session.ts'
import { abortable, Conditions } from './waiting.ts'

export interface MembershipOptions extends Omit<SessionOptions, 'link' | 'clock' | 'onRenewed'> {
  environment: Environment
  takeRoles: () => void
  /** Resolves when the roles' last writes are made. */
  giveUpRoles: () => Promise<void>
  onStateChange: () => void
  onError: (error: unknown) => void
}

/** An error that keeps coming is reported this often. */
const REPEAT_MS = 60_000

/** How long a stop waits for NATS. After that, the others wait for the lease to run out. */
const LEAVE_MS = 500

/** Binds the node machine to NATS, and writes to the stream through whichever session is open. */
export class Membership implements StreamWriter {
  readonly #ref: Actor<typeof nodeMachine>
  readonly #options: MembershipOptions
  readonly #life = new AbortController()
  readonly #renewals = new Conditions()
  readonly #reportedAt = new Map<string, number>()
  #session: Session | undefined
  #lastFailure: unknown
  #leaseEndsAt = -Infinity
  #maxBytes = 0

  constructor(options: MembershipOptions) {
    const { clock, random, inspect } = options.environment
    this.#options = options
    setMaxListeners(0, this.signal)
    const machine = nodeMachine.provide({
      actors: {
        session: fromCallback(({ sendBack }) => this.#startSession(sendBack)),
        handOver: fromCallback(({ sendBack }) => this.#handOver(sendBack)),
      },
      actions: {
        takeRoles: options.takeRoles,
        giveUpRoles: () => void options.giveUpRoles(),
        reportFailure: () => this.#report(this.#lastFailure),
        drawBackoff: assign({ backoffMs: ({ context }) => rejoinDelayOf(context, random()) }),
      },
    })
    const input = { maxBackoffMs: options.settings.renewalMs / 2 }
    this.#ref = createActor(machine, { id: 'node', input, clock, inspect })
    this.#ref.start().subscribe({ next: options.onStateChange, complete: () => this.#life.abort() })
  }

  /** Aborts when the node has left. */
  get signal(): AbortSignal {
    return this.#life.signal
  }

  /** It has been started, and has not begun to leave. */
  get isActive(): boolean {
    const state = this.#ref.getSnapshot()
    const isOut = state.matches('idle') || state.matches({ inSession: 'leaving' })
    return state.status === 'active' && !isOut
  }

  /** The clock is asked too, since a process that was paused wakes before its timers fire. */
  get isLive(): boolean {
    const { clock } = this.#options.environment
    return this.#ref.getSnapshot().matches({ inSession: 'live' }) && clock.now() < this.#leaseEndsAt
  }

  /** The session, once it has caught up. */
  get session(): Session | undefined {
    return this.#session?.isReady ? this.#session : undefined
  }

  get maxBytes(): number {
    return this.#maxBytes
  }

  /** Resolves on first catching up. It waits for NATS, but not for what the user must mend. */
  async start(): Promise<void> {
    this.#ref.send({ type: 'start' })
    const state = await waitFor(this.#ref, (now) => now.context.hasJoined || now.status === 'done')
    if (state.matches('refused')) throw this.#redacted(this.#lastFailure, 'cluster')
    this.signal.throwIfAborted()
  }

  async stop(): Promise<void> {
    if (this.#ref.getSnapshot().status === 'active') this.#ref.send({ type: 'stop' })
    await waitFor(this.#ref, ({ status }) => status === 'done')
  }

  async send(entry: StreamEntry, id: string, signal = this.signal): Promise<void> {
    for (;;) {
      await this.#renewals.until(() => this.session !== undefined, signal)
      const link = this.session?.link
      if (!link) continue
      try {
        return await this.#options.replica.reach(await link.append(entry, id), link.signal)
      } catch (error) {
        if (link.signal.aborted) continue
        this.#report(error)
        throw error
      }
    }
  }

  /** Returns what ends the session. */
  #startSession(send: (event: NodeEvent) => void): () => void {
    const controller = new AbortController()
    this.#runSession(send, controller.signal).catch((error: unknown) => {
      if (controller.signal.aborted) return
      this.#lastFailure = error
      send({ type: 'session.failed', isPermanent: kindOf(error) === 'client' })
    })
    return () => controller.abort()
  }

  /** Ends only by throwing. */
  async #runSession(send: (event: NodeEvent) => void, signal: AbortSignal): Promise<void> {
    const { environment, settings, replica } = this.#options
    const { clock, log } = environment
    const link = await NatsLink.open(settings, environment, signal)
    let renewals = 0
    const onRenewed = (sentAt: number): void => {
      if (++renewals === 1) log.info({ source: 'cluster', node: settings.node }, 'caught up')
      if (renewals === STABLE_RENEWALS) this.#reportedAt.clear()
      // Counted from the sending, so the lease ends here no later than it does for the others.
      this.#leaseEndsAt = sentAt + settings.leaseMs
      send({ type: 'lease.renewed', leftMs: this.#leaseEndsAt - clock.now() })
      this.#renewals.check()
    }
    try {
      this.#maxBytes = link.maxBytes
      await replica.resume(link)
      this.#session = new Session({ ...this.#options, clock, link, onRenewed })
      send({ type: 'connected' })
      await this.#session.run()
    } catch (error) {
      link.close(error)
      throw link.signal.reason
    }
  }

  #handOver(send: (event: NodeEvent) => void): () => void {
    const { session } = this
    // It goes by real time: a test's clock may stand still, and a stop must not.
    const deadline = startDeadline(systemClock, session ? LEAVE_MS : 0)
    const leaving = this.#options.giveUpRoles().then(() => session?.leave())
    const done = (): void => send({ type: 'handedOver' })
    abortable(leaving, deadline.signal).then(done, done)
    return () => deadline.end()
  }

  #report(error: unknown): void {
    const { environment, onError } = this.#options
    const now = environment.clock.now()
    if (now - (this.#reportedAt.get(messageOf(error)) ?? -Infinity) < REPEAT_MS) return
    this.#reportedAt.set(messageOf(error), now)
    // A listener may ask for a snapshot, which must already say that the node is stale.
    queueMicrotask(() => onError(this.#redacted(error)))
  }

  #redacted(cause: unknown, part?: string): Error {
    const error = itemError(part, cause)
    error.message = createRedactor(this.#options.settings.secrets)(error.message)
    return error
  }
}
