import type { ReportChange } from '../../../machines/group.ts'

/** A backlog of more reports than this is only counted. */
const MAX_SHOWN = 10

/** How often in a row `take` must find nothing new before the backlog counts as complete. */
const QUIET_LOOKS = 8

/** The reports that feeds already listed when they were first read, and that are not ongoing. */
export class Backlog {
  /** By report id. */
  readonly #changes = new Map<string, ReportChange>()
  #quietLooks = 0

  get isEmpty(): boolean {
    return this.#changes.size === 0
  }

  /** Keeps the change if its report belongs to the backlog, and says whether it does. */
  keep(change: ReportChange): boolean {
    const { report, history } = change
    const wasKept = this.#changes.delete(report.id)
    if (report.state === 'ongoing' || !(history || wasKept)) return false
    this.#changes.set(report.id, change)
    this.#quietLooks = 0
    return true
  }

  /** Empties the backlog once it has stopped growing, so that one long feed gives one count. */
  take({ now = false } = {}): { shown: ReportChange[]; counted: number } {
    const { size } = this.#changes
    if (++this.#quietLooks < QUIET_LOOKS && !now) return { shown: [], counted: 0 }
    const shown = size > MAX_SHOWN ? [] : [...this.#changes.values()]
    this.#changes.clear()
    return { shown, counted: size - shown.length }
  }
}
