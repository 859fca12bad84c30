import type { SourceStatus } from '../../actors/source-actor.ts'
import type { Host } from './host.ts'
import { roleOf } from './format.ts'
import type { Roles } from './roles.ts'
import type { Roster } from './roster.ts'
import type { SharedState } from './shared-state.ts'

export interface StatusBoardOptions {
  /** This node's name. */
  name: string
  host: Host
  state: SharedState
  roles: Roles
  /** Nothing while this node is stale. */
  roster: () => Roster | undefined
}

/** The status of every source, wherever it runs. */
export class StatusBoard {
  readonly #options: StatusBoardOptions
  readonly #published = new Map<string, SourceStatus>()

  constructor(options: StatusBoardOptions) {
    this.#options = options
  }

  /** Of this node's sources, and then of those that only other nodes have. */
  all(): SourceStatus[] {
    const { host, state, roster } = this.#options
    const statuses = new Map(host.sources.statuses().map((own) => [own.id, this.#statusOf(own)]))
    for (const member of roster()?.live() ?? []) {
      for (const [id, status] of member.statuses) {
        if (!statuses.has(id) && state.holder(roleOf(id))?.node === member.id) {
          statuses.set(id, { ...status, node: member.name })
        }
      }
    }
    return [...statuses.values()]
  }

  /** Tells listeners of each source that has another state or node than they last heard. */
  publish(statuses = this.all()): void {
    for (const status of statuses) {
      const last = this.#published.get(status.id)
      const isSame =
        last?.state === status.state &&
        last.unreadable === status.unreadable &&
        last.node === status.node
      this.#published.set(status.id, status)
      if (!isSame) this.#options.host.onStatus(status)
    }
  }

  #statusOf(own: SourceStatus): SourceStatus {
    const { name, host, state, roles, roster } = this.#options
    const { id } = own
    if (roles.termOf(roleOf(id))) return { ...own, node: name }
    const holder = roster()?.member(state.holder(roleOf(id))?.node)
    const status = holder?.statuses.get(id)
    if (holder && status) return { ...status, node: holder.name }

    // Nobody is known to run it. That must not pass for a stop, which raises no alarm.
    const last = this.#published.get(id)
    const idle = state.isStopped(id) ? 'stopped' : 'disconnected'
    const now = new Date(host.environment.clock.now()).toISOString()
    return {
      id,
      state: idle,
      healthy: false,
      unreadable: false,
      since: last?.state === idle ? last.since : now,
      ...(last?.heardAt && { heardAt: last.heardAt }),
      errors: last?.errors ?? 0,
    }
  }
}
