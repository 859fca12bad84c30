/** Makes notifications of news: their ids, fields and words. */
import { digest } from '../../actors/digest.ts'
import type { SourceStatus } from '../../actors/source-actor.ts'
import type { GroupOutline } from '../../machines/group.ts'
import { higherLevel } from '../../machines/notice/grade.ts'
import { isDoubtful } from '../../machines/notice/interest.ts'
import { STRONG_SEVERITY } from '../../machines/notice/measures.ts'
import type { Assessment, News } from '../../machines/notice/news.ts'
import { forecastsShaking } from '../../machines/notice/situation.ts'
import type { HeldReport, Level } from '../../machines/report.ts'
import type { GroupNotification, Notification } from '../outputs/notification.ts'
import { plainLine, Wording } from '../wording/card.ts'
import { wordDigest, wordNews, wordSourceNews } from '../wording/notification.ts'
import type { Rule } from './rule.ts'
import { applyTemplate } from './template.ts'

export interface Occasion {
  kind: GroupNotification['kind']
  /** How many notifications went out on the report's unit before. */
  serial: number
  isFollowUp: boolean
  isUndated: boolean
}

export class Composer {
  readonly #locale: string
  readonly #timeZone: string | undefined
  readonly #wordings = new Map<string | undefined, Wording>()

  constructor(locale: string, timeZone: string | undefined) {
    this.#locale = locale
    this.#timeZone = timeZone
  }

  groupNews(
    rule: Rule,
    news: News,
    { interest, situation, now }: Assessment,
    { kind, serial, isFollowUp, isUndated }: Occasion,
  ): GroupNotification {
    const { report, unit, matter, areas, before, severity, shaking } = news
    const place = rule.when.at
    const circumstances = {
      isFollowUp,
      isUndated,
      summary: situation.group.summary,
      now,
      place,
      isDoubtful: areas.length > 0 && areas.every((each) => isDoubtful(interest, each)),
    }
    const wording = this.#wordingFor(interest.place?.timeZone)
    const { title, text, labels } = wordNews(news, circumstances, wording)
    const about = areas.length > 0 ? areas : before
    const names = [
      ...(areas.length > 0 ? areas.map(({ area }) => area?.name) : before.map(({ name }) => name)),
      shaking?.area,
    ]
    const isEarlyWarning = forecastsShaking(report)
    const notification = withoutGaps<GroupNotification>({
      id: idOf(rule, [unit, serial, report.id, kind]),
      at: new Date(now).toISOString(),
      kind,
      title,
      text,
      place,
      matter,
      level:
        about.reduce<Level | undefined>((a, { level }) => higherLevel(a, level), undefined) ??
        (isEarlyWarning ? report.level : undefined),
      severity,
      urgent:
        matter !== undefined || isEarlyWarning || (severity ?? 0) >= STRONG_SEVERITY || undefined,
      url: report.url,
      areas: listOf(names),
      group: outlineOf(situation.group),
      report: abridged(news),
    })
    if (!rule.title && !rule.text) return notification
    return {
      ...notification,
      title: rule.title ? plainLine(applyTemplate(rule.title, notification, labels)) : title,
      text: rule.text ? applyTemplate(rule.text, notification, labels) : text,
    }
  }

  digest(rule: Rule, held: GroupNotification[], now: number): Notification {
    const titles = held.map(({ title }) => title)
    return withoutGaps<Notification>({
      id: idOf(
        rule,
        held.map(({ id }) => id),
      ),
      at: new Date(now).toISOString(),
      kind: 'digest',
      ...wordDigest(titles, this.#wordingFor(undefined)),
      place: rule.when.at,
      severity: held[0]?.severity,
      count: held.length,
    })
  }

  sourceNews(
    rule: Rule,
    kind: 'deaf' | 'recovered',
    source: SourceStatus,
    { since, now }: { since: number; now: number },
  ): Notification {
    const texts = wordSourceNews(kind, source, this.#wordingFor(undefined))
    const id = idOf(rule, [source.id, since, kind])
    return { id, at: new Date(now).toISOString(), kind, ...texts, source }
  }

  #wordingFor(placesZone: string | undefined): Wording {
    const zone = placesZone ?? this.#timeZone
    const wording = this.#wordings.get(zone) ?? new Wording(this.#locale, zone)
    this.#wordings.set(zone, wording)
    return wording
  }
}

/** The id follows from the occasion, so news that is worked out again after a crash keeps it. */
function idOf(rule: Rule, occasion: unknown[]): string {
  return `msg_${digest(JSON.stringify([rule.id, ...occasion]))}`
}

const outlineOf = shared(({ id, aliases, ongoing, summary, units }: GroupOutline): GroupOutline => {
  const outlines = units.map((unit) => ({ id: unit.id, aliases: unit.aliases }))
  return { id, aliases, ongoing, summary, units: outlines }
})

const withoutShapes = shared((report: HeldReport): HeldReport =>
  withoutGaps({ ...report, geometry: undefined, areas: undefined }),
)

/** Makes a value once for each object, so that the notifications of all subscribers can share it. */
function shared<From extends object, To>(make: (from: From) => To): (from: From) => To {
  const made = new WeakMap<From, To>()
  return (from) => {
    if (!made.has(from)) made.set(from, make(from))
    return made.get(from) as To
  }
}

/** Shapes and the areas of others can be very large, and are stored with every notification. */
function abridged({ report, areas }: News): HeldReport {
  const own = areas.flatMap(({ area, report: from }) =>
    area && from === report ? { ...area, geometry: undefined } : [],
  )
  return own.length > 0 ? { ...withoutShapes(report), areas: own } : withoutShapes(report)
}

function listOf(names: (string | undefined)[]): string[] | undefined {
  const known = [...new Set(names)].filter((name) => name !== undefined)
  return known.length > 0 ? known : undefined
}

/** Leaves out the fields that are not known, as a stored notification has them left out. */
function withoutGaps<Fields extends object>(fields: Fields): Fields {
  const kept: Partial<Fields> = {}
  for (const name in fields) if (fields[name] !== undefined) kept[name] = fields[name]
  return kept as Fields
}
