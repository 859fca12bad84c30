import { randomBytes } from 'node:crypto'
import type { IClientOptions, MqttClient } from 'mqtt'
import { ClientError, messageOf, NetworkError } from '../../../actors/errors.ts'
import { CONNECT_OPTIONS } from '../../../actors/http/dispatcher.ts'
import { credentialsOf, type Broker } from './broker.ts'

export interface ConnectOptions {
  /** Aborting it drops the connection, at any stage. The broker then sends the will. */
  signal: AbortSignal
  clientId?: string
  will?: { topic: string; payload: string }
}

export interface MqttMessage {
  topic: string
  payload: string
  /** The broker had kept it from before the subscription. */
  retained: boolean
}

const KEEPALIVE_SECONDS = 30

/** The reason codes of MQTT 3.1.1 and of MQTT 5. */
const UNSUPPORTED_VERSION = [1, 132]
const NOT_AUTHORISED = [4, 5, 134, 135]

/**
 * One connection to a broker. It never reconnects and queues nothing, and whatever waits on it
 * rejects once it is lost. Errors name the host alone, since the URL may hold a password.
 */
export class MqttConnection {
  /** Rejects with the cause when the connection ends. */
  readonly lost: Promise<never>
  readonly #client: MqttClient
  readonly #host: string
  readonly #pending = new Set<(error: Error) => void>()
  #error: Error | undefined

  /** Prefers MQTT 5, because under 3.1.1 a broker acknowledges a message that it has denied. */
  static async open(broker: Broker, options: ConnectOptions): Promise<MqttConnection> {
    const { connect } = (await import('mqtt')).default
    const url = new URL(broker.url)
    const attempt = async (protocolVersion: 4 | 5): Promise<MqttConnection> => {
      options.signal.throwIfAborted()
      const client = connect(`${url.protocol}//${url.host}${url.pathname}${url.search}`, {
        ...clientOptions(broker, options),
        protocolVersion,
      })
      const connection = new MqttConnection(client, url.host, options.signal)
      await connection.#unlessLost(new Promise((resolve) => client.once('connect', resolve)))
      return connection
    }
    return attempt(5).catch((error: unknown) => {
      if (error instanceof Error && UNSUPPORTED_VERSION.includes(codeOf(error.cause)))
        return attempt(4)
      throw error
    })
  }

  private constructor(client: MqttClient, host: string, signal: AbortSignal) {
    this.#client = client
    this.#host = host
    const drop = (cause: unknown): void => {
      if (this.#error) return
      this.#error = this.#explain(cause)
      signal.removeEventListener('abort', onAbort)
      for (const reject of this.#pending) reject(this.#error)
      client.end(true)
      client.stream.destroy()
    }
    const onAbort = (): void => drop(signal.reason)
    signal.addEventListener('abort', onAbort)
    client.on('error', drop).on('close', () => drop('the connection was closed'))
    this.lost = this.#unlessLost(new Promise<never>(() => {}))
    this.lost.catch(() => {})
  }

  throwIfLost(): void {
    if (this.#error) throw this.#error
  }

  /** Resolves when the broker has acknowledged the message. */
  async publish(topic: string, payload: string, { retain = false } = {}): Promise<void> {
    await this.#unlessLost(this.#client.publishAsync(topic, payload, { qos: 1, retain }))
  }

  /** Call it once, with all the topic filters that are wanted. */
  async subscribe(filters: string[], listener: (message: MqttMessage) => void): Promise<void> {
    this.#client.on('message', (topic, payload, { retain }) =>
      listener({ topic, payload: payload.toString(), retained: retain }),
    )
    await this.#unlessLost(this.#client.subscribeAsync(filters, { qos: 1 }))
  }

  /** Disconnects in good order, so the broker sends no will. */
  async close(): Promise<void> {
    if (!this.#error) this.#client.end()
    await this.lost.catch(() => {})
  }

  /** The package leaves its promises pending when a connection is lost. */
  #unlessLost<T>(work: Promise<T>): Promise<T> {
    return new Promise((resolve, reject) => {
      if (this.#error) reject(this.#error)
      this.#pending.add(reject)
      void work
        .then(resolve, (cause: unknown) => reject(this.#explain(cause)))
        .finally(() => this.#pending.delete(reject))
    })
  }

  #explain(cause: unknown): Error {
    const message = `${this.#host}: ${messageOf(cause)}`
    return NOT_AUTHORISED.includes(codeOf(cause))
      ? new ClientError(`${message}; check the user name, the password and the topic's permissions`)
      : new NetworkError(message, { cause })
  }
}

function clientOptions(broker: Broker, { clientId, will }: ConnectOptions): IClientOptions {
  return {
    ...CONNECT_OPTIONS,
    ...credentialsOf(broker),
    clientId: clientId ?? `tremorline${randomBytes(6).toString('hex')}`,
    keepalive: KEEPALIVE_SECONDS,
    reconnectPeriod: 0,
    ...(will && { will: { ...will, qos: 1, retain: true } }),
  }
}

function codeOf(error: unknown): number {
  return Number((error as { code?: unknown } | undefined)?.code)
}
