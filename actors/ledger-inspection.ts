import { createActor, type Actor } from 'xstate'
import type { HeldReport } from '../machines/report.ts'
import type { SupervisorEvent } from '../machines/supervisor-machine.ts'
import { validityMachine } from '../machines/validity-machine.ts'
import type { LedgerUpdate } from './batch.ts'
import type { Environment } from './source-actor.ts'

/** The most reports that are shown as actors at one time. An inspector draws a chart for each. */
export const MAX_REPORT_ACTORS = 100

/** The most merges and splits that are shown of one batch. */
const MAX_REGROUPINGS = 20

/**
 * Shows an inspector what happens in the ledger: each merge and split as an event of the
 * supervisor, and each ongoing report as an actor. It exists only when there is an inspector.
 */
export class LedgerInspection {
  readonly #environment: Environment
  readonly #tellSupervisor: (event: SupervisorEvent) => void
  readonly #actors = new Map<string, Actor<typeof validityMachine>>()
  /** The ongoing reports that get an actor as soon as there is room, oldest first. */
  readonly #waiting = new Set<string>()

  constructor(environment: Environment, tellSupervisor: (event: SupervisorEvent) => void) {
    this.#environment = environment
    this.#tellSupervisor = tellSupervisor
  }

  note({ changes, loaded, retired }: LedgerUpdate): void {
    let regroupings = 0
    for (const report of loaded) this.#noteReport(report)
    for (const { report } of retired) this.#remove(report.id)
    for (const change of changes) {
      if (change.type === 'report') {
        this.#noteReport(change.report)
      } else if (change.kind === 'merged' || change.kind === 'split') {
        const { kind, group, from } = change
        if (++regroupings > MAX_REGROUPINGS) continue
        this.#tellSupervisor({ type: `group.${kind}`, group: group.id, from })
      }
    }
  }

  stop(): void {
    for (const actor of this.#actors.values()) actor.stop()
    this.#actors.clear()
  }

  #noteReport({ id, state }: HeldReport): void {
    if (state === 'ongoing') return this.#show(id)
    const facts = { covered: state === 'covered', expired: state === 'expired', pinned: true }
    this.#actors.get(id)?.send({ type: 'assess', ...facts })
    this.#remove(id)
  }

  #show(id: string): void {
    if (this.#actors.has(id)) return
    if (this.#actors.size >= MAX_REPORT_ACTORS) return void this.#waiting.add(id)
    const { inspect } = this.#environment
    const actor = createActor(validityMachine, { id: `report ${id}`, inspect }).start()
    this.#actors.set(id, actor)
    actor.send({ type: 'assess', covered: false, expired: false, pinned: true })
  }

  #remove(id: string): void {
    this.#waiting.delete(id)
    this.#actors.get(id)?.stop()
    if (!this.#actors.delete(id)) return
    const [next] = this.#waiting
    if (next === undefined) return
    this.#waiting.delete(next)
    this.#show(next)
  }
}
