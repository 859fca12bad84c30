import type { StreamState } from '@nats-io/jetstream'
import { sleep, type Clock } from '../../actors/clock.ts'
import { startDeadline } from '../../actors/deadline.ts'
import { TimeoutError } from '../../actors/errors.ts'
import type { Lease } from './nats/format.ts'
import type { NatsLink } from './nats/link.ts'
import type { Settings } from './options.ts'
import type { Replica } from './replica/replica.ts'
import { Roster } from './roles/roster.ts'
import { Conditions } from './waiting.ts'

export interface SessionOptions {
  /** This node's id. */
  node: string
  clock: Clock
  settings: Settings
  replica: Replica
  link: NatsLink
  lease: () => Lease
  /** Does the work that one node does for all. Must not reject. */
  maintain: (link: NatsLink, stream: StreamState) => Promise<void>
  /** The lease was renewed by a write that was sent at this time. */
  onRenewed: (sentAt: number) => void
  onLease: (isNews: boolean) => void
}

/** A flapping source must not flood the bucket. */
const MIN_RENEWAL_MS = 50

/**
 * A node's part in the cluster over one link. It renews its lease only after catching up with the
 * stream, so a node that has stopped reading, for whatever reason, loses its roles and is stale.
 */
export class Session {
  readonly link: NatsLink
  readonly roster: Roster
  readonly #options: SessionOptions
  readonly #renewalRequests = new Conditions()
  #isRenewalDue = false
  #leaving = false
  #readySince: number | undefined
  /** Whoever made a claim up to this sequence number has its lease in the roster, or has none. */
  #rosterCovers = 0
  #isMaintaining = false

  constructor(options: SessionOptions) {
    this.#options = options
    this.link = options.link
    this.roster = new Roster(options.onLease)
  }

  /** It has caught up, and the link is open. */
  get isReady(): boolean {
    return this.#readySince !== undefined && !this.link.signal.aborted
  }

  /** Ends only by throwing. */
  async run(): Promise<void> {
    const { replica, link } = this.#options
    await Promise.race([replica.follow(link), this.roster.follow(link), this.#renewLease()])
  }

  /** Renews the lease ahead of time, as it has news for the others. */
  renewSoon(): void {
    this.#isRenewalDue = true
    this.#renewalRequests.check()
  }

  /** Gives up the lease for good. */
  leave(): Promise<void> {
    this.#leaving = true
    return this.link.dropLease(this.#options.node)
  }

  /** The node that has a role, unless the role is free to be taken. */
  holderOf(role: string): string | undefined {
    const { replica, clock, settings } = this.#options
    const holder = replica.state.holder(role)
    if (!holder || this.roster.find(holder.node)) return holder?.node
    // When NATS comes back all leases have run out, and the other nodes need a moment to return.
    const readyForMs = clock.now() - (this.#readySince ?? Infinity)
    const isGone = holder.since <= this.#rosterCovers && readyForMs >= settings.renewalMs
    return isGone ? undefined : holder.node
  }

  async #renewLease(): Promise<void> {
    const { node, clock, settings, replica, link, lease, onRenewed } = this.#options
    const { roster } = this
    for (;;) {
      const stream = await link.state()
      await this.#catchUp(replica, () => replica.seq, stream.last_seq)
      if (!this.#leaving) {
        const sentAt = clock.now()
        this.#isRenewalDue = false
        await this.#catchUp(roster, () => roster.revision, await link.putLease(node, lease()))
        this.#rosterCovers = stream.last_seq
        this.#readySince ??= clock.now()
        onRenewed(sentAt)
        if (roster.live().every(({ id }) => id >= node)) this.#maintain(stream)
      }
      await sleep(clock, MIN_RENEWAL_MS, link.signal)
      await this.#within(settings.renewalMs - MIN_RENEWAL_MS, (signal) =>
        this.#renewalRequests.until(() => this.#isRenewalDue, signal),
      )
    }
  }

  /** Catching up may take any time, so long as it keeps moving. */
  async #catchUp(reader: Replica | Roster, at: () => number, target: number): Promise<void> {
    const { timeoutMs } = this.#options.settings
    for (let idle = 0; at() < target;) {
      const before = at()
      await this.#within(timeoutMs / 2, (signal) => reader.reach(target, signal))
      // Twice, since timers fire before sockets are read when the process has been held up.
      idle = at() === before ? idle + 1 : 0
      if (idle === 2) throw new TimeoutError(`nothing was read from NATS for ${timeoutMs} ms`)
    }
  }

  /** Waits for something, but for no longer than the given time. */
  async #within(ms: number, wait: (signal: AbortSignal) => Promise<void>): Promise<void> {
    const deadline = startDeadline(this.#options.clock, ms, this.link.signal)
    await wait(deadline.signal).catch(() => {})
    deadline.end()
    this.link.signal.throwIfAborted()
  }

  #maintain(stream: StreamState): void {
    const { maintain, link } = this.#options
    if (this.#isMaintaining) return
    this.#isMaintaining = true
    void maintain(link, stream).finally(() => (this.#isMaintaining = false))
  }
}
