/** What a card on a report says. The terminal, the dashboard and chat messages each lay it out. */
import { isWarning, severityOf, type Coverage } from '../../machines/area.ts'
import { isPartlyOver, locationOf, namesOf, shownAreasOf } from '../../machines/in-force.ts'
import { titleOf } from '../../machines/in-force.ts'
import { isCancellation, type HeldReport, type Property } from '../../machines/report.ts'
import { TimeFormats, type TimeStyle } from './times.ts'
import { fill, wordsFor, type Words } from './words.ts'

export interface Card {
  /** Says that it is a drill or a test. */
  notReal: string | undefined
  title: string
  authority: string
  revision: string | undefined
  /** Why it is pinned, or why it no longer holds. */
  state: string | undefined
  /** The finding to show large, unless the title already says it. */
  key: Property | undefined
  /** The location and the predicate. */
  place: string
  time: string | undefined
  others: Property[]
  severity: number | undefined
  headline: string | undefined
  instruction: string | undefined
  /** Where a warning has several grades in force, a line for each with its areas. */
  areas: string[]
}

/** Words reports for one reader. */
export class Wording {
  readonly words: Words
  readonly locale: string
  readonly #timeZone: string | undefined
  readonly #times: TimeFormats

  /** @param timeZone The reader's zone. Without one, each time is in its issuer's. */
  constructor(locale: string, timeZone?: string) {
    this.words = wordsFor(locale)
    this.locale = locale
    this.#timeZone = timeZone
    this.#times = new TimeFormats(locale)
  }

  card(report: HeldReport): Card {
    const { words } = this
    const { status = 'actual', revision = {}, properties = [] } = report
    const serial = revision.serial === undefined ? '' : fill(words.serial, { n: revision.serial })
    const title = titleOf(report)
    const [key] = properties
    const isEnding = report.lifted === true || isCancellation(report)
    // A warning or its ending is dated by its issue, and not by the quake behind it.
    const isAboutQuake = report.hazard === 'earthquake' && !isEnding
    const time = isAboutQuake || (!isEnding && !report.hypocenter) ? report.time : undefined
    const grades = linesByTitle(shownAreasOf(report).filter(isWarning), this.locale)
    return {
      notReal: status === 'actual' ? undefined : words[status],
      title,
      authority: report.authority,
      revision:
        [serial, revision.final && words.final].filter(Boolean).join(words.comma) || undefined,
      state: this.#state(report),
      key: key && !repeats(title, key) ? key : undefined,
      place: [locationOf(report), report.predicate].filter(Boolean).join(' — '),
      time: this.time(time ?? report.issuedAt, report.timeZone),
      others: properties.slice(1),
      severity: isCancellation(report) ? undefined : severityOf(report),
      headline: isPartlyOver(report) || report.headline === title ? undefined : report.headline,
      instruction: report.instruction,
      areas: grades.length > 1 ? grades : [],
    }
  }

  /** A time with its zone: the reader's, else the issuer's, and never the machine's. */
  time(time: string, issuersZone = 'UTC', style: TimeStyle = 'full'): string {
    return this.#times.format(time, this.#timeZone ?? issuersZone, style)
  }

  #state(report: HeldReport): string | undefined {
    const { words } = this
    const { state, invalidatedAt, timeZone } = report
    if (state === 'covered') return words.covered
    if (isCancellation(report)) return report.predicate ? undefined : words.cancelled
    if (state === 'expired') return report.dismissed ? words.dismissed : words.expired
    if (state === 'current') return report.lifted && !report.predicate ? words.lifted : undefined

    const onset = onsetAhead(shownAreasOf(report), Date.parse(report.issuedAt))
    const hasEnd = invalidatedAt !== undefined && !report.openEnded && !report.endAssumed
    const end = hasEnd && fill(words.until, { time: this.time(invalidatedAt, timeZone) })
    return [
      onset ? fill(words.from, { time: this.time(onset, timeZone) }) : words.ongoing,
      end || (report.hazard === 'earthquake' && !report.openEnded ? '' : words.untilLifted),
    ]
      .filter(Boolean)
      .join(words.comma)
  }
}

/** The earliest onset of some areas, if all of them lie more than a minute ahead. */
export function onsetAhead(areas: readonly Coverage[], now: number): string | undefined {
  const onsets = areas.map(({ area }) => (area?.onset ? Date.parse(area.onset) : now))
  const first = onsets.reduce((a, b) => Math.min(a, b), Infinity)
  return first > now + 60_000 && first < Infinity ? new Date(first).toISOString() : undefined
}

/** Like "Tsunami advisory: Kochi, Tokushima", for each title among the areas. */
export function linesByTitle(areas: readonly Coverage[], locale: string): string[] {
  const titled = (each: Coverage): string => each.area?.title ?? each.report.title
  return [...new Set(areas.map(titled))].map((title) => {
    const names = namesOf(
      areas.filter((each) => titled(each) === title),
      locale,
    )
    return names ? `${title}: ${names}` : title
  })
}

/** Whether a title already says what a finding does, as "Tsunami advisory" does of its grade. */
export function repeats(title: string, { value, text }: Property): boolean {
  return (
    typeof value === 'string' &&
    text.length > 1 &&
    text.split(' ').every((word) => says(title, word))
  )
}

export function says(text: string, part: string): boolean {
  return text.toLowerCase().includes(part.toLowerCase())
}

export function propertyText({ label, text, condition }: Property): string {
  return [label, text, condition].filter(Boolean).join(' ')
}

/** One line of text with nothing in it that a terminal or a chat would act on or that reorders it. */
export function plainLine(text: string): string {
  return text.replace(/[\p{Cc}\p{Zl}\p{Zp}\p{Bidi_Control}]+/gu, ' ').trim()
}
