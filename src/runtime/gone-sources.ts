import type { LedgerUpdate } from '../../actors/batch.ts'
import type { Clock } from '../../actors/clock.ts'
import type { SourceStatus } from '../../actors/source-actor.ts'
import type { HeldReport } from '../../machines/report.ts'

/**
 * Lists the sources that nobody runs any more while their reports are still ongoing. The lifting
 * of such a report can never arrive, so answers must show that its source is not heard.
 */
export class GoneSources {
  readonly #clock: Clock
  readonly #state: SourceStatus['state']
  /** The ids of the ongoing reports, by source. */
  readonly #ongoing = new Map<string, Set<string>>()
  readonly #listed = new Map<string, SourceStatus>()

  /** @param state How a gone source is listed. Only `stopped` raises no alarm of deafness. */
  constructor(clock: Clock, state: SourceStatus['state']) {
    this.#clock = clock
    this.#state = state
  }

  /** Adds the gone sources to a list of the present ones. */
  addTo(present: SourceStatus[]): SourceStatus[] {
    if (this.#ongoing.size === 0) return present
    const ids = new Set(present.map(({ id }) => id))
    const gone: SourceStatus[] = []
    for (const id of this.#ongoing.keys()) {
      if (ids.has(id)) this.#listed.delete(id)
      else gone.push(this.#listed.get(id) ?? this.#list({ id, errors: 0 }))
    }
    return [...present, ...gone]
  }

  /** Returns how a source that was just removed stays listed, if it does. */
  keep(last: SourceStatus): SourceStatus | undefined {
    return this.#ongoing.has(last.id) ? this.#list(last) : undefined
  }

  /** A source of this id has been added. */
  release(id: string): void {
    this.#listed.delete(id)
  }

  /** Returns the gone sources that leave the list, because their last ongoing report has ended. */
  note({ changes, loaded, retired }: LedgerUpdate): SourceStatus[] {
    for (const report of loaded) if (report.state === 'ongoing') this.#remember(report)
    // A report can leave memory and come back in one update, as when a cluster's snapshot is adopted.
    for (const { report } of retired) this.#forget(report)
    for (const change of changes) {
      if (change.type !== 'report') continue
      if (change.report.state === 'ongoing') this.#remember(change.report)
      else if (change.previous === 'ongoing') this.#forget(change.report)
    }
    if (this.#listed.size === 0) return []
    const ended = [...this.#listed.values()].filter(({ id }) => !this.#ongoing.has(id))
    for (const { id } of ended) this.#listed.delete(id)
    return ended
  }

  #remember({ id, source }: HeldReport): void {
    this.#ongoing.set(source, (this.#ongoing.get(source) ?? new Set<string>()).add(id))
  }

  #forget({ id, source }: HeldReport): void {
    const ids = this.#ongoing.get(source)
    if (ids?.delete(id) && ids.size === 0) this.#ongoing.delete(source)
  }

  #list({ id, errors, heardAt }: Pick<SourceStatus, 'id' | 'errors' | 'heardAt'>): SourceStatus {
    const status: SourceStatus = {
      id,
      state: this.#state,
      healthy: false,
      unreadable: false,
      since: new Date(this.#clock.now()).toISOString(),
      ...(heardAt && { heardAt }),
      errors,
      gone: true,
    }
    this.#listed.set(id, status)
    return status
  }
}
