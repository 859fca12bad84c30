import type { HeldReport } from '../../../machines/report.ts'
import type { Change } from '../../query/change.ts'
import { reportsOf } from '../../query/views.ts'
import type { Runtime } from '../../runtime/runtime.ts'
import type { Cards } from './cards.ts'
import type { Screen } from './screen.ts'

/** Changes are gathered for this long, so that a report and its revision in one poll make one card. */
const GATHER_MS = 50

/**
 * Prints a card for each new report and a line for each that ceases to hold. On a terminal, the
 * ongoing reports and the sources' health stay at the foot.
 */
export class LiveView {
  readonly #runtime: Runtime
  readonly #cards: Cards
  readonly #screen: Screen
  readonly #stopListening: () => void
  /** By group, and then by report. */
  readonly #changed = new Map<string, Map<string, HeldReport>>()
  #ongoing: Map<string, HeldReport> | undefined
  #health = ''
  #timer: NodeJS.Timeout | undefined

  constructor(runtime: Runtime, cards: Cards, screen: Screen) {
    this.#runtime = runtime
    this.#cards = cards
    this.#screen = screen
    this.#stopListening = runtime.on('change', (change) => this.#note(change))
  }

  close(): void {
    this.#stopListening()
    if (this.#ongoing || this.#timer) this.#draw(0)
  }

  #note(change: Change): void {
    this.#timer ??= setTimeout(() => this.#draw(this.#screen.footerRoom), GATHER_MS)
    if (change.type !== 'report') return
    const { groupId, report } = change
    this.#queue(groupId, report)
    if (report.state === 'ongoing') this.#ongoing?.set(report.id, report)
    else this.#ongoing?.delete(report.id)
  }

  #queue(groupId: string, report: HeldReport): void {
    this.#changed.set(
      groupId,
      (this.#changed.get(groupId) ?? new Map<string, HeldReport>()).set(report.id, report),
    )
  }

  /** What a store brought back is no change, but a warning in force must still be shown. */
  #findOngoing(): Map<string, HeldReport> {
    const ongoing = new Map<string, HeldReport>()
    for (const group of this.#runtime.snapshot({ ongoing: true }).groups) {
      for (const report of reportsOf(group).filter(({ state }) => state === 'ongoing')) {
        ongoing.set(report.id, report)
        if (![...this.#changed.values()].some((reports) => reports.has(report.id)))
          this.#queue(group.id, report)
      }
    }
    return ongoing
  }

  #othersIn(groupId: string, shown: HeldReport[]): string[] {
    const units = this.#runtime.group(groupId)?.units ?? []
    const authorities = new Set(units.flatMap(({ reports }) => reports.at(-1)?.authority ?? []))
    for (const { authority } of shown) authorities.delete(authority)
    return [...authorities]
  }

  #draw(footerRoom: number): void {
    const ongoing = (this.#ongoing ??= this.#findOngoing())
    clearTimeout(this.#timer)
    this.#timer = undefined
    const groups = [...this.#changed].map(([id, byId]) => ({ id, reports: [...byId.values()] }))
    const lines = groups
      .sort(
        (a, b) => urgency(b.reports) - urgency(a.reports) || issued(a.reports) - issued(b.reports),
      )
      .flatMap(({ id, reports }) => this.#cards.group(reports, this.#othersIn(id, reports)))
    this.#changed.clear()

    const health = this.#cards.health(this.#runtime.sources())
    if (footerRoom === 0) {
      this.#screen.print(health === this.#health ? lines : [...lines, health, ''], [])
      this.#health = health
    } else {
      const pinned = [...ongoing.values()].slice(1 - footerRoom).map((r) => this.#cards.line(r))
      if (ongoing.size > pinned.length) pinned[0] = `▲ +${ongoing.size - pinned.length + 1}`
      this.#screen.print(lines, [...pinned, health])
    }
  }
}

function urgency(reports: HeldReport[]): number {
  return Number(reports.some(({ state }) => state === 'ongoing'))
}

function issued(reports: HeldReport[]): number {
  return Date.parse(reports.at(-1)?.issuedAt ?? '')
}
