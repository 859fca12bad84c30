/** What the writers of a notification's texts are given, and what they give back. */
import type { Summary } from '../../machines/group.ts'
import type { Phrases } from './phrases.ts'
import type { TimeStyle } from './times.ts'

/** What is known of a piece of news beyond its reports. */
export interface Circumstances {
  summary: Summary
  now: number
  /** The name of the rule's place. */
  place: string | undefined
  /** The areas may or may not be the place's. */
  isDoubtful: boolean
  /** The subscriber has been told of this matter, and it is still in force. */
  isFollowUp: boolean
  /** The issuer gave no issue time, so the report bears the time of its arrival. */
  isUndated: boolean
}

export interface Audience extends Circumstances {
  locale: string
  phrases: Phrases
  time: (time: string, style?: TimeStyle) => string
}

export interface Draft {
  /** Goes before the title, as in "Lifted:". */
  label: string | undefined
  title: string
  /** Empty ones are left out. */
  lines: (string | false | undefined)[]
}

const MAX_QUOTED = 600

/** The issuer's words on one line, cut at the end of a sentence if they are long. */
export function quote(text: string | undefined): string | undefined {
  const line = text?.replace(/\s+/g, ' ').trim()
  if (line === undefined || line.length <= MAX_QUOTED) return line
  const start = Array.from(line.slice(0, MAX_QUOTED + 1))
    .slice(0, -1)
    .join('')
  return `${/^.{200,}(?:[.!](?= )|[。！])/.exec(start)?.[0] ?? start} …`
}
