/** The title and text of a notification, for someone who reads it on a lock screen, just woken. */
import type { SourceStatus } from '../../actors/source-actor.ts'
import type { News } from '../../machines/notice/news.ts'
import { plainLine, type Wording } from './card.ts'
import { quakeTexts } from './quake-texts.ts'
import { warningTexts } from './warning-texts.ts'
import { phrasesFor } from './phrases.ts'
import type { Circumstances, Draft, Audience } from './audience.ts'
import { fill } from './words.ts'

export interface Texts {
  title: string
  text: string
}

const MAX_DIGEST_LINES = 20

/** `labels` are the words that the title begins with, which say that it is a drill or an ending. */
export function wordNews(
  news: News,
  circumstances: Circumstances,
  wording: Wording,
): Texts & { labels: string } {
  const { report, matter } = news
  const phrases = phrasesFor(wording.locale)
  const audience: Audience = {
    phrases,
    locale: wording.locale,
    time: (time, style = 'short') => wording.time(time, report.timeZone, style),
    ...circumstances,
  }
  const isQuake = matter === undefined && (news.shaking || report.hazard === 'earthquake')
  const { label, title, lines }: Draft = (isQuake ? quakeTexts : warningTexts)(news, audience)

  const { status = 'actual', authority, issuedAt, url } = report
  const notReal = status === 'actual' ? undefined : `[${wording.words[status]}]`
  const labels = [notReal, label].filter(Boolean).join(' ')
  const signed = circumstances.isUndated ? phrases.received : phrases.issued
  const signature = fill(signed, { authority, time: audience.time(issuedAt) })
  return {
    labels,
    title: plainLine(labels.endsWith('：') ? labels + title : `${labels} ${title}`),
    text: joinLines([notReal, ...lines, signature, url]),
  }
}

/** @param titles Those of the notifications that it stands for, the gravest first. */
export function wordDigest(titles: readonly string[], { locale }: Wording): Texts {
  const phrases = phrasesFor(locale)
  const rest = titles.length - MAX_DIGEST_LINES
  return {
    title: fill(phrases.digest, { n: titles.length, first: titles[0] ?? '' }),
    text: joinLines([
      ...titles.slice(0, MAX_DIGEST_LINES),
      rest > 0 && fill(phrases.digestMore, { n: rest }),
    ]),
  }
}

export function wordSourceNews(
  kind: 'deaf' | 'recovered',
  source: SourceStatus,
  { words }: Wording,
): Texts {
  const state = source.unreadable ? words.unreadable : words[source.state]
  return {
    title: fill(words[kind], { source: source.id }),
    text: joinLines([state, kind === 'deaf' && source.lastError?.message]),
  }
}

function joinLines(lines: Draft['lines']): string {
  return [...new Set(lines.flatMap((line) => (line && plainLine(line)) || []))].join('\n')
}
