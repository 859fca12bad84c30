/** The pieces that the texts of warnings and of quakes share. */
import type { Property } from '../../machines/report.ts'
import type { Audience } from './audience.ts'
import { repeats } from './card.ts'
import { fill } from './words.ts'

/** A title names so many areas, and a text so many. Up to the first, each area gets its own line. */
export const NAMES = { title: 3, text: 30 }

/** A finding that is longer than this is a list of places, which the areas already give. */
const MAX_FINDING_LENGTH = 60

/** CAP's ratings are for programs, and would push the instruction off a lock screen. */
const RATINGS = ['severity', 'urgency', 'certainty']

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

/** The findings that a title does not already give, on one line. */
export function findings(properties: Property[] = [], title: string, audience: Audience): string {
  return properties
    .filter((each) => each.value !== null && !RATINGS.includes(each.type) && !repeats(title, each))
    .map((each) => (isTime(each.value) ? { ...each, text: audience.time(each.value) } : each))
    .filter(({ text }) => text && text.length <= MAX_FINDING_LENGTH)
    .map(({ label, text, condition }) => {
      const whole = condition ? `${text} ${condition}` : text
      return label ? fill(audience.phrases.finding, { label, text: whole }) : whole
    })
    .join(' · ')
}

export function listed(given: (string | undefined)[], most: number, { phrases }: Audience): string {
  const all = [...new Set(given)].filter((name) => name !== undefined && name !== '')
  const separator = all.some((name) => name?.includes(', ')) ? '; ' : phrases.list
  const names = all.slice(0, most).join(separator)
  return all.length > most ? fill(phrases.more, { names, n: all.length - most }) : names
}

function isTime(value: unknown): value is string {
  return typeof value === 'string' && /^\d{4}-\d\d-\d\dT[\d:.]+Z$/.test(value)
}
