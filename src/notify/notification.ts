import type { SourceStatus } from '../../actors/source-actor.ts'
import type { GroupOutline } from '../../machines/group.ts'
import type { HeldReport } from '../../machines/report.ts'
import { plainLine, propertyText, type Wording } from '../wording/card.ts'
import { fill } from '../wording/words.ts'

interface Told {
  /** The same in every delivery of this notification. */
  id: string
  at: string
  /** One line of plain text. A drill or a test says so first. */
  title: string
  /** A few lines of plain text. */
  text: string
  /** Set when `replay --send` sends it: it is about the past. */
  replay?: boolean
}

/** News of a group. */
export interface GroupNotification extends Told {
  kind: 'new' | 'escalated' | 'lifted' | 'retracted'
  group: GroupOutline
  /** The report that caused it, without its geometry, which can be very large. */
  report: HeldReport
}

/** News of a source. */
export interface SourceNotification extends Told {
  kind: 'deaf' | 'recovered'
  source: SourceStatus
}

/** What a rule sends. */
export type Notification = GroupNotification | SourceNotification

type Texts = Pick<Told, 'title' | 'text'>

export function wordGroupNews(
  kind: GroupNotification['kind'],
  report: HeldReport,
  wording: Wording,
): Texts {
  const { words } = wording
  const card = wording.card(report)
  const lead = {
    new: '',
    escalated: words.escalated,
    lifted: words.wasLifted,
    retracted: words.retracted,
  }[kind]
  const inForce = kind === 'new' || kind === 'escalated'
  const title = [
    card.notReal && `[${card.notReal}]`,
    lead && `${lead}:`,
    card.title,
    inForce && card.key && `· ${propertyText(card.key)}`,
  ]
  const lines = [
    card.notReal && `[${card.notReal}]`,
    card.place,
    card.time,
    ...(inForce ? [card.state, card.others.map(propertyText).join(' · ')] : []),
    [card.authority, card.revision].filter(Boolean).join(' · '),
  ]
  return { title: plainLine(title.filter(Boolean).join(' ')), text: joinLines(lines) }
}

export function wordSourceNews(
  kind: SourceNotification['kind'],
  source: SourceStatus,
  wording: Wording,
): Texts {
  const { words } = wording
  const state = source.unreadable ? words.unreadable : words[source.state]
  return {
    title: fill(words[kind], { source: source.id }),
    text: joinLines([state, kind === 'deaf' ? source.lastError?.message : undefined]),
  }
}

function joinLines(lines: (string | undefined)[]): string {
  return lines.flatMap((line) => (line ? plainLine(line) : [])).join('\n')
}
