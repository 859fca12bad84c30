/** What there is to say aloud, given the groups and what holds at the viewer's place. */
import { coverageOf, isWarning, WARNING_SEVERITY, type Coverage } from '../../../machines/area.ts'
import { byGravity, namesOf } from '../../../machines/in-force.ts'
import { concerns, type LocatedPlace } from '../../../machines/place.ts'
import { isCancellation, isInvalidated, type HeldReport } from '../../../machines/report.ts'
import { isAheadOfShaking, shakingSeverity } from '../../../machines/shaking/index.ts'
import { plainLine } from '../../wording/card.ts'
import { fill } from '../../wording/words.ts'
import type { ShownGroup } from '../live/model.ts'
import { quakeOf } from '../live/selection.ts'
import type { Quake, Situation } from '../place/situation.ts'
import type { Place } from '../place/use-place.ts'
import type { Language } from '../texts/language.ts'
import type { Announcement } from './announcer.ts'

export interface Audience {
  language: Language
  /** Whether to speak of what is far from the place too. */
  wantsAll: boolean
  here: { place: Place; situation: Situation } | undefined
}

/** One thing to say of a group. */
interface News {
  kind: 'early' | 'warning' | 'quake' | 'ending'
  /** Within its kind, what makes it other news. */
  topic: string
  severity: number
  sentences: (string | false | undefined)[]
}

/** A quake or an ending is news for this long. */
const FRESH_MS = 30 * 60_000
/** What is far from the place is spoken of from this severity on, or from this magnitude. */
const FAR_SEVERITY = 0.75
const FAR_MAGNITUDE = 5.5
const MAX_NAMES = 4
const MAX_INSTRUCTION_LENGTH = 240

/** Seconds count in an early warning, so it outranks a warning of the same severity or a step more. */
const KIND_URGENCY = { early: 2.3, warning: 2, quake: 0.5, ending: 0 }

export function announcementsOf(
  entries: readonly ShownGroup[],
  audience: Audience,
  now: number,
): Announcement[] {
  return entries
    .filter(({ ongoing, summary }) => ongoing || now - Date.parse(summary.updatedAt) < FRESH_MS)
    .flatMap((entry) => {
      const near = newsHere(entry, audience, now)
      const far = audience.wantsAll ? newsAnywhere(entry, audience.language, now) : []
      return [
        ...near.map((news) => announce(entry, news, audience.language, true)),
        ...far
          .filter(({ kind }) => !near.some((news) => news.kind === kind))
          .map((news) => announce(entry, news, audience.language, false)),
      ]
    })
}

/** What is real outranks any drill, and then a danger to the place outranks the rest. */
function announce(
  entry: ShownGroup,
  news: News,
  { texts }: Language,
  isHere: boolean,
): Announcement {
  const { kind, topic, severity, sentences } = news
  const { status } = entry.summary
  const isReal = status === 'actual'
  const caveat = status === 'drill' ? texts.thisIsDrill : status === 'test' && texts.thisIsTest
  const keyFor = (id: string): string => [id, kind, isHere, topic].join(' ')
  const isDanger = kind === 'early' || kind === 'warning'
  const isAlarming = severity >= 1 || (kind === 'early' && isHere)
  return {
    key: keyFor(entry.id),
    formerKeys: entry.aliases.map(keyFor),
    text: [caveat, ...sentences, caveat]
      .flatMap((each) => (each ? plainLine(each).replace(/[.。]$/, '') + texts.fullStop : []))
      .join('')
      .trim(),
    urgency: Number(isReal) * 100 + Number(isHere && isDanger) * 10 + KIND_URGENCY[kind] + severity,
    chime: !isDanger || !isReal ? 'notice' : isAlarming ? 'alarm' : 'alert',
    isPressing: isDanger && isHere,
  }
}

function newsHere(entry: ShownGroup, { language, here }: Audience, now: number): News[] {
  if (!here) return []
  const { texts } = language
  const { warnings, quakes, areas, unresolved } = here.situation
  const own = warnings.filter(({ groupId }) => groupId === entry.id)
  const warned = own.map(({ title, area, matter, level, severity, perhaps, instruction }): News => {
    const advice = (instruction?.length ?? 0) <= MAX_INSTRUCTION_LENGTH && instruction
    return {
      kind: 'warning',
      topic: [matter, level, severity].join(),
      severity: severity ?? WARNING_SEVERITY,
      sentences: [title, area, perhaps && texts.perhaps, advice],
    }
  })
  const shaken = quakes
    .filter(({ groupId, time }) => groupId === entry.id && now - Date.parse(time) < FRESH_MS)
    // What an early warning expected is no news once the shaking is over.
    .filter(
      ({ isImminent, reportId }) =>
        isImminent || !entry.reports.some((each) => each.id === reportId && isAheadOfShaking(each)),
    )
    .map((quake) => shakingNews(entry, quake, language))
  const place: LocatedPlace = {
    ...here.place,
    areas,
    unresolved,
    scale: 'mmi',
    ownForecasts: false,
  }
  // The end of one warning is no all-clear while another of its matter is in force here.
  const ended = endedAreasOf(entry, now).filter(
    (each) => wasFor(place, each, entry) && !warnings.some((w) => w.matter === each.matter),
  )
  return [...warned, ...shaken, ...endingNews(ended, language)]
}

/** An ending that names no area is for wherever the warning was. */
function wasFor(place: LocatedPlace, ending: Coverage, { reports }: ShownGroup): boolean {
  const warned = reports.flatMap(coverageOf).filter(({ matter }) => matter === ending.matter)
  return (ending.area ? [ending] : warned).some((each) => concerns(each, place) === 'yes')
}

function shakingNews(entry: ShownGroup, quake: Quake, language: Language): News {
  const { basis, text, isImminent } = quake
  const { texts } = language
  const finding = fill(texts[basis], { value: language.spokenIntensity(text) })
  return {
    kind: isImminent ? 'early' : 'quake',
    topic: text,
    severity: shakingSeverity(quake),
    // An early warning is revised every second or two, and each change of words would cut it short.
    sentences: isImminent
      ? [texts.earlyWarning, finding]
      : [texts.earthquake, quakeOf(entry)?.location, finding],
  }
}

function newsAnywhere(entry: ShownGroup, language: Language, now: number): News[] {
  const { texts } = language
  const { magnitude, severity = 0 } = entry.summary
  const warnings = entry.reports.flatMap(coverageOf).filter(isWarning).sort(byGravity)
  const news = [...new Set(warnings.map(({ matter }) => matter))].flatMap((matter): News[] => {
    const areas = warnings.filter((each) => each.matter === matter)
    const { report, area, level, severity: own = FAR_SEVERITY } = areas[0] as Coverage
    const gravest = areas.filter((each) => each.severity === areas[0]?.severity)
    const sentences = [area?.title ?? report.title, placesOf(gravest)]
    const topic = [matter, level, own].join()
    return own >= FAR_SEVERITY ? [{ kind: 'warning', topic, severity: own, sentences }] : []
  })

  const early = entry.reports.find((each) => each.state === 'ongoing' && isAheadOfShaking(each))
  const quake = quakeOf(entry)
  const isLarge = (magnitude ?? 0) >= FAR_MAGNITUDE || severity >= FAR_SEVERITY
  if (early && (isLarge || severity >= WARNING_SEVERITY)) {
    const sentences = [texts.earlyWarning, early.location]
    news.push({ kind: 'early', topic: `${severity}`, severity, sentences })
  } else if (quake && isLarge && now - entry.timeMs < FRESH_MS) {
    const size = magnitude !== undefined && `${texts.magnitude} ${magnitude}`
    const sentences = [texts.earthquake, quake.location, size]
    news.push({ kind: 'quake', topic: '', severity, sentences })
  }
  const ended = endedAreasOf(entry, now).filter(
    ({ report, matter }) =>
      !warnings.some((each) => each.matter === matter) &&
      entry.reports.some((each) => each.hazard === report.hazard && wasAnnounced(each)),
  )
  return [...news, ...endingNews(ended, language)]
}

/** Whether a report was grave enough to be spoken of anywhere, so that its ending is too. */
function wasAnnounced(report: HeldReport): boolean {
  const floor = isAheadOfShaking(report) ? WARNING_SEVERITY : FAR_SEVERITY
  const lasted = report.openEnded || report.invalidatedAt !== undefined
  return lasted && coverageOf(report).some(({ severity = floor }) => severity >= floor)
}

/** Where a warning has just been lifted or cancelled. Running out is no all-clear, and is not said. */
function endedAreasOf({ reports }: ShownGroup, now: number): Coverage[] {
  return reports
    .filter((report) => !isInvalidated(report) && now - Date.parse(report.issuedAt) < FRESH_MS)
    .flatMap(coverageOf)
    .filter(({ report, area, state }) => {
      const isLifted = area?.ended ? area.ended === 'lifted' : report.lifted
      return state === 'current' && (isLifted || isCancellation(report))
    })
}

function endingNews(ended: Coverage[], { texts, words }: Language): News[] {
  const [first] = ended
  if (!first) return []
  const { report, matter } = first
  const verdict = isCancellation(report) ? words.cancelled : words.lifted
  const title = isAheadOfShaking(report) ? texts.earlyWarning : report.title
  const sentences = [verdict, title, placesOf(ended)]
  return [{ kind: 'ending', topic: matter, severity: 0, sentences }]
}

function placesOf(areas: Coverage[]): string | undefined {
  const { report } = areas[0] as Coverage
  return namesOf(areas.slice(0, MAX_NAMES), report.locale) ?? report.location
}
