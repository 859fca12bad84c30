import { randomUUID } from 'node:crypto'
import { setMaxListeners } from 'node:events'
import { systemClock } from '../../actors/clock.ts'
import { startDeadline } from '../../actors/deadline.ts'
import { ClientError, itemError } from '../../actors/errors.ts'
import type { SourceStatus } from '../../actors/source-actor.ts'
import type { SourceCommand } from '../../actors/source-pool.ts'
import type { Checkpoint } from '../../actors/worker.ts'
import type { Host } from './host.ts'
import type { ClusterMember } from './member.ts'
import type { Arrival } from '../../actors/batch.ts'
import { NOTIFY, roleOf, type Lease } from './format.ts'
import type { Settings } from './options.ts'
import { place } from './placement.ts'
import { Replica } from './replica.ts'
import { Roles } from './roles.ts'
import { StatusBoard } from './status-board.ts'
import { Uplink } from './uplink.ts'
import { abortable } from './waiting.ts'

/** How long a stop waits for NATS. After that, the others wait for the lease to run out. */
const LEAVE_MS = 500

/** Puts the parts of a node together. */
export class ClusterNode implements ClusterMember {
  /** New with each process, so that a node that restarts is never taken for its former self. */
  readonly #id = randomUUID()
  readonly #host: Host
  readonly #settings: Settings
  readonly #life = new AbortController()
  readonly #replica: Replica
  readonly #uplink: Uplink
  readonly #roles: Roles
  readonly #board: StatusBoard
  #leaseEnds = -Infinity
  #cancelLapse = (): void => {}
  #review: NodeJS.Immediate | undefined
  #mustPlan = false
  #phase: 'new' | 'running' | 'stopping' = 'new'

  constructor(host: Host, settings: Settings) {
    const node = this.#id
    const { signal } = this.#life
    setMaxListeners(0, signal)
    this.#host = host
    this.#settings = settings
    this.#replica = new Replica(host, settings, {
      onHolder: (role) => {
        this.#roles.noteHolder(role)
        this.#reviewSoon(true)
      },
      onCommand: (source, command) => {
        if (this.#roles.termOf(roleOf(source))) this.#roles.steer(source, command)
      },
      onReset: () => void this.#roles.giveUp(),
    })
    const { state } = this.#replica
    this.#uplink = new Uplink({
      node,
      host,
      settings,
      signal,
      replica: this.#replica,
      lease: () => this.#lease(),
      onRenewed: (sentAt) => this.#renew(sentAt),
      onLease: (isNews) => this.#reviewSoon(isNews),
      onLost: () => this.#reviewSoon(false),
    })
    this.#roles = new Roles({
      node,
      host,
      state,
      sender: this.#uplink,
      mayWork: () => this.#phase === 'running' && this.#hasLease,
      onChange: () => this.#spreadNews(),
    })
    this.#board = new StatusBoard({
      name: settings.node,
      host,
      state,
      roles: this.#roles,
      roster: () => (this.stale ? undefined : this.#uplink.session?.roster),
    })
  }

  get stale(): boolean {
    return !this.#uplink.session || !this.#hasLease
  }

  get #hasLease(): boolean {
    return this.#host.environment.clock.now() < this.#leaseEnds
  }

  start(): Promise<void> {
    this.#phase = 'running'
    return this.#uplink.start()
  }

  async stop(): Promise<void> {
    this.#phase = 'stopping'
    this.#cancelLapse()
    clearImmediate(this.#review)
    const { session } = this.#uplink
    const leaving = this.#roles.giveUp().then(() => session?.leave())
    // By real time: a test's clock may stand still, and a stop must not.
    const deadline = startDeadline(systemClock, session ? LEAVE_MS : 0)
    await abortable(leaving, deadline.signal).catch(() => {})
    deadline.end()
    this.#life.abort()
    this.#replica.holds.reset(new Map())
  }

  deliver(source: string, arrival: Arrival): Promise<void> | undefined {
    return this.#roles.termOf(roleOf(source))?.deliver(arrival)
  }

  /** Called as a source is added. A term under its id is that of one just removed. */
  checkpoint(source: string): Checkpoint {
    const role = roleOf(source)
    this.#roles.termOf(role)?.end()
    this.#uplink.session?.nudge()
    return {
      get: (key) => this.#roles.termOf(role)?.get(key),
      set: (key, value) => this.#roles.termOf(role)?.set(key, value),
    }
  }

  command(source: string, command: SourceCommand): void {
    const what = `cannot ${command} "${source}"`
    if (!this.#host.sources.statuses().some(({ id }) => id === source)) {
      throw new ClientError(`no source has the id "${source}"`)
    }
    if (this.#phase !== 'running') throw new ClientError(`${what}: the runtime is not running`)
    if (this.stale) throw new ClientError(`${what}: this node is out of touch with the cluster`)
    const { clock } = this.#host.environment
    const deadline = startDeadline(clock, this.#settings.leaseMs, this.#life.signal)
    void this.#uplink
      .send({ kind: 'command', source, command }, randomUUID(), deadline.signal)
      .catch((error) => this.#phase === 'running' && this.#host.onError(itemError(what, error)))
      .finally(() => deadline.end())
  }

  dismiss(): Promise<void> {
    return Promise.reject(new ClientError('a cluster cannot dismiss reports yet'))
  }

  noteStatus(status: SourceStatus): void {
    if (!this.#roles.termOf(roleOf(status.id))) return
    this.#board.publish([{ ...status, node: this.#settings.node }])
    this.#uplink.session?.nudge()
  }

  endMessage(source: string): void {
    this.#roles.termOf(roleOf(source))?.endMessage()
  }

  statuses(): SourceStatus[] {
    return this.#phase === 'running' ? this.#board.all() : this.#host.sources.statuses()
  }

  #lease(): Lease {
    const { node: name, leaseMs } = this.#settings
    const statuses = this.#host.sources
      .statuses()
      .filter(({ id }) => this.#roles.termOf(roleOf(id)))
    return { name, leaseMs, roles: this.#roles.offered(), statuses }
  }

  /** Counted from the sending, so the lease ends here no later than it does for the others. */
  #renew(sentAt: number): void {
    if (this.#phase !== 'running') return
    const { clock } = this.#host.environment
    this.#leaseEnds = sentAt + this.#settings.leaseMs
    this.#cancelLapse()
    const timer = clock.setTimeout(
      () => {
        this.#leaseEnds = -Infinity
        void this.#roles.giveUp()
        this.#reviewSoon(false)
      },
      Math.max(this.#leaseEnds - clock.now(), 0),
    )
    this.#cancelLapse = () => clock.clearTimeout(timer)
    this.#reviewSoon(true)
  }

  #spreadNews(): void {
    this.#uplink.session?.nudge()
    this.#reviewSoon(false)
  }

  /** Changes come in bursts, and one look covers them all. */
  #reviewSoon(plan: boolean): void {
    if (this.#phase !== 'running') return
    this.#mustPlan ||= plan
    this.#review ??= setImmediate(() => {
      this.#review = undefined
      if (this.#mustPlan) this.#plan()
      this.#mustPlan = false
      this.#board.publish()
    })
  }

  #plan(): void {
    const { session } = this.#uplink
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
