import type { RuntimeError } from '../../actors/errors.ts'
import { ManualClock } from '../../actors/manual-clock.ts'
import type { WorkerContext } from '../../actors/worker.ts'
import type { Extension, Source } from '../../extensions/sdk/extension.ts'
import type { Snapshot } from '../query/snapshot.ts'
import { Engine, type EngineHooks } from '../runtime/engine.ts'
import type { RuntimeOptions } from '../runtime/runtime.ts'

/** How things stood at the end of a replay, and what could not be read on the way. */
export interface Outcome {
  snapshot: Snapshot
  errors: RuntimeError[]
}

export type ReplayOptions = Omit<RuntimeOptions, 'sources'>

/** Of a long silence, this much at each end is stepped through timer by timer. The rest is jumped. */
const STEPPED_MS = 3_600_000

/** A real runtime on a manual clock, whose sources are fed by the caller instead of by their workers. */
export class Replay {
  readonly clock: ManualClock
  readonly runtime: Engine
  readonly errors: RuntimeError[] = []
  readonly #contexts = new Map<string, Promise<WorkerContext>>()
  /** What the next message stands for, while `deliver` is sending it. */
  #events: readonly unknown[] | undefined

  constructor(options: ReplayOptions, start: number, hooks?: EngineHooks) {
    this.clock = new ManualClock(start)
    this.runtime = new Engine({ ...options, retentionMs: Infinity, clock: this.clock }, hooks)
    this.runtime.on('error', (error) => this.errors.push(error))
  }

  has(id: string): boolean {
    return this.#contexts.has(id)
  }

  add(source: Source): void {
    const { extension } = source
    let handOver: (context: WorkerContext) => void
    const context = new Promise<WorkerContext>((resolve) => (handOver = resolve))
    const run = (given: WorkerContext): Promise<void> => new Promise(() => handOver(given))
    this.runtime.add({
      ...source,
      settings: { heartbeatTimeoutMs: false },
      extension: {
        ...offline(extension),
        worker: () => ({ run }),
        decode: (message, info) => this.#events ?? extension.decode(message, info),
      },
    })
    this.#contexts.set(source.id, context)
  }

  /** What the source's worker would have been given. The runtime must have been started. */
  contextOf(id: string): Promise<WorkerContext> {
    return this.#contexts.get(id) ?? Promise.reject(new Error(`no source has the id "${id}"`))
  }

  /** Hands over events that are decoded already, as one message, and applies the rules to them. */
  async deliver(id: string, events: readonly unknown[]): Promise<void> {
    const context = await this.contextOf(id)
    context.heartbeat()
    this.#events = events
    await context.receive('').finally(() => (this.#events = undefined))
    await this.settle()
  }

  /** Resolves once every notification that is due has been delivered. */
  settle(): Promise<void> {
    return this.runtime.notifier.emptied()
  }

  /** Lets time pass until then, and sends what falls due on the way. */
  async advanceTo(time: number): Promise<void> {
    const { clock } = this
    if (time - clock.now() > 2 * STEPPED_MS) {
      clock.advance(STEPPED_MS)
      await this.settle()
      clock.set(time - STEPPED_MS)
    }
    if (time > clock.now()) clock.advance(time - clock.now())
    else clock.set(time)
    await this.settle()
  }

  async finish(): Promise<Outcome> {
    await this.runtime.stop()
    const snapshot = this.runtime.snapshot()
    // The times at which a replayed source began, ended or failed would mean nothing.
    for (const source of snapshot.sources) {
      source.since = snapshot.at
      source.lastError &&= { ...source.lastError, at: snapshot.at }
    }
    return { snapshot, errors: this.errors }
  }
}

/** The extension without the URLs of its agency's outlines, so that nothing is downloaded. */
export function offline(extension: Extension): Extension {
  return {
    ...extension,
    areaSchemes: (options) =>
      extension.areaSchemes?.(options).map(({ scheme, countries }) => ({ scheme, countries })) ??
      [],
  }
}
