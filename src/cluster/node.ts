import { randomUUID } from 'node:crypto'
import type { StreamState } from '@nats-io/jetstream'
import type { Arrival } from '../../actors/batch.ts'
import { startDeadline } from '../../actors/deadline.ts'
import { ClientError, itemError } from '../../actors/errors.ts'
import type { SourceStatus } from '../../actors/source-actor.ts'
import type { SourceCommand } from '../../actors/source-pool.ts'
import type { Checkpoint } from '../../actors/worker.ts'
import type { ClusterMember, MemberObserver, NodeParts } from './member.ts'
import { Membership } from './membership.ts'
import { NOTIFY, roleOf, type Lease, type StreamEntry } from './nats/format.ts'
import type { NatsLink } from './nats/link.ts'
import type { Settings } from './options.ts'
import { Replica } from './replica/replica.ts'
import { maintainStream } from './replica/upkeep.ts'
import { place } from './roles/placement.ts'
import { Roles } from './roles/roles.ts'
import { StatusBoard } from './roles/status-board.ts'

/** Puts the parts of a node together. */
export class ClusterNode implements ClusterMember {
  /** New with each process, so that a node that restarts is never taken for its former self. */
  readonly #id = randomUUID()
  readonly #parts: NodeParts
  readonly #observer: MemberObserver
  readonly #settings: Settings
  readonly #replica: Replica
  readonly #membership: Membership
  readonly #roles: Roles
  readonly #board: StatusBoard
  #review: NodeJS.Immediate | undefined
  #mustPlan = false

  constructor(parts: NodeParts, observer: MemberObserver, settings: Settings) {
    const node = this.#id
    const { environment, sources } = parts
    const { onError } = observer
    this.#parts = parts
    this.#observer = observer
    this.#settings = settings
    this.#replica = new Replica(parts, settings, {
      onHolder: (role) => {
        this.#roles.noteHolder(role)
        this.#reviewSoon(true)
      },
      onCommand: (source, command) => {
        if (this.#roles.termOf(roleOf(source))) this.#roles.commandSource(source, command)
      },
      onReset: () => void this.#roles.giveUp(),
      onError,
    })
    const { state } = this.#replica
    this.#membership = new Membership({
      node,
      environment,
      settings,
      replica: this.#replica,
      lease: () => this.#lease(),
      maintain: (link, stream) => this.#maintain(link, stream),
      takeRoles: () => this.#reviewSoon(true),
      giveUpRoles: () => this.#roles.giveUp(),
      onLease: (isNews) => this.#reviewSoon(isNews),
      onStateChange: () => this.#reviewSoon(false),
      onError,
    })
    this.#roles = new Roles({
      node,
      parts,
      state,
      writer: this.#membership,
      mayWork: () => this.#membership.isLive,
      onChange: () => {
        this.#membership.session?.renewSoon()
        this.#reviewSoon(false)
      },
      onError,
    })
    this.#board = new StatusBoard({
      node,
      name: settings.node,
      clock: environment.clock,
      sources,
      state,
      roles: this.#roles,
      roster: () => (this.stale ? undefined : this.#membership.session?.roster),
      observer,
    })
  }

  get stale(): boolean {
    return !this.#membership.isLive
  }

  start(): Promise<void> {
    return this.#membership.start()
  }

  async stop(): Promise<void> {
    await this.#membership.stop()
    clearImmediate(this.#review)
    this.#replica.gate.reset(new Map())
  }

  deliver(source: string, arrival: Arrival): Promise<void> | undefined {
    return this.#roles.termOf(roleOf(source))?.deliver(arrival)
  }

  endMessage(source: string): void {
    this.#roles.termOf(roleOf(source))?.endMessage()
  }

  checkpoint(source: string): Checkpoint {
    const role = roleOf(source)
    return {
      get: (key) => this.#roles.termOf(role)?.get(key),
      set: (key, value) => this.#roles.termOf(role)?.set(key, value),
    }
  }

  noteAdded(): void {
    this.#membership.session?.renewSoon()
  }

  noteRemoved(source: string): void {
    this.#roles.termOf(roleOf(source))?.end()
    this.#board.forget(source)
    this.#membership.session?.renewSoon()
  }

  command(source: string, command: SourceCommand): void {
    const what = `cannot ${command} "${source}"`
    if (!this.#parts.sources.statuses().some(({ id }) => id === source)) {
      throw new ClientError(`no source has the id "${source}"`)
    }
    this.#requireLive(what)
    this.#send({ kind: 'command', source, command }).catch((error: unknown) => {
      if (this.#membership.isActive) this.#observer.onError(itemError(what, error))
    })
  }

  async dismiss(reportIds: readonly string[]): Promise<void> {
    this.#requireLive('cannot dismiss')
    // An older node would go on showing the warning, and bring it back with its next snapshot.
    const older = this.#membership.session?.roster.live().find((node) => !node.canDismiss)
    if (older) {
      throw new ClientError(`cannot dismiss: the node "${older.name}" needs an upgrade first`)
    }
    await this.#send({ kind: 'dismiss', reports: [...reportIds] })
  }

  noteStatus(status: SourceStatus): void {
    if (!this.#roles.termOf(roleOf(status.id))) return
    this.#board.publish({ ...status, node: this.#settings.node })
    this.#membership.session?.renewSoon()
  }

  statuses(): SourceStatus[] {
    return this.#membership.isActive ? this.#board.all() : this.#parts.sources.statuses()
  }

  #requireLive(what: string): void {
    if (!this.#membership.isActive) throw new ClientError(`${what}: the runtime is not running`)
    if (this.stale) throw new ClientError(`${what}: this node is out of touch with the cluster`)
  }

  /** Gives up after a lease, by when a node that is out of touch has lost its say. */
  async #send(entry: StreamEntry): Promise<void> {
    const { clock } = this.#parts.environment
    const deadline = startDeadline(clock, this.#settings.leaseMs, this.#membership.signal)
    try {
      await this.#membership.send(entry, randomUUID(), deadline.signal)
    } finally {
      deadline.end()
    }
  }

  #lease(): Lease {
    const { node: name, leaseMs } = this.#settings
    const own = this.#parts.sources.statuses()
    const statuses = own.filter(({ id }) => this.#roles.termOf(roleOf(id)))
    return { name, leaseMs, roles: this.#roles.offered(), statuses, canDismiss: true }
  }

  async #maintain(link: NatsLink, stream: StreamState): Promise<void> {
    const { state } = this.#replica
    try {
      for (const role of this.#board.longGone().map(roleOf)) {
        const after = state.holder(role)?.term
        await link.append({ kind: 'claim', role, term: randomUUID(), after })
      }
      await maintainStream({ parts: this.#parts, settings: this.#settings, state, link, stream })
    } catch (error) {
      if (!link.signal.aborted) this.#observer.onError(error)
    }
  }

  /** Changes come in bursts, and one review covers them all. */
  #reviewSoon(plan: boolean): void {
    if (!this.#membership.isActive) return
    this.#mustPlan ||= plan
    this.#review ??= setImmediate(() => {
      this.#review = undefined
      if (!this.#membership.isActive) return
      if (this.#mustPlan) this.#plan()
      this.#mustPlan = false
      this.#board.publishAll()
    })
  }

  #plan(): void {
    const { session } = this.#membership
    if (!session || this.stale) return
    const plan = place(session.roster.live(), (role) => session.holderOf(role))
    // What is received before a rule first runs is history to it, so a new cluster starts its rules first.
    const awaitsRules = plan.has(NOTIFY) && !this.#replica.state.holder(NOTIFY)
    const isMine = (role: string): boolean =>
      plan.get(role) === this.#id &&
      (!awaitsRules || role === NOTIFY || this.#roles.termOf(role) !== undefined)
    this.#roles.aimFor(new Set(this.#roles.offered().filter(isMine)))
  }
}
