/** What a card on a report says. The terminal, the dashboard and chat messages each lay it out. */
import { isCancellation, type HeldReport, type Property } from '../../machines/report.ts'
import { highestSeverity } from '../../machines/summary.ts'
import { fill, wordsFor, type Words } from './words.ts'

export interface Card {
  /** Says that it is a drill or a test. */
  notReal: string | undefined
  title: string
  authority: string
  revision: string | undefined
  /** Why it is pinned, or why it no longer holds. */
  state: string | undefined
  key: Property | undefined
  /** The location and the predicate. */
  place: string
  time: string | undefined
  others: Property[]
  severity: number | undefined
}

/** Words reports for one reader. */
export class Wording {
  readonly words: Words
  readonly #locale: string
  readonly #formats = new Map<string, Intl.DateTimeFormat>()

  constructor(locale: string) {
    this.words = wordsFor(locale)
    this.#locale = locale
  }

  card(report: HeldReport): Card {
    const { words } = this
    const { status = 'actual', revision = {}, properties = [] } = report
    const serial = revision.serial === undefined ? '' : fill(words.serial, { n: revision.serial })
    return {
      notReal: status === 'actual' ? undefined : words[status],
      title: report.title,
      authority: report.authority,
      revision:
        [serial, revision.final && words.final].filter(Boolean).join(words.comma) || undefined,
      state: this.#state(report),
      key: properties[0],
      place: [report.location, report.predicate].filter(Boolean).join(' — '),
      time: this.time(report.time ?? report.issuedAt, report.timeZone),
      others: properties.slice(1),
      severity: isCancellation(report) ? undefined : highestSeverity(properties),
    }
  }

  /** A time with its zone: the issuer's, and never the machine's. */
  time(time: string, timeZone = 'UTC'): string {
    let format = this.#formats.get(timeZone)
    if (!format) {
      format = new Intl.DateTimeFormat(this.#locale, {
        year: 'numeric',
        month: 'short',
        day: 'numeric',
        hour: '2-digit',
        minute: '2-digit',
        second: '2-digit',
        hourCycle: 'h23',
        timeZone,
        timeZoneName: 'short',
      })
      this.#formats.set(timeZone, format)
    }
    return format.format(new Date(time))
  }

  #state(report: HeldReport): string | undefined {
    const { words } = this
    const { state, invalidatedAt, timeZone } = report
    if (state === 'covered') return words.covered
    if (isCancellation(report)) return report.predicate ? undefined : words.cancelled
    if (state === 'expired') return words.expired
    if (state === 'current') return report.lifted && !report.predicate ? words.lifted : undefined
    const end = invalidatedAt && !report.openEnded && this.time(invalidatedAt, timeZone)
    return (
      words.ongoing + words.comma + (end ? fill(words.until, { time: end }) : words.untilLifted)
    )
  }
}

export function propertyText({ label, text, condition }: Property): string {
  return [label, text, condition].filter(Boolean).join(' ')
}

/** One line of text with nothing in it that a terminal or a chat would act on or that reorders it. */
export function plainLine(text: string): string {
  return text.replace(/[\p{Cc}\p{Zl}\p{Zp}\p{Bidi_Control}]+/gu, ' ').trim()
}
