import type { SourceStatus } from '../../actors/source-actor.ts'
import type { GroupChange, GroupOutline, ReportChange } from '../../machines/group.ts'
import type { Change, SourceChange } from '../query/change.ts'
import { Engine } from './engine.ts'
import type { RuntimeOptions } from './runtime.ts'

/**
 * What an actor of `fromSource` or `fromRuntime` emits and sends to its parent. A `report` has the
 * feed's original `event`, unless `keepEvents` is off or another source brought the report.
 */
export type FeedEvent<Event = unknown> =
  (ReportChange & { event: Event | undefined }) | GroupChange | SourceChange

/** What can be selected from an actor of `fromSource` or `fromRuntime`. */
export interface FeedContext {
  /** Every source is healthy and nothing is stale, so an empty `ongoing` means that all is quiet. */
  healthy: boolean
  /** The status of each source, as of its last change. */
  sources: SourceStatus[]
  /** The groups that have an ongoing report, drills and tests included. */
  ongoing: GroupOutline[]
}

type Ending =
  | { status: 'done'; output: undefined; error: undefined }
  | { status: 'error'; output: undefined; error: unknown }

/** The stops that are under way. A state that is left and entered again must wait for its store. */
const stopping = new Set<Promise<void>>()

/** The runtime behind one actor of `fromRuntime`, and what that actor has yet to pass on. */
export class Feed<Event> {
  readonly runtime: Engine
  context: FeedContext = { healthy: false, sources: [], ongoing: [] }
  ending: Ending = { status: 'done', output: undefined, error: undefined }
  readonly #sourceIds: ReadonlySet<string>
  readonly #wake: (type: 'feed.changed' | 'feed.ended') => void
  readonly #forward: (event: FeedEvent<Event>) => void
  readonly #ongoing = new Map<string, GroupOutline>()
  readonly #undelivered: FeedEvent<Event>[] = []
  #isStopped = false

  /**
   * @param wake Has the actor take the new `context` and call `deliver`, or take the `ending`.
   * @param forward Passes an event to the actor's listeners and parent.
   */
  constructor(
    options: RuntimeOptions,
    wake: (type: 'feed.changed' | 'feed.ended') => void,
    forward: (event: FeedEvent<Event>) => void,
  ) {
    this.runtime = new Engine(options, { onStoreRecovered: () => this.#noteHealth() })
    this.#sourceIds = new Set(options.sources?.map(({ id }) => id))
    this.#wake = (type) => {
      if (!this.#isStopped) wake(type)
    }
    this.#forward = forward
    this.runtime.on('change', (change) => this.#note(change))
    this.runtime.on('error', () => this.#noteHealth())
  }

  start(): void {
    this.#start().catch((error: unknown) => {
      this.ending = { status: 'error', output: undefined, error }
      this.#wake('feed.ended')
    })
  }

  stop(): void {
    this.#isStopped = true
    const stopped = this.runtime.stop().finally(() => stopping.delete(stopped))
    stopping.add(stopped)
  }

  deliver(): void {
    for (const event of this.#undelivered.splice(0)) if (!this.#isStopped) this.#forward(event)
  }

  async #start(): Promise<void> {
    const { runtime } = this
    await Promise.all(runtime.hasStore ? Array.from(stopping) : [])
    await runtime.start()
    // What the store held is no news, so it comes with no changes.
    for (const { units, ...group } of runtime.snapshot({ ongoing: true }).groups) {
      const outlines = units.map(({ id, aliases }) => ({ id, aliases }))
      this.#ongoing.set(group.id, { ...group, units: outlines })
    }
    this.context = { ...this.context, ongoing: [...this.#ongoing.values()] }
    this.#noteHealth()
    runtime.actors.supervisor.subscribe({ complete: () => this.#wake('feed.ended') })
  }

  #note(change: Change): void {
    if (change.type === 'report') {
      const { id, source } = change.report
      const event = this.#sourceIds.has(source) ? this.runtime.eventOf(id) : undefined
      this.#undelivered.push({ ...change, event: event as Event | undefined })
    } else {
      this.#undelivered.push(change)
    }
    if (change.type === 'source') return this.#noteHealth()
    if (change.type === 'group') this.#noteGroup(change)
    this.#wake('feed.changed')
  }

  #noteGroup({ kind, group }: GroupChange): void {
    const isOngoing = group.ongoing && kind !== 'removed'
    const replaced = [group.id, ...group.aliases].filter((id) => this.#ongoing.delete(id))
    if (isOngoing) this.#ongoing.set(group.id, group)
    if (isOngoing || replaced.length > 0) {
      this.context = { ...this.context, ongoing: [...this.#ongoing.values()] }
    }
  }

  #noteHealth(): void {
    const { sources, stale } = this.runtime.freshness()
    const healthy = !stale && sources.length > 0 && sources.every((source) => source.healthy)
    this.context = { ...this.context, healthy, sources }
    this.#wake('feed.changed')
  }
}
