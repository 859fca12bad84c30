/** Words the news of a quake: how large, where, and how it shook the reader's place. */
import type { News } from '../../machines/notice/news.ts'
import { forecastsShaking } from '../../machines/notice/situation.ts'
import type { Shaking } from '../../machines/place.ts'
import type { HeldReport, Property } from '../../machines/report.ts'
import { magnitudeOf } from '../../machines/summary.ts'
import type { Audience, Draft } from './audience.ts'
import { says } from './card.ts'
import { findings, listed, NAMES, quote } from './parts.ts'
import { fill } from './words.ts'

export function quakeTexts(news: News, audience: Audience): Draft {
  const { kind, report, shaking, earlier, areas } = news
  if (kind !== 'danger') return retractionTexts(news, audience)
  const { phrases, summary, place = '' } = audience
  // A tsunami bulletin can be the first word of a quake, but its location is that of the coasts.
  const own = report.hazard === 'earthquake' ? report : undefined
  const isEarly = forecastsShaking(report)
  const magnitude = magnitudeText(report, audience)
  const where = own?.location ?? (summary.hazard === 'earthquake' ? summary.location : undefined)
  const what = (shaking && areas[0]?.area?.title) || (own ?? summary).title
  const quake = nameOf(what, where, magnitude, audience)
  const named = isEarly && magnitude !== undefined ? `${what} · ${quake}` : quake

  const strongest = own?.properties?.find(isKnownIntensity)
  const most = isEarly ? phrases.mostForecast : phrases.mostObserved
  const felt = shaking
    ? fill(phrases[shaking.basis], { value: classText(shaking.text, audience), place })
    : strongest && fill(most, { value: classText(strongest.text, audience) })
  const title = felt ? fill(phrases.warning, { what: named, where: felt }) : named
  const isDoubtful = audience.isDoubtful && !shaking

  const before = earlier?.magnitude?.toFixed(1)
  const others = own?.properties?.filter(
    (each) =>
      each.type !== 'magnitude' &&
      !each.type.startsWith('areas.') &&
      (shaking || each !== strongest),
  )
  const time = magnitude || strongest ? (report.hypocenter?.time ?? report.time) : undefined
  const becomesPublic = isEarly && !earlier?.level && areas.some(({ level }) => level === 'warning')
  return {
    label: earlier && (becomesPublic ? phrases.raised : phrases.updated),
    title: isDoubtful ? fill(phrases.perhaps, { title, place }) : title,
    lines: [
      quote(own?.instruction),
      isDoubtful && fill(phrases.perhapsWhy, { place }),
      ...(shaking ? shakingLines(shaking, report, audience) : [warnedLine(news, audience)]),
      before && magnitude && before !== magnitude && fill(phrases.revised, { before }),
      [!says(named, what) && own?.title, findings(others, named, audience)]
        .filter(Boolean)
        .join(' · '),
      time && fill(phrases.happened, { time: audience.time(time) }),
    ],
  }
}

function retractionTexts({ report, earlier, location }: News, audience: Audience): Draft {
  const { phrases } = audience
  const [before, now] = [earlier?.magnitude?.toFixed(1), magnitudeOf(report)?.toFixed(1)]
  const isCorrection = !report.revision?.cancelled && before && now
  return {
    label: phrases.retracted,
    title: nameOf(report.title, location ?? report.location, before, audience),
    lines: [
      isCorrection
        ? fill(phrases.corrected, { before, now })
        : fill(phrases.warning, { what: report.title, where: phrases.withdrawn }),
    ],
  }
}

/** Like "M7.6 Noto, Ishikawa". Without a magnitude, the report's title says what it is. */
function nameOf(
  what: string,
  where = '',
  magnitude: string | undefined,
  { phrases }: Audience,
): string {
  if (magnitude !== undefined)
    return fill(phrases.quake, { magnitude, where: where || phrases.unplaced })
  return where && !says(what, where) ? fill(phrases.ending, { what, where }) : what
}

/** A rough figure gives way to the group's best, and one that is only a lower bound says so. */
function magnitudeText(report: HeldReport, { summary }: Audience): string | undefined {
  const own = magnitudeOf(report)
  const isRough = (report.accuracy ?? 0) < 0 && (summary.magnitude ?? 0) > (own ?? 0)
  const [value, { properties }] =
    own === undefined || isRough ? [summary.magnitude, summary] : [own, report]
  const text = properties?.find((each) => each.type === 'magnitude' && each.value === value)?.text
  const isBound = text !== undefined && /^(above |>|大[于於])|[超+]$/.test(text)
  return isBound ? `${value}+` : value?.toFixed(1)
}

/** The areas of a public early warning, or those that it has gained. */
function warnedLine({ areas, earlier }: News, audience: Audience): string {
  const added = areas.filter(({ areaId }) => !earlier?.warnedAreas?.includes(areaId))
  const where = listed(
    added.map(({ area }) => area?.name),
    NAMES.text,
    audience,
  )
  const { phrases } = audience
  return where && fill(earlier?.warnedAreas ? phrases.added : phrases.warnedAreas, { where })
}

function shakingLines(
  shaking: Shaking,
  { authority }: HeldReport,
  audience: Audience,
): Draft['lines'] {
  const { phrases, now } = audience
  const { basis, area = '', distanceKm, sAt } = shaking
  const value = classText(shaking.text, audience)
  return [
    sAt && Date.parse(sAt) > now && fill(phrases.arrives, { time: audience.time(sAt, 'seconds') }),
    fill(phrases[`${basis}Why`], { area, value, authority }),
    distanceKm !== undefined && fill(phrases.distance, { km: Math.round(distanceKm) }),
  ]
}

/** Japanese and Chinese write the class 6+ as 6強. */
function classText(text: string, { phrases }: Audience): string {
  return text.replace(/(?<=[56])[-+](?!\d)/g, (sign) =>
    sign === '-' ? phrases.lower : phrases.upper,
  )
}

function isKnownIntensity({ type, value }: Property): boolean {
  return /^intensity\.(jma|cwa|china|mmi)$/.test(type) && value !== null
}
