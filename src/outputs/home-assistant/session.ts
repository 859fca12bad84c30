import { setTimeout as rest } from 'node:timers/promises'
import { choosePolicy, startDeadline } from '../../../actors/deadline.ts'
import type { Environment } from '../../../actors/source-actor.ts'
import { MqttConnection, type MqttMessage } from '../mqtt/connection.ts'
import { deviceMessages, EXPIRE_AFTER_MS, removalMessages } from './device.ts'
import type { PlaceImpact, RetainedMessage } from './device.ts'
import { brokerOf, type HomeAssistantOptions } from './options.ts'
import { slugOf, Topics } from './topics.ts'

/** What the devices are made from. */
export interface PlaceReader {
  /** The names of the places. */
  places(): string[]
  impact(place: string): PlaceImpact
}

/** Some changes come with no event, such as shaking that grows old or a store that fails. */
const CHECK_PERIOD_MS = 5_000
const REPEAT_PERIOD_MS = EXPIRE_AFTER_MS / 3

/** In a flood of reports, working out the places' states may take a tenth of the time. */
const REST_FACTOR = 9
const MAX_REST_MS = 1_000

/** One connection to the broker, over which the devices are kept up to date. */
export class Session {
  readonly #options: HomeAssistantOptions
  readonly #reader: PlaceReader
  readonly #environment: Environment
  readonly #topics: Topics
  /** What the broker has been sent, by topic. */
  readonly #published = new Map<string, string>()
  /** The devices that the broker has, those left by an earlier run included. */
  readonly #slugs = new Set<string>()
  #connection: MqttConnection | undefined
  #repeatedAt = -Infinity
  #lastCostMs = 0
  #hasChanged = false
  #endWait = (): void => {}

  constructor(options: HomeAssistantOptions, reader: PlaceReader, environment: Environment) {
    this.#options = options
    this.#reader = reader
    this.#environment = environment
    this.#topics = new Topics(options)
  }

  /**
   * Runs until the connection is lost or the signal aborts, and then rejects. It never disconnects
   * in good order, so the broker always sends the will, which makes every entity unavailable.
   */
  async run(signal: AbortSignal, onOnline: () => void): Promise<never> {
    const { clock, deadlines } = this.#environment
    const topics = this.#topics
    const deadline = startDeadline(clock, choosePolicy(deadlines), signal)
    const connection = await MqttConnection.open(brokerOf(this.#options), {
      signal: deadline.signal,
      // A node that takes over evicts the one before, whose will thus cannot come after our "online".
      clientId: topics.id,
      will: { topic: topics.availability, payload: 'offline' },
    })
    this.#connection = connection
    connection.lost.catch(() => this.noteChange())
    await connection.subscribe([topics.status, topics.states], (message) => this.#receive(message))
    await this.#update(connection)
    deadline.lift()
    onOnline()
    for (;;) {
      await this.#waitForChange()
      connection.throwIfLost()
      await this.#update(connection)
    }
  }

  noteChange(): void {
    this.#hasChanged = true
    this.#endWait()
  }

  /** The state goes first, so that an automation which the event starts reads the new state. */
  async publishEvent(place: string, payload: string): Promise<void> {
    if (!this.#connection) throw new Error('the broker is not connected')
    await this.#update(this.#connection)
    await this.#connection.publish(this.#topics.of(slugOf(place)).event, payload)
  }

  #receive({ topic, payload, retained }: MqttMessage): void {
    if (topic === this.#topics.status) {
      if (payload !== 'online' || retained) return
      this.#published.clear()
    } else {
      if (!retained) return
      this.#slugs.add(this.#topics.slugIn(topic))
    }
    this.noteChange()
  }

  async #waitForChange(): Promise<void> {
    const { clock } = this.#environment
    if (!this.#hasChanged) {
      const timer = clock.setTimeout(() => this.noteChange(), CHECK_PERIOD_MS)
      await new Promise<void>((resolve) => (this.#endWait = resolve))
      clock.clearTimeout(timer)
    }
    // This rations the processor, so it goes by real time and not by the runtime's clock.
    await rest(Math.min(this.#lastCostMs * REST_FACTOR, MAX_REST_MS))
    this.#hasChanged = false
  }

  /** Publishes what differs from what the broker has, and every so often all the states. */
  async #update(connection: MqttConnection): Promise<void> {
    const now = this.#environment.clock.now()
    if (Math.abs(now - this.#repeatedAt) >= REPEAT_PERIOD_MS) {
      this.#repeatedAt = now
      for (const slug of this.#slugs) this.#published.delete(this.#topics.of(slug).state)
    }
    const startedAt = performance.now()
    const due = this.#messages().filter(([topic, text]) => this.#published.get(topic) !== text)
    this.#lastCostMs = performance.now() - startedAt
    for (const [topic, payload] of due) {
      if (payload) this.#published.set(topic, payload)
      else this.#published.delete(topic)
    }
    await Promise.all(due.map(([topic, text]) => connection.publish(topic, text, { retain: true })))
  }

  /** A place that is gone has its device removed, which would otherwise read as safe. */
  #messages(): RetainedMessage[] {
    const places = new Map(this.#reader.places().map((place) => [slugOf(place), place]))
    const gone = [...this.#slugs].filter((slug) => !places.has(slug))
    this.#slugs.clear()
    for (const slug of places.keys()) this.#slugs.add(slug)
    const { sources } = this.#options
    return [
      ...gone.flatMap((slug) => removalMessages(this.#topics.of(slug))),
      ...[...places].flatMap(([slug, place]) =>
        deviceMessages(place, this.#topics.of(slug), this.#reader.impact(place), sources),
      ),
      [this.#topics.availability, 'online'],
    ]
  }
}
