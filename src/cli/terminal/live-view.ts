import type { HeldReport } from '../../../machines/report.ts'
import type { Change } from '../../query/change.ts'
import { reportsOf } from '../../query/views.ts'
import type { Runtime } from '../../runtime/runtime.ts'
import { Backlog } from './backlog.ts'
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
  readonly #backlog = new Backlog()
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
    if (this.#ongoing || this.#timer) this.#draw({ isLast: true })
  }

  #note(change: Change): void {
    this.#drawSoon()
    if (change.type !== 'report') return
    const { groupId, report } = change
    if (this.#backlog.keep(change)) this.#changed.get(groupId)?.delete(report.id)
    else this.#queue(groupId, report)
    if (report.state === 'ongoing') this.#ongoing?.set(report.id, report)
    else this.#ongoing?.delete(report.id)
  }

  #drawSoon(): void {
    this.#timer ??= setTimeout(() => this.#draw(), GATHER_MS)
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
    const queued = new Set([...this.#changed.values()].flatMap((reports) => [...reports.keys()]))
    for (const group of this.#runtime.snapshot({ ongoing: true }).groups) {
      for (const report of reportsOf(group).filter(({ state }) => state === 'ongoing')) {
        ongoing.set(report.id, report)
        if (!queued.has(report.id)) this.#queue(group.id, report)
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

  #draw({ isLast = false } = {}): void {
    const footerRoom = isLast ? 0 : this.#screen.footerRoom
    const ongoing = (this.#ongoing ??= this.#findOngoing())
    clearTimeout(this.#timer)
    this.#timer = undefined
    const { shown, counted } = this.#backlog.take({ now: isLast })
    for (const { groupId, report } of shown) this.#queue(groupId, report)
    if (!this.#backlog.isEmpty) this.#drawSoon()

    const groups = [...this.#changed].map(([id, byId]) => ({ id, reports: [...byId.values()] }))
    const lines = groups
      .filter(({ reports }) => reports.length > 0)
      .sort(
        (a, b) => urgency(b.reports) - urgency(a.reports) || issued(a.reports) - issued(b.reports),
      )
      .flatMap(({ id, reports }) => this.#cards.group(reports, this.#othersIn(id, reports)))
    if (counted > 0) lines.push(this.#cards.backlog(counted), '')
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
