/** Words the news of a warning, or of anything else that is no quake. */
import { isWarning, type Coverage } from '../../machines/area.ts'
import { isPartlyOver, locationOf } from '../../machines/in-force.ts'
import type { News } from '../../machines/notice/news.ts'
import type { HeldReport } from '../../machines/report.ts'
import type { Audience, Draft } from './audience.ts'
import { onsetAhead, says } from './card.ts'
import { findings, listed, NAMES, quote } from './parts.ts'
import { fill } from './words.ts'

/** A lock screen shows no more of a title's places than this. The text then has them in full. */
const MAX_PLACE_LENGTH = 70

export function warningTexts(news: News, audience: Audience): Draft {
  if (news.kind === 'lifted' || news.kind === 'retracted') return endingTexts(news, audience)
  const { phrases, place = '', now } = audience
  const { kind, report, areas, before } = news
  const top = areas[0] as Coverage
  const what = titleIn(top)
  const alike = areas.filter((each) => titleIn(each) === what)
  const names = (news.matter && namesIn(alike)) || [locationOf(report)]
  const onset = onsetAhead(areas, now)
  const title = titled(
    kind === 'eased' ? phrases.ending : phrases.warning,
    onset ? fill(phrases.upcoming, { what }) : what,
    names,
    audience,
  )

  // The words of a whole report are about its gravest areas, and would mislead in the others.
  const speaksForArea = what === report.title && !isPartlyOver(report)
  const [earlier] = before
  const isRenamed = earlier !== undefined && earlier.title !== what
  const change = kind === 'eased' ? phrases.easedFrom : phrases.raisedFrom
  const added = areas.filter(({ areaId }) => !before.some(({ id }) => id === areaId))
  const isRaised = (earlier && !isRenamed && added.length === 0) || news.earlier
  const addedNames = audience.isFollowUp && kind === 'danger' && namesIn(added)
  return {
    label: kind === 'eased' ? phrases.eased : isRaised ? phrases.raised : undefined,
    title: audience.isDoubtful ? fill(phrases.perhaps, { title, place }) : title,
    lines: [
      audience.isDoubtful && fill(phrases.perhapsWhy, { place }),
      !top.area && isLong(names[0]) && names[0],
      speaksForArea && !top.area?.instruction && quote(headlineOf(report, title)),
      (isRenamed || kind === 'eased') && fill(change, { what: earlier?.title ?? what }),
      addedNames &&
        added.length <= NAMES.title &&
        fill(phrases.added, { where: listed(addedNames, NAMES.title, audience) }),
      ...areaLines(areas, what, audience),

      quote(
        top.area?.instruction ?? report.instruction ?? (speaksForArea ? descriptionOf(report) : ''),
      ),
      speaksForArea &&
        !areas.some(({ area }) => area?.properties) &&
        findings(report.properties, what, audience),
      onset && fill(phrases.from, { time: audience.time(onset) }),
      endLine(top, audience),
    ],
  }
}

/** An ending bears the name that the warning was told by, whatever its own message is called. */
function endingTexts({ kind, report, before }: News, audience: Audience): Draft {
  const { phrases } = audience
  const names = before.length > 0 ? before.map(({ name }) => name) : [locationOf(report)]
  const where = listed(names, NAMES.text, audience)
  const isOver = where ? fill(phrases.noLonger, { where }) : phrases.isOver
  // A message that goes on elsewhere has instructions for there.
  const isAllOver = report.lifted === true || report.revision?.cancelled === true
  return {
    label: kind === 'lifted' ? phrases.lifted : phrases.retracted,
    title: titled(phrases.ending, before[0]?.title ?? report.title, names, audience),
    lines: [
      kind === 'lifted' ? isOver : phrases.withdrawn,
      isAllOver && quote(report.instruction ?? headlineOf(report, '') ?? descriptionOf(report)),
    ],
  }
}

function areaLines(areas: Coverage[], what: string, audience: Audience): string[] {
  const { phrases } = audience
  if (areas.length > NAMES.title || areas.some(({ area }) => isLong(area?.name))) {
    return [...new Set(areas.map(titleIn))].map((title) => {
      const names = namesIn(areas.filter((each) => titleIn(each) === title)) ?? []
      const where = listed(names, NAMES.text, audience)
      return fill(phrases.warning, { what: title, where })
    })
  }
  return areas.flatMap((each) => {
    const own = titleIn(each)
    const details = [own !== what && own, findings(each.area?.properties, own, audience)]
    const where = details.filter(Boolean).join(' · ')
    return where && areas.length > 1
      ? fill(phrases.warning, { what: each.area?.name ?? '', where })
      : where
  })
}

/** Many headlines only repeat the title, with the times that the text gives anyway. */
function headlineOf({ headline, title: own }: HeldReport, title: string): string | undefined {
  return headline &&
    !says(title, headline) &&
    !['issued', 'is now in effect'].some((verb) => says(headline, `${own} ${verb} `))
    ? headline
    : undefined
}

/** A source may translate its titles and leave the issuer's long text as it is. */
function descriptionOf({ title, description = '' }: HeldReport): string | undefined {
  const han = /\p{Script=Han}/u
  return han.test(description) && !han.test(title) ? undefined : description
}

function endLine(coverage: Coverage, { phrases, time }: Audience): string | undefined {
  const { report, area } = coverage
  if (!isWarning(coverage)) return undefined
  const until = area?.until ?? (report.openEnded ? undefined : report.invalidatedAt)
  return until && !report.endAssumed
    ? fill(phrases.until, { time: time(until) })
    : phrases.untilLifted
}

function titleIn({ area, report }: Coverage): string {
  return area?.title ?? report.title
}

function namesIn(areas: Coverage[]): string[] | undefined {
  const names = areas.flatMap(({ area }) => area?.name || [])
  return names.length > 0 ? names : undefined
}

function isLong(where = ''): boolean {
  return where.length > MAX_PLACE_LENGTH
}

/** Says what and where, each once. */
function titled(
  phrase: string,
  what: string,
  names: (string | undefined)[],
  audience: Audience,
): string {
  let where = listed(names, NAMES.title, audience)
  if (isLong(where)) where = listed(names, 1, audience)
  if (isLong(where))
    where = `${where.slice(0, MAX_PLACE_LENGTH).replace(/[\s,;(]+\S*$|\p{Cs}$/u, '')} …`
  return where && !says(what, where) ? fill(phrase, { what, where }) : what
}
