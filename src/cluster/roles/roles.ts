import { randomUUID } from 'node:crypto'
import { ClientError } from '../../../actors/errors.ts'
import type { SourceCommand } from '../../../actors/source-pool.ts'
import type { NodeParts } from '../member.ts'
import { NOTIFY, roleOf, sourceOf } from '../nats/format.ts'
import type { SharedState } from '../replica/shared-state.ts'
import { RoleTerm, type StreamWriter } from './term.ts'

export interface RolesOptions {
  /** This node's id. */
  node: string
  parts: Pick<NodeParts, 'environment' | 'sources' | 'sender' | 'intake' | 'reports'>
  state: SharedState
  writer: StreamWriter
  /** Whether this node's lease holds, and it is not stopping. */
  mayWork: () => boolean
  /** A term has begun or ended, or a role can be claimed again. */
  onChange: () => void
  onError: (error: unknown) => void
}

/** The roles that this node holds: it claims them, starts and stops their work, and gives them up. */
export class Roles {
  readonly #options: RolesOptions
  readonly #terms = new Map<string, RoleTerm>()
  /** For each role, the work from its claim to its release. */
  readonly #serving = new Map<string, Promise<void>>()

  constructor(options: RolesOptions) {
    this.#options = options
  }

  /** All that this node is able to take. */
  offered(): string[] {
    const { parts } = this.#options
    return [
      ...(parts.sender.isConfigured ? [NOTIFY] : []),
      ...parts.sources.statuses().map(({ id }) => roleOf(id)),
    ]
  }

  termOf(role: string): RoleTerm | undefined {
    return this.#terms.get(role)
  }

  /** Claims the roles that it lacks among these, and gives up all others. */
  aimFor(roles: ReadonlySet<string>): void {
    for (const [role, term] of this.#terms) if (!roles.has(role)) term.end()
    for (const role of roles) {
      if (this.#serving.has(role)) continue
      // It fails only when the node stops, or after the writer has reported why.
      const serving = this.#serve(role).catch(() => {})
      this.#serving.set(
        role,
        serving.then(() => {
          this.#serving.delete(role)
          this.#options.onChange()
        }),
      )
    }
  }

  /** Stops all work at once. Resolves when its last writes are made and the roles are free. */
  async giveUp(): Promise<void> {
    this.aimFor(new Set())
    await Promise.all(this.#serving.values())
  }

  /** Ends the term in a role that has gone to another. */
  noteHolder(role: string): void {
    const term = this.#terms.get(role)
    if (term?.id !== this.#options.state.holder(role)?.term) term?.end()
  }

  /** Passes a command to this node's copy of a source, unless that has been removed or shut down. */
  commandSource(source: string, command: SourceCommand): void {
    try {
      this.#options.parts.sources.command(source, command)
    } catch (error) {
      if (!(error instanceof ClientError)) throw error
    }
  }

  async #serve(role: string): Promise<void> {
    const { node, parts, state, writer, mayWork, onError } = this.#options
    const id = randomUUID()
    const after = state.holder(role)?.term
    await writer.send({ kind: 'claim', role, term: id, after, node, expected: true }, id)
    if (state.holder(role)?.term !== id) return
    if (mayWork()) {
      const term = new RoleTerm(role, id, {
        clock: parts.environment.clock,
        state,
        writer,
        onError,
      })
      await this.#work(term)
      await term.drained()
    }
    if (state.holder(role)?.term !== id) return
    const vacancy = randomUUID()
    const expected = this.offered().includes(role)
    await writer.send({ kind: 'claim', role, term: vacancy, after: id, expected }, vacancy)
  }

  /** Resolves when the term has ended. */
  #work(term: RoleTerm): Promise<void> {
    const { parts, state, onChange, onError } = this.#options
    const { role, signal } = term
    const source = sourceOf(role)
    const { log } = parts.environment
    const ended = new Promise<void>((resolve) => {
      signal.addEventListener('abort', () => {
        this.#terms.delete(role)
        if (source !== undefined) this.commandSource(source, 'stop')
        log.info({ source: 'cluster', role }, 'gave up a role')
        onChange()
        resolve()
      })
    })
    this.#terms.set(role, term)
    log.info({ source: 'cluster', role }, 'took a role')
    try {
      // The notifier must see all that the last holder saw.
      void parts.intake.settle()
      // What another node's version has read must be known again when this one reads it.
      if (source !== undefined) parts.reports.upgrade([source])
      if (source === undefined) parts.sender.run(term, signal)
      else if (!state.isStopped(source)) this.commandSource(source, 'start')
    } catch (error) {
      onError(error)
    }
    onChange()
    return ended
  }
}
