import { setImmediate, setTimeout } from 'node:timers/promises'
import type { RuntimeError } from '../../actors/errors.ts'
import { ManualClock } from '../../actors/manual-clock.ts'
import type { SourceStatus } from '../../actors/source-actor.ts'
import type { Worker } from '../../actors/worker.ts'
import type { Source } from '../../extensions/sdk/extension.ts'
import type { HeldReport } from '../../machines/report.ts'
import { offline } from '../recording/replay.ts'
import { createRuntime } from '../runtime/engine.ts'
import type { Runtime } from '../runtime/runtime.ts'
import { FakeFeed } from './fake-feed.ts'
import { bytesOf, sourceAt, type Sample, type SourceOptions, type Subject } from './subject.ts'
import { Activity } from './watched-worker.ts'

/** The options of `Trial.start`. */
export interface TrialOptions {
  options?: SourceOptions
  /** Which kind of feed a hand-written worker expects. The base workers say so themselves. */
  transport?: Worker['transport']
  /** The feed's path. Default `/feed`. */
  path?: string
  /** What the feed's other paths answer: a body, or a status. */
  files?: Record<string, string | Uint8Array | number>
  /** For a socket with a login. The source's `url` is then the fake server's HTTP origin. */
  login?: {
    /** Where the source logs in. */
    path: string
    /** Makes the answer to a login from the socket's URL. */
    answer: (socketUrl: string) => Sample
    /** The message with which the server accepts a new connection, if it sends one. */
    greeting?: Sample
  }
}

/** Loopback delivers within a turn of the event loop, so this many idle turns mean that nothing is pending. */
const BUSY_WAIT_MS = 5
const STILL_TURNS = 12

/** How much real time is given to what should happen at once. Only a failing test waits it out. */
const PATIENCE_MS = 3_000

/** One source, stopped at first, in a real runtime with a fake feed and a manual clock. */
export class Trial implements AsyncDisposable {
  readonly feed: FakeFeed
  readonly clock = new ManualClock('2030-01-01T00:00:00Z')
  readonly runtime: Runtime
  readonly source: Source
  readonly transport: Worker['transport']
  /** Each report that was published as new. */
  readonly reports: HeldReport[] = []
  readonly errors: RuntimeError[] = []
  /** @internal */
  readonly activity = new Activity()
  /** @internal What the source was given as its URL. */
  readonly url: string

  private constructor(subject: Subject, feed: FakeFeed, options: TrialOptions) {
    this.feed = feed
    const { transport = options.login && 'webSocket' } = options
    this.transport = transport ?? transportOf(subject, feed, options.options)
    const feedUrl = this.transport === 'webSocket' ? feed.socketUrl : feed.url
    this.url = options.login ? new URL(feed.url).origin : feedUrl
    const source = sourceAt(subject, this.url, options.options)
    const { extension } = source
    this.source = {
      ...source,
      // Nothing times out but the heartbeat, so that silence is all that silence tests.
      settings: { deadline: false, heartbeatTimeoutMs: 500 },
      extension: {
        ...offline(extension),
        worker: (given) => this.activity.watch(extension.worker(given)),
      },
    }
    this.runtime = createRuntime({
      sources: [this.source],
      clock: this.clock,
      random: () => 1,
      restarts: { max: 0 },
    })
    this.runtime.on('report', ({ report, previous }) => previous ?? this.reports.push(report))
    this.runtime.on('error', (error) => this.errors.push(error))
  }

  static async start(extension: Subject, options: TrialOptions = {}): Promise<Trial> {
    const feed = await FakeFeed.start(options.path)
    try {
      for (const [path, file] of Object.entries(options.files ?? {})) feed.files.set(path, file)
      const { login } = options
      if (login) feed.files.set(login.path, bytesOf(login.answer(feed.socketUrl)))
      if (login?.greeting) feed.greeting = bytesOf(login.greeting)
      const trial = new Trial(extension, feed, options)
      const starting = trial.runtime.start()
      trial.runtime.command(trial.source.id, 'stop')
      await starting
      return trial
    } catch (error) {
      await feed.close()
      throw error
    }
  }

  get status(): SourceStatus {
    return this.runtime.sources()[0] as SourceStatus
  }

  /** Starts, stops or restarts the source, and lets what follows happen. */
  async command(command: 'start' | 'stop' | 'restart'): Promise<void> {
    this.runtime.command(this.source.id, command)
    await this.settle()
  }

  /** Lets all happen that can without time passing. */
  async settle(): Promise<void> {
    const giveUpAt = performance.now() + PATIENCE_MS
    let before = ''
    for (let still = 0; still < STILL_TURNS && performance.now() < giveUpAt; still++) {
      await setImmediate()
      const { reading, deadlines, handedOver } = this.activity
      const now = `${handedOver} ${this.feed.requests} ${this.errors.length}`
      if (now !== before || reading > 0 || deadlines.size > Number(this.feed.isAsked)) still = 0
      before = now
    }
  }

  /** Waits, with the clock standing still, until something is so. Rejects if it never is. */
  async until(condition: () => boolean): Promise<void> {
    if (!(await this.tryUntil(condition))) throw this.#neverSo(condition)
  }

  /** Moves the clock from timer to timer until something is so. Rejects if it is not within a day. */
  async advanceUntil(condition: () => boolean): Promise<void> {
    if (!(await this.tryAdvanceUntil(condition))) throw this.#neverSo(condition)
  }

  /** @internal */
  async tryUntil(condition: () => boolean): Promise<boolean> {
    const began = performance.now()
    for (let ms = 0; !condition() && ms < PATIENCE_MS; ms = performance.now() - began) {
      // What has not happened at once may never, and is not worth a busy processor.
      await (ms < BUSY_WAIT_MS ? setImmediate() : setTimeout(BUSY_WAIT_MS))
    }
    await this.settle()
    return condition()
  }

  /** @internal */
  async tryAdvanceUntil(condition: () => boolean): Promise<boolean> {
    const giveUpAt = this.clock.now() + 86_400_000
    await this.settle()
    while (!condition() && this.clock.now() < giveUpAt) {
      this.clock.advance(Math.max(1, this.clock.pending[0] ?? 86_400_000))
      await this.settle()
    }
    return condition()
  }

  async close(): Promise<void> {
    await this.runtime.stop()
    await this.feed.close()
  }

  [Symbol.asyncDispose](): Promise<void> {
    return this.close()
  }

  #neverSo(condition: () => boolean): Error {
    const { state, lastError } = this.status
    const cause = lastError ? `, and its last error was "${lastError.message}"` : ''
    return new Error(`${String(condition)} never held; the source is ${state}${cause}`)
  }
}

function transportOf(
  subject: Subject,
  feed: FakeFeed,
  options: SourceOptions | undefined,
): Worker['transport'] {
  const source = sourceAt(subject, feed.url, options)
  return source.extension.worker(source.options).transport
}
