import type { JsMsg } from '@nats-io/jetstream'
import type { SourceStatus } from '../../actors/source-actor.ts'
import { NewerFormatError, readLease } from './format.ts'
import type { Link } from './link.ts'
import type { Candidate } from './placement.ts'
import { Conditions } from './waiting.ts'

export interface Member extends Candidate {
  name: string
  statuses: ReadonlyMap<string, SourceStatus>
  /** By the clock of the NATS server. */
  expiresAt: number
}

/**
 * The nodes that have a lease. A lease has run out when NATS has stamped a later write to the
 * bucket with a time past its end, so the clocks of the nodes play no part.
 */
export class Roster {
  readonly #members = new Map<string, Member>()
  readonly #progress = new Conditions()
  readonly #onLease: (isNews: boolean) => void
  #revision = 0
  #now = 0

  /** @param onLease `isNews` says that a node has come or gone, or offers other roles. */
  constructor(onLease: (isNews: boolean) => void) {
    this.#onLease = onLease
  }

  get revision(): number {
    return this.#revision
  }

  live(): Member[] {
    return [...this.#members.keys()].flatMap((id) => this.member(id) ?? [])
  }

  /** Unless its lease has run out. */
  member(id: string | undefined): Member | undefined {
    const member = this.#members.get(id ?? '')
    if (!member || member.expiresAt >= this.#now) return member
    this.#members.delete(member.id)
    return undefined
  }

  reach(revision: number, signal: AbortSignal): Promise<void> {
    return this.#progress.until(() => this.#revision >= revision, signal)
  }

  /** Ends only by throwing. */
  async follow(link: Link): Promise<void> {
    for await (const message of await link.leases()) {
      const id = message.subject.slice(message.subject.lastIndexOf('.') + 1)
      const before = this.member(id)
      this.#revision = message.seq
      this.#now = message.time.getTime()
      const member = memberOf(id, message)
      if (member) this.#members.set(id, member)
      else this.#members.delete(id)
      this.#onLease(before?.roles.size !== member?.roles.size)
      this.#progress.check()
    }
  }
}

/** A key that was deleted has no data, and one that is not a lease is no node. */
function memberOf(id: string, message: JsMsg): Member | undefined {
  try {
    const { name, leaseMs, roles, statuses } = readLease(message.data)
    return {
      id,
      name,
      roles: new Set(roles),
      statuses: new Map(statuses.map((status) => [status.id, status])),
      expiresAt: message.time.getTime() + leaseMs,
    }
  } catch (error) {
    if (error instanceof NewerFormatError) throw error
    return undefined
  }
}
