import { EventEmitter, once } from 'node:events'
import { assign, createActor, fromCallback } from 'xstate'
import { kindOf, messageOf } from '../../../actors/errors.ts'
import type { Environment } from '../../../actors/source-actor.ts'
import { backoffOf, sourceMachine, type SourceEvent } from '../../../machines/source-machine.ts'
import type { Notification } from '../notification.ts'
import type { Outputs } from '../output.ts'
import { eventPayload } from './device.ts'
import type { HomeAssistantOptions } from './options.ts'
import { Session, type PlaceReader } from './session.ts'
import { slugOf } from './topics.ts'

export interface HomeAssistantHost extends PlaceReader {
  environment: Environment
  onError: (error: unknown) => void
}

/** The notification rule that feeds a place's event entity. */
export interface EventRule extends Pick<Outputs, 'callback'> {
  name: string
  when: { at: string }
}

/** An event may sound a siren, so one that is long overdue is dropped. The sensors have the state. */
const MAX_EVENT_AGE_MS = 15 * 60_000

/** A refused login is tried again, as it may be mended at the broker, but slowly. */
const LOGIN_RETRY_MS = 60_000

/** Shows each place as a device in Home Assistant. Its connection follows the source chart. */
export class HomeAssistant {
  readonly #options: HomeAssistantOptions
  readonly #host: HomeAssistantHost
  readonly #events = new EventEmitter().setMaxListeners(0)
  #session: Session | undefined
  #isOnline = false

  constructor(options: HomeAssistantOptions, host: HomeAssistantHost) {
    this.#options = options
    this.#host = host
  }

  /** Stays connected until the signal aborts. In a cluster, run it on one node only. */
  run(signal: AbortSignal): void {
    if (signal.aborted) return
    const { clock, random, inspect } = this.#host.environment
    const machine = sourceMachine.provide({
      actors: { run: fromCallback(({ sendBack }) => this.#connect(sendBack)) },
      actions: {
        drawBackoff: assign({ backoffMs: ({ context }) => backoffOf(context, random()) }),
      },
    })
    const input = { heartbeatTimeoutMs: false } as const
    const actor = createActor(machine, { id: 'homeAssistant', input, clock, inspect }).start()
    signal.addEventListener('abort', () => actor.stop(), { once: true })
    actor.send({ type: 'start' })
  }

  /** Call it when reports, sources or places have changed. It is cheap. */
  noteChange(): void {
    this.#session?.noteChange()
  }

  ruleFor(place: string): EventRule {
    return {
      name: `home-assistant.${slugOf(place)}`,
      when: { at: place },
      callback: (notification, { signal }) => this.#sendEvent(place, notification, signal),
    }
  }

  async #sendEvent(place: string, notification: Notification, signal: AbortSignal): Promise<void> {
    if (!('report' in notification) || notification.replay) return
    if ((notification.report.status ?? 'actual') !== 'actual') return
    const isOverdue = (): boolean =>
      this.#host.environment.clock.now() - Date.parse(notification.at) > MAX_EVENT_AGE_MS
    while (!this.#isOnline && !isOverdue()) await once(this.#events, 'online', { signal })
    if (!isOverdue()) await this.#session?.publishEvent(place, eventPayload(notification))
  }

  /** Starts one session, and returns what ends it. */
  #connect(send: (event: SourceEvent) => void): () => void {
    const controller = new AbortController()
    const session = new Session(this.#options, this.#host, this.#host.environment)
    this.#session = session
    const onOnline = (): void => {
      this.#isOnline = true
      send({ type: 'heartbeat' })
      this.#events.emit('online')
    }
    session.run(controller.signal, onOnline).catch((error: unknown) => {
      if (controller.signal.aborted) return
      this.#host.onError(error)
      const retryAfterMs = kindOf(error) === 'client' ? LOGIN_RETRY_MS : undefined
      const problem = { kind: 'network', message: messageOf(error), retryAfterMs } as const
      send({ type: 'run.rejected', problem })
    })
    return () => {
      this.#isOnline = false
      this.#session = undefined
      controller.abort()
    }
  }
}
