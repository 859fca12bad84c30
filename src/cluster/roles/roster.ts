import type { JsMsg } from '@nats-io/jetstream'
import type { SourceStatus } from '../../../actors/source-actor.ts'
import { NewerFormatError, readLease } from '../nats/format.ts'
import type { NatsLink } from '../nats/link.ts'
import type { Candidate } from './placement.ts'
import { Conditions } from '../waiting.ts'

export interface LiveNode extends Candidate {
  name: string
  canDismiss: boolean
  statuses: ReadonlyMap<string, SourceStatus>
  /** By the clock of the NATS server. */
  expiresAt: number
}

/**
 * The nodes that have a lease. A lease has run out when NATS has stamped a later write to the
 * bucket with a time past its end, so the clocks of the nodes play no part.
 */
export class Roster {
  readonly #nodes = new Map<string, LiveNode>()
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

  live(): LiveNode[] {
    return [...this.#nodes.keys()].flatMap((id) => this.find(id) ?? [])
  }

  /** Unless its lease has run out. */
  find(id: string | undefined): LiveNode | undefined {
    const node = this.#nodes.get(id ?? '')
    if (!node || node.expiresAt >= this.#now) return node
    this.#nodes.delete(node.id)
    return undefined
  }

  reach(revision: number, signal: AbortSignal): Promise<void> {
    return this.#progress.until(() => this.#revision >= revision, signal)
  }

  /** Ends only by throwing. */
  async follow(link: NatsLink): Promise<void> {
    for await (const message of await link.leases()) {
      const id = message.subject.slice(message.subject.lastIndexOf('.') + 1)
      const before = this.find(id)
      this.#revision = message.seq
      this.#now = message.time.getTime()
      const node = nodeOf(id, message)
      if (node) this.#nodes.set(id, node)
      else this.#nodes.delete(id)
      this.#onLease(before?.roles.size !== node?.roles.size)
      this.#progress.check()
    }
  }
}

/** A key that was deleted has no data, and one that is not a lease is no node. */
function nodeOf(id: string, message: JsMsg): LiveNode | undefined {
  try {
    const { name, leaseMs, roles, statuses, canDismiss = false } = readLease(message.data)
    return {
      id,
      name,
      canDismiss,
      roles: new Set(roles),
      statuses: new Map(statuses.map((status) => [status.id, status])),
      expiresAt: message.time.getTime() + leaseMs,
    }
  } catch (error) {
    if (error instanceof NewerFormatError) throw error
    return undefined
  }
}
