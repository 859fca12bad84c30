import { randomUUID } from 'node:crypto'
import { setMaxListeners } from 'node:events'
import { AckPolicy, DeliverPolicy, jetstreamManager } from '@nats-io/jetstream'
import type {
  ConsumerInfo,
  JetStreamManager,
  JsMsg,
  StoredMsg,
  StreamState,
} from '@nats-io/jetstream'
import { Kvm, type KV } from '@nats-io/kv'
import { nanos, type NatsConnection } from '@nats-io/transport-node'
import type { Clock } from '../../../actors/clock.ts'
import { ClientError, NetworkError } from '../../../actors/errors.ts'
import type { Environment } from '../../../actors/source-actor.ts'
import { connectToAny, explain, isMissingStream } from './connect.ts'
import { encode, type StreamEntry, type Lease } from './format.ts'
import type { Settings } from '../options.ts'
import { abortable, hedge } from '../waiting.ts'

/** Kept free in each message for its headers, and for the entry around its events. */
const ENVELOPE_BYTES = 1024

/** Longer than any lease. It only clears away the keys of nodes that died. */
const LEASE_KEY_TTL_MS = 3_600_000

/** How far NATS may send ahead of a reader. */
const READ_AHEAD = 64

/** The consumers that come too late are never read, and NATS clears them away. */
const CONSUMER_TRIES = 8

/**
 * One connection, with the stream and the bucket. The first failure of any kind closes it, and
 * the node then opens another.
 */
export class NatsLink {
  readonly #settings: Settings
  readonly #clock: Clock
  readonly #connection: NatsConnection
  readonly #server: string
  readonly #manager: JetStreamManager
  readonly #bucket: KV
  readonly #life = new AbortController()

  static async open(
    settings: Settings,
    { clock, random }: Environment,
    signal: AbortSignal,
  ): Promise<NatsLink> {
    const connection = await connectToAny(settings, random(), signal)
    if (!connection.info?.jetstream) {
      await connection.close()
      throw new ClientError('the NATS server has no JetStream; start it with -js')
    }
    const options = { timeout: settings.timeoutMs, checkAPI: false }
    const manager = await jetstreamManager(connection, options)
    const bucket = await new Kvm(manager.jetstream()).open(settings.name)
    const link = new NatsLink(settings, clock, connection, manager, bucket)
    const close = (): void => link.close(signal.reason)
    signal.addEventListener('abort', close, { once: true, signal: link.signal })
    if (signal.aborted) close()
    await link.#ask('opening the stream', link.#prepare())
    return link
  }

  private constructor(
    settings: Settings,
    clock: Clock,
    connection: NatsConnection,
    manager: JetStreamManager,
    bucket: KV,
  ) {
    this.#settings = settings
    this.#clock = clock
    this.#connection = connection
    this.#server = connection.getServer()
    this.#manager = manager
    this.#bucket = bucket
    setMaxListeners(0, this.signal)
    void connection.closed().then((error) => this.#fail(error ?? 'the connection was closed'))
  }

  /** Aborts with the cause when the link closes. */
  get signal(): AbortSignal {
    return this.#life.signal
  }

  /** How much one entry can carry. */
  get maxBytes(): number {
    return this.#maxPayload - ENVELOPE_BYTES
  }

  get #maxPayload(): number {
    return this.#connection.info?.max_payload ?? 1024 * 1024
  }

  close(cause: unknown): void {
    if (this.signal.aborted) return
    this.#life.abort(cause)
    this.#connection.close().catch(() => {})
  }

  /**
   * Resolves to the entry's sequence number. A second entry with the same id gets the first one's.
   * @param previous The sequence number that the last entry of this kind must have.
   */
  async append(entry: StreamEntry, id: string = randomUUID(), previous?: number): Promise<number> {
    const data = encode({ id, ...entry })
    if (data.length > this.#maxPayload - ENVELOPE_BYTES / 4) {
      throw new ClientError(`${data.length} bytes are too many for NATS; raise its max_payload`)
    }
    const options = { msgID: id, expect: { lastSubjectSequence: previous } }
    const subject = this.#subject(entry.kind)
    return (await this.#ask('writing', this.#manager.jetstream().publish(subject, data, options)))
      .seq
  }

  async state(): Promise<StreamState> {
    return (
      await this.#ask('asking after the stream', this.#manager.streams.info(this.#settings.name))
    ).state
  }

  /** The message with a sequence number, or the last of a kind. */
  get(which: number | StreamEntry['kind']): Promise<StoredMsg | null> {
    const query =
      typeof which === 'number' ? { seq: which } : { last_by_subj: this.#subject(which) }
    return this.#ask('reading', this.#manager.streams.getMessage(this.#settings.name, query))
  }

  async dropBefore(seq: number): Promise<void> {
    await this.#ask('trimming', this.#manager.streams.purge(this.#settings.name, { seq }))
  }

  /** Resolves to the lease's revision. */
  putLease(node: string, lease: Lease): Promise<number> {
    return this.#ask('renewing the lease', this.#bucket.put(node, encode(lease)))
  }

  dropLease(node: string): Promise<void> {
    return this.#ask('giving up the lease', this.#bucket.delete(node))
  }

  /** Ends only by throwing. */
  entriesFrom(seq: number): Promise<AsyncIterable<JsMsg>> {
    return this.#read(this.#settings.name, seq)
  }

  /** Every lease, and then each write to one. Ends only by throwing. */
  leases(): Promise<AsyncIterable<JsMsg>> {
    return this.#read(`KV_${this.#settings.name}`, 1)
  }

  /** The client's ordered consumers mend themselves, but only after half a minute of silence. */
  async #read(stream: string, seq: number): Promise<AsyncIterable<JsMsg>> {
    const add = (): Promise<ConsumerInfo> =>
      this.#manager.consumers.add(stream, {
        name: randomUUID(),
        ack_policy: AckPolicy.None,
        deliver_policy: DeliverPolicy.StartSequence,
        opt_start_seq: seq,
        inactive_threshold: nanos(this.#settings.leaseMs * 3),
        mem_storage: true,
        num_replicas: 1,
      })
    // NATS may place a consumer on a server that has just died, and then never answers.
    const adding = hedge(
      add,
      this.#clock,
      this.#settings.timeoutMs / CONSUMER_TRIES,
      CONSUMER_TRIES,
      this.signal,
    )
    const info = await this.#ask('making a consumer', adding)
    const consumer = this.#manager.jetstream().consumers.getConsumerFromInfo(info)
    const messages = await this.#ask('reading', consumer.consume({ max_messages: READ_AHEAD }))
    this.signal.addEventListener('abort', () => messages.stop(), { once: true })
    return this.#withoutGaps(messages)
  }

  async *#withoutGaps(messages: AsyncIterable<JsMsg>): AsyncIterable<JsMsg> {
    let count = 0
    try {
      for await (const message of messages) {
        if (this.signal.aborted || message.info.deliverySequence !== ++count) break
        yield message
      }
    } catch (error) {
      this.#fail(error)
    }
    this.close(new NetworkError('messages from NATS were lost on the way'))
    throw this.signal.reason
  }

  async #prepare(): Promise<void> {
    const { name, replicas: chosen } = this.#settings
    const { streams } = this.#manager
    const replicas = chosen ?? (this.#connection.info?.cluster ? 3 : 1)
    const ensure = async (stream: string, create: () => Promise<unknown>): Promise<void> => {
      try {
        const { config } = await streams.info(stream)
        if (chosen && config.num_replicas !== chosen) {
          await streams.update(stream, { num_replicas: chosen })
        }
      } catch (error) {
        if (!isMissingStream(error)) throw error
        await create()
      }
    }
    // With no limit of age: NATS must not drop a lifting that is in no snapshot yet.
    await ensure(name, () =>
      streams.add({ name, subjects: [this.#subject('*')], num_replicas: replicas }),
    )
    await ensure(`KV_${name}`, () =>
      new Kvm(this.#manager.jetstream()).create(name, { replicas, ttl: LEASE_KEY_TTL_MS }),
    )
  }

  #fail(error: unknown, where = this.#server): void {
    this.close(explain(error, where))
  }

  #subject(kind: string): string {
    return `${this.#settings.name}.${kind}`
  }

  async #ask<T>(doing: string, request: Promise<T>): Promise<T> {
    try {
      return await abortable(request, this.signal)
    } catch (error) {
      this.#fail(error, `${this.#server}, ${doing}`)
      throw this.signal.reason
    }
  }
}
