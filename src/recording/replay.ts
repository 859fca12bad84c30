import { ManualClock } from '../../actors/manual-clock.ts'
import type { WorkerContext } from '../../actors/worker.ts'
import type { Source } from '../../extensions/sdk/extension.ts'
import { Engine, type EngineHooks } from '../runtime/engine.ts'
import type { RuntimeOptions } from '../runtime/runtime.ts'

/** A real runtime on a manual clock, whose sources are fed by the caller instead of by their workers. */
export class Replay {
  readonly clock: ManualClock
  readonly runtime: Engine
  readonly #contexts = new Map<string, Promise<WorkerContext>>()

  constructor(options: RuntimeOptions, start: number, hooks?: EngineHooks) {
    this.clock = new ManualClock(start)
    const sources = options.sources?.map((source) => this.#fed(source))
    this.runtime = new Engine(
      { retentionMs: Infinity, ...options, sources, clock: this.clock },
      hooks,
    )
  }

  /** What the source's worker would have been given. The runtime must have been started. */
  contextOf(id: string): Promise<WorkerContext> {
    return this.#contexts.get(id) ?? Promise.reject(new Error(`no source has the id "${id}"`))
  }

  #fed(source: Source): Source {
    let handOver: (context: WorkerContext) => void
    this.#contexts.set(source.id, new Promise((resolve) => (handOver = resolve)))
    const run = (context: WorkerContext): Promise<void> => new Promise(() => handOver(context))
    return {
      ...source,
      settings: { heartbeatTimeoutMs: false },
      extension: { ...source.extension, worker: () => ({ run }) },
    }
  }
}
