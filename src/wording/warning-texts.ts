/** Words the news of a warning, or of anything else that is no quake. */
import { isWarning, type Coverage } from '../../machines/area.ts'
import { isPartlyOver, locationOf } from '../../machines/in-force.ts'
import type { News } from '../../machines/notice/news.ts'
import type { Property } from '../../machines/report.ts'
import { quote, type Audience, type Draft } from './audience.ts'
import { onsetAhead, propertyText, repeats, says } from './card.ts'
import { fill } from './words.ts'

/** A title names so many areas, and a text so many. Up to the first, each area gets its own line. */
const NAMES = { title: 3, text: 30 }

/** A finding that is longer than this is a list of places, which the areas already give. */
const MAX_FINDING_LENGTH = 60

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
    phrases.warning,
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
      speaksForArea && report.headline && !says(title, report.headline) && quote(report.headline),
      (isRenamed || kind === 'eased') && fill(change, { what: earlier?.title ?? what }),
      addedNames &&
        added.length <= NAMES.title &&
        fill(phrases.added, { where: listed(addedNames, NAMES.title, audience) }),
      ...areaLines(areas, what, audience),
      speaksForArea &&
        !areas.some(({ area }) => area?.properties) &&
        findings(report.properties, what, audience),
      quote(
        top.area?.instruction ?? report.instruction ?? (speaksForArea ? report.description : ''),
      ),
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
      isAllOver && quote(report.instruction ?? report.headline ?? report.description),
    ],
  }
}

function areaLines(areas: Coverage[], what: string, audience: Audience): string[] {
  const { phrases } = audience
  if (areas.length > NAMES.title) {
    return [...new Set(areas.map(titleIn))].map((title) => {
      const names = namesIn(areas.filter((each) => titleIn(each) === title)) ?? []
      return titled(phrases.warning, title, names, audience, NAMES.text)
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

function findings(properties: Property[] = [], title: string, audience: Audience): string {
  return properties
    .filter((each) => each.value !== null && !repeats(title, each))
    .map((each) => (isTime(each.value) ? { ...each, text: audience.time(each.value) } : each))
    .filter(({ text }) => text && text.length <= MAX_FINDING_LENGTH)
    .map(propertyText)
    .join(' · ')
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

/** Says what and where, each once. */
function titled(
  phrase: string,
  what: string,
  names: (string | undefined)[],
  audience: Audience,
  most = NAMES.title,
): string {
  const where = listed(names, most, audience)
  return where && !says(what, where) ? fill(phrase, { what, where }) : what
}

function listed(given: (string | undefined)[], most: number, { phrases }: Audience): string {
  const all = [...new Set(given)].filter((name) => name !== undefined && name !== '')
  const separator = all.some((name) => name?.includes(', ')) ? '; ' : phrases.list
  const names = all.slice(0, most).join(separator)
  return all.length > most ? fill(phrases.more, { names, n: all.length - most }) : names
}

function isTime(value: unknown): value is string {
  return typeof value === 'string' && /^\d{4}-\d\d-\d\dT[\d:.]+Z$/.test(value)
}
