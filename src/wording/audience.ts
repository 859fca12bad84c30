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
