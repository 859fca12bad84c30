import type { RuntimeError } from '../../actors/errors.ts'
import { ManualClock } from '../../actors/manual-clock.ts'
import type { WorkerContext } from '../../actors/worker.ts'
import type { Source } from '../../extensions/sdk/extension.ts'
import { Engine, type EngineHooks } from '../runtime/engine.ts'
import type { RuntimeOptions, Snapshot } from '../runtime/runtime.ts'

/** How things stood at the end of a replay, and what could not be read on the way. */
export interface Outcome {
  snapshot: Snapshot
  errors: RuntimeError[]
}

/** A real runtime on a manual clock, whose sources are fed by the caller instead of by their workers. */
export class Replay {
  readonly clock: ManualClock
  readonly runtime: Engine
  readonly #contexts = new Map<string, Promise<WorkerContext>>()
  readonly #errors: RuntimeError[] = []

  constructor(options: Omit<RuntimeOptions, 'sources'>, start: number, hooks?: EngineHooks) {
    this.clock = new ManualClock(start)
    this.runtime = new Engine({ ...options, retentionMs: Infinity, clock: this.clock }, hooks)
    this.runtime.on('error', (error) => this.#errors.push(error))
  }

  has(id: string): boolean {
    return this.#contexts.has(id)
  }

  add(source: Source): void {
    let handOver: (context: WorkerContext) => void
    const context = new Promise<WorkerContext>((resolve) => (handOver = resolve))
    const run = (given: WorkerContext): Promise<void> => new Promise(() => handOver(given))
    this.runtime.add({
      ...source,
      settings: { heartbeatTimeoutMs: false },
      extension: { ...source.extension, worker: () => ({ run }) },
    })
    this.#contexts.set(source.id, context)
  }

  /** What the source's worker would have been given. The runtime must have been started. */
  contextOf(id: string): Promise<WorkerContext> {
    return this.#contexts.get(id) ?? Promise.reject(new Error(`no source has the id "${id}"`))
  }

  async finish(): Promise<Outcome> {
    await this.runtime.stop()
    const snapshot = this.runtime.snapshot()
    // The times at which a replayed source began, ended or failed would mean nothing.
    for (const source of snapshot.sources) {
      source.since = snapshot.at
      source.lastError &&= { ...source.lastError, at: snapshot.at }
    }
    return { snapshot, errors: this.#errors }
  }
}
