import type { SourceStatus } from '../../../actors/source-actor.ts'
import { isInvalidated, type HeldReport } from '../../../machines/report.ts'
import type { Snapshot } from '../../query/snapshot.ts'
import { reportsOf } from '../../query/views.ts'
import { plainLine, propertyText, Wording, type Card } from '../../wording/card.ts'
import { fill } from '../../wording/words.ts'
import type { Styler } from './style.ts'

/** Invalidated reports beyond these are only counted. */
const MAX_COLLAPSED = 3

/** Lays reports out as lines for a terminal. All feed text passes through `plainLine`. */
export class Cards {
  readonly #wording: Wording
  readonly #style: Styler

  constructor(locale: string, style: Styler) {
    this.#wording = new Wording(locale)
    this.#style = style
  }

  snapshot({ at, groups, sources }: Snapshot): string[] {
    const lines = groups.flatMap((group) => this.group(reportsOf(group)))
    return [...lines, `${this.#wording.time(at)} · ${this.health(sources)}`]
  }

  /**
   * Ongoing reports, then the others that hold, then a line each for those that do not.
   * @param others The authorities of the group's reports that are not among these.
   */
  group(reports: HeldReport[], others: string[] = []): string[] {
    const newestFirst = reports.toSorted(
      (a, b) =>
        Number(b.state === 'ongoing') - Number(a.state === 'ongoing') ||
        Date.parse(b.issuedAt) - Date.parse(a.issuedAt),
    )
    const cards = newestFirst.filter((report) => !isInvalidated(report)).map((r) => this.#card(r))
    const invalidated = newestFirst.filter(isInvalidated)
    const collapsed = invalidated.slice(0, MAX_COLLAPSED).map((report) => this.line(report))
    if (invalidated.length > MAX_COLLAPSED) {
      collapsed.push(
        this.#style(
          'dim',
          `  … ${fill(this.#wording.words.invalidated, { n: invalidated.length })}`,
        ),
      )
    }
    if (cards.length > 0 && others.length > 0) {
      const together = fill(this.#wording.words.sameEvent, { authorities: others.join(', ') })
      collapsed.unshift(this.#style('dim', `╰ ${plainLine(together)}`))
    }
    return [
      ...cards.flatMap((card, index) => (index > 0 ? [this.#style('dim', '╎'), ...card] : card)),
      ...collapsed,
      '',
    ]
  }

  /** A report in one line, which begins with its state. */
  line(report: HeldReport): string {
    const card = this.#wording.card(report)
    const state = report.state === 'ongoing' ? this.#wording.words.ongoing : card.state
    const parts = [
      card.title,
      card.revision,
      card.key && propertyText(card.key),
      card.place,
      card.authority,
    ]
    const text = plainLine(`${state}: ${joined(parts)}`)
    return isInvalidated(report)
      ? this.#style('dim', `  ${card.notReal ? `[${card.notReal}] ` : ''}${text}`)
      : `${this.#style(colourOf(card), '▲')} ${this.#label(card)}${this.#style('bold', text)}`
  }

  /** Stands for the reports that a feed already listed when it was first read. */
  backlog(count: number): string {
    return this.#style('dim', fill(this.#wording.words.earlier, { n: count }))
  }

  /** Those that are not well come first, in case the line is cut short. */
  health(sources: SourceStatus[]): string {
    const { words } = this.#wording
    const parts = sources
      .toSorted((a, b) => Number(a.healthy) - Number(b.healthy))
      .map(({ id, state, healthy, unreadable }) => {
        const colour = healthy ? 'green' : state === 'stopped' && !unreadable ? 'dim' : 'red'
        return `${id} ${this.#style(colour, unreadable && state !== 'faulted' ? words.unreadable : words[state])}`
      })
    return `${words.sources}: ${parts.join(' · ')}`
  }

  #card(report: HeldReport): string[] {
    const card = this.#wording.card(report)
    const style = this.#style
    const colour = colourOf(card)
    const lines = [
      `${this.#label(card)}${style('bold', plainLine(card.title))} · ${joined([card.authority, card.revision])}`,
      card.key && style(['bold', colour], plainLine(propertyText(card.key))),
      plainLine(card.place),
      card.time,
      card.others.length > 0 && style('dim', joined(card.others.map(propertyText))),
      card.state && style('bold', card.state),
    ]
    const bar = style(colour, report.state === 'ongoing' ? '█' : '│')
    return lines.flatMap((line) => (line ? `${bar} ${line}` : []))
  }

  #label({ notReal }: Card): string {
    return notReal ? `${this.#style(['bold', 'inverse'], `[${notReal}]`)} ` : ''
  }
}

function joined(parts: (string | undefined)[]): string {
  return plainLine(parts.filter(Boolean).join(' · '))
}

function colourOf({ severity = 0 }: Card): 'magenta' | 'red' | 'yellow' | 'green' | 'cyan' {
  if (severity >= 1) return severity >= 1.25 ? 'magenta' : 'red'
  return severity >= 0.75 ? 'yellow' : severity >= 0.5 ? 'green' : 'cyan'
}
