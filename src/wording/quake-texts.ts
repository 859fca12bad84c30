/** Words the news of a quake: how large, where, and how it shook the reader's place. */
import type { News } from '../../machines/notice/news.ts'
import { forecastsShaking } from '../../machines/notice/situation.ts'
import type { Shaking } from '../../machines/place.ts'
import type { HeldReport, Property } from '../../machines/report.ts'
import { magnitudeOf } from '../../machines/summary.ts'
import { quote, type Audience, type Draft } from './audience.ts'
import { propertyText, says } from './card.ts'
import { fill } from './words.ts'

/** A finding that is longer than this is a list of places. */
const MAX_FINDING_LENGTH = 60

export function quakeTexts(news: News, audience: Audience): Draft {
  const { kind, report, shaking, earlier } = news
  if (kind !== 'danger') return retractionTexts(news, audience)
  const { phrases, summary, place = '' } = audience
  const isQuake = report.hazard === 'earthquake'
  const magnitude = magnitudeOf(report) ?? summary.magnitude
  const isEarly = forecastsShaking(report)
  const strongest = report.properties?.find(isKnownIntensity)
  const felt = shaking
    ? fill(phrases[shaking.basis], { value: shaking.text, place })
    : strongest &&
      fill(isEarly ? phrases.mostForecast : phrases.mostObserved, { value: strongest.text })

  // A tsunami bulletin can be the first word of a quake, but its location is that of the coasts.
  const quake = nameOf(isQuake ? report : undefined, magnitude, audience)
  const named = isEarly && magnitude !== undefined ? `${report.title} · ${quake}` : quake
  const before = earlier?.magnitude?.toFixed(1)
  const others = (isQuake ? (report.properties ?? []) : []).filter(
    (each) => each.type !== 'magnitude' && (shaking || each !== strongest) && isShort(each),
  )
  const time = report.hypocenter?.time ?? report.time
  return {
    label: earlier && !isEarly ? phrases.updated : undefined,
    title: felt ? fill(phrases.warning, { what: named, where: felt }) : named,
    lines: [
      isQuake && quote(report.instruction),
      ...(shaking ? shakingLines(shaking, report, audience) : []),
      before && before !== magnitude?.toFixed(1) && fill(phrases.revised, { before }),
      [isQuake && !says(named, report.title) && report.title, ...others.map(propertyText)]
        .filter(Boolean)
        .join(' · '),
      time && fill(phrases.happened, { time: audience.time(time) }),
    ],
  }
}

function retractionTexts({ report, earlier }: News, audience: Audience): Draft {
  const { phrases } = audience
  const [before, now] = [earlier?.magnitude, magnitudeOf(report)]
  const isCorrection = !report.revision?.cancelled && before !== undefined && now !== undefined
  return {
    label: phrases.retracted,
    title: nameOf(report, before, audience),
    lines: [
      isCorrection
        ? fill(phrases.corrected, { before: before.toFixed(1), now: now.toFixed(1) })
        : phrases.withdrawn,
    ],
  }
}

/** Like "M7.6 Noto, Ishikawa". Without a magnitude, the report's title says what it is. */
function nameOf(
  report: HeldReport | undefined,
  magnitude: number | undefined,
  { phrases, summary }: Audience,
): string {
  const where = report?.location ?? (summary.hazard === 'earthquake' ? summary.location : '') ?? ''
  if (magnitude !== undefined) {
    return fill(phrases.quake, { magnitude: magnitude.toFixed(1), where }).trim()
  }
  const what = report?.title ?? summary.title
  return where && !says(what, where) ? fill(phrases.ending, { what, where }) : what
}

function shakingLines(
  shaking: Shaking,
  { authority }: HeldReport,
  audience: Audience,
): Draft['lines'] {
  const { phrases, now } = audience
  const { basis, text: value, area = '', distanceKm, sAt } = shaking
  return [
    sAt && Date.parse(sAt) > now && fill(phrases.arrives, { time: audience.time(sAt, 'seconds') }),
    fill(phrases[`${basis}Why`], { area, value, authority }),
    distanceKm !== undefined && fill(phrases.distance, { km: Math.round(distanceKm) }),
  ]
}

function isKnownIntensity({ type, value }: Property): boolean {
  return /^intensity\.(jma|cwa|china|mmi)$/.test(type) && value !== null
}

function isShort({ value, text }: Property): boolean {
  return value !== null && text.length <= MAX_FINDING_LENGTH
}
