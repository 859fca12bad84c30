import { randomUUID } from 'node:crypto'
import { ClientError } from '../../actors/errors.ts'
import type { SourceCommand } from '../../actors/source-pool.ts'
import type { Host } from './host.ts'
import { NOTIFY, roleOf, sourceOf } from './format.ts'
import type { SharedState } from './shared-state.ts'
import { Term, type Sender } from './term.ts'

export interface RolesOptions {
  /** This node's id. */
  node: string
  host: Host
  state: SharedState
  sender: Sender
  /** Whether this node's lease holds, and it is not stopping. */
  mayWork: () => boolean
  /** A term has begun or ended, or a role can be claimed again. */
  onChange: () => void
}

/** The roles that this node holds: it claims them, starts and stops their work, and gives them up. */
export class Roles {
  readonly #options: RolesOptions
  readonly #terms = new Map<string, Term>()
  /** For each role, the work from its claim to its release. */
  readonly #tenures = new Map<string, Promise<void>>()

  constructor(options: RolesOptions) {
    this.#options = options
  }

  /** All that this node is able to take. */
  offered(): string[] {
    const { host } = this.#options
    return [
      ...(host.sender.isConfigured ? [NOTIFY] : []),
      ...host.sources.statuses().map(({ id }) => roleOf(id)),
    ]
  }

  termOf(role: string): Term | undefined {
    return this.#terms.get(role)
  }

  /** Claims the roles that it lacks among these, and gives up all others. */
  aimFor(roles: ReadonlySet<string>): void {
    for (const [role, term] of this.#terms) if (!roles.has(role)) term.end()
    for (const role of roles) {
      if (this.#tenures.has(role)) continue
      // It fails only when the node stops, or after the sender has reported why.
      const tenure = this.#serve(role).catch(() => {})
      this.#tenures.set(
        role,
        tenure.then(() => {
          this.#tenures.delete(role)
          this.#options.onChange()
        }),
      )
    }
  }

  /** Stops all work at once. Resolves when its last writes are made and the roles are free. */
  async giveUp(): Promise<void> {
    this.aimFor(new Set())
    await Promise.all(this.#tenures.values())
  }

  /** Ends the term in a role that has gone to another. */
  noteHolder(role: string): void {
    const term = this.#terms.get(role)
    if (term?.id !== this.#options.state.holder(role)?.term) term?.end()
  }

  /** Passes a command to this node's copy of a source, unless that has been removed or shut down. */
  steer(source: string, command: SourceCommand): void {
    try {
      this.#options.host.sources.command(source, command)
    } catch (error) {
      if (!(error instanceof ClientError)) throw error
    }
  }

  async #serve(role: string): Promise<void> {
    const { node, host, state, sender, mayWork } = this.#options
    const id = randomUUID()
    await sender.send({ kind: 'claim', role, term: id, after: state.holder(role)?.term, node }, id)
    if (state.holder(role)?.term !== id) return
    if (mayWork()) {
      const term = new Term(role, id, host, state, sender)
      await this.#work(term)
      await term.drained()
    }
    if (state.holder(role)?.term !== id) return
    const vacancy = randomUUID()
    await sender.send({ kind: 'claim', role, term: vacancy, after: id }, vacancy)
  }

  /** Resolves when the term has ended. */
  #work(term: Term): Promise<void> {
    const { host, state, onChange } = this.#options
    const { role, signal } = term
    const source = sourceOf(role)
    const { log } = host.environment
    const ended = new Promise<void>((resolve) => {
      signal.addEventListener('abort', () => {
        this.#terms.delete(role)
        if (source !== undefined) this.steer(source, 'stop')
        log.info({ source: 'cluster', role }, 'gave up a role')
        onChange()
        resolve()
      })
    })
    this.#terms.set(role, term)
    log.info({ source: 'cluster', role }, 'took a role')
    try {
      // The notifier must see all that the last holder saw.
      void host.intake.settle()
      // What another node's version has read must be known again when this one reads it.
      if (source !== undefined) host.reports.upgrade([source])
      if (source === undefined) host.sender.run(term, signal)
      else if (!state.isStopped(source)) this.steer(source, 'start')
    } catch (error) {
      host.onError(error)
    }
    onChange()
    return ended
  }
}
