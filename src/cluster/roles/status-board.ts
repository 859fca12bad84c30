import type { Clock } from '../../../actors/clock.ts'
import type { SourceStatus } from '../../../actors/source-actor.ts'
import type { MemberObserver, NodeParts } from '../member.ts'
import { roleOf, sourceOf } from '../nats/format.ts'
import type { SharedState } from '../replica/shared-state.ts'
import type { Roles } from './roles.ts'
import type { Roster } from './roster.ts'

export interface StatusBoardOptions {
  /** This node's id and name. */
  node: string
  name: string
  clock: Clock
  sources: NodeParts['sources']
  state: SharedState
  roles: Roles
  /** Nothing while this node is stale. */
  roster: () => Roster | undefined
  observer: MemberObserver
}

/** How long a source stays listed after its last node has gone. */
const GONE_LISTED_MS = 86_400_000

/** The status of every source, wherever it runs. */
export class StatusBoard {
  readonly #options: StatusBoardOptions
  readonly #published = new Map<string, SourceStatus>()

  constructor(options: StatusBoardOptions) {
    this.#options = options
  }

  /** Of this node's sources, then of those on other nodes, then of those whose node has gone. */
  all(): SourceStatus[] {
    const { node, sources, state, roster } = this.#options
    const statuses = new Map(sources.statuses().map((own) => [own.id, this.#statusOf(own)]))
    const live = roster()?.live()
    for (const other of live ?? []) {
      for (const [id, status] of other.id === node ? [] : other.statuses) {
        if (!statuses.has(id) && state.holder(roleOf(id))?.node === other.id) {
          statuses.set(id, { ...status, node: other.name })
        }
      }
    }
    for (const [role, holder] of state.holders()) {
      const id = sourceOf(role)
      if (id === undefined || statuses.has(id) || state.isStopped(id)) continue
      // A role that this node holds without having the source is one that it has just removed.
      if (!holder.expected || holder.node === node) continue
      const isGone = live?.every(({ roles }) => !roles.has(role))
      statuses.set(id, isGone ? { ...this.#unattended(id), gone: true } : this.#unattended(id))
    }
    return [...statuses.values()]
  }

  /** The ids of the sources that have been listed as gone for long enough. */
  longGone(): string[] {
    const before = this.#options.clock.now() - GONE_LISTED_MS
    return [...this.#published.values()]
      .filter(({ gone, since }) => gone && Date.parse(since) <= before)
      .map(({ id }) => id)
  }

  /** Tells listeners of a status, if it differs in more than its times from what they last heard. */
  publish(status: SourceStatus): void {
    const last = this.#published.get(status.id)
    const isSame =
      last?.state === status.state &&
      last.unreadable === status.unreadable &&
      last.node === status.node &&
      last.gone === status.gone
    this.#published.set(status.id, status)
    if (!isSame) this.#options.observer.onStatus(status)
  }

  publishAll(): void {
    const statuses = this.all()
    const listed = new Set(statuses.map(({ id }) => id))
    for (const status of statuses) this.publish(status)
    for (const [id, last] of this.#published) {
      if (listed.has(id)) continue
      this.#published.delete(id)
      this.#options.observer.onUnlisted(last)
    }
  }

  /** The runtime itself tells listeners of a source that it has removed. */
  forget(source: string): void {
    this.#published.delete(source)
  }

  #statusOf(own: SourceStatus): SourceStatus {
    const { name, state, roles, roster } = this.#options
    const { id } = own
    if (roles.termOf(roleOf(id))) return { ...own, node: name }
    const holder = roster()?.find(state.holder(roleOf(id))?.node)
    const status = holder?.statuses.get(id)
    return holder && status ? { ...status, node: holder.name } : this.#unattended(id)
  }

  /** Nobody is known to run it. That must not pass for a stop, which raises no alarm. */
  #unattended(id: string): SourceStatus {
    const { clock, state } = this.#options
    const last = this.#published.get(id)
    const idle = state.isStopped(id) ? 'stopped' : 'disconnected'
    return {
      id,
      state: idle,
      healthy: false,
      unreadable: false,
      since: last?.state === idle && !last.node ? last.since : new Date(clock.now()).toISOString(),
      ...(last?.heardAt && { heardAt: last.heardAt }),
      errors: last?.errors ?? 0,
    }
  }
}
