/** What an alert amounts to. Each rule looks at all of its languages, and none at the reader's. */
import type { Report } from '../sdk/index.ts'
import { parameters, type CapAlert, type Info } from './alert.ts'

/** The hazards that other sources have too, by event name or SAME code. */
const NAMED_HAZARDS = Object.entries({
  tsunami: /tsunami|津波|海啸|海嘯|\bTS[WA]\b/i,
  earthquake: /quake|erdbeben|s[ée]isme|sismo|terremoto|gempa|地震|\bEQW\b/i,
  volcano: /vol[ck][aá]|vul[ck]an|火山|噴火|\bVOW\b/i,
})

const CATEGORIES = new Map([
  ['met', 'weather'],
  ['geo', 'geological'],
  ['env', 'environment'],
  ['infra', 'infrastructure'],
])

export function hazardOf(infos: Info[]): string {
  const words = [...infos.map((info) => info.event), ...parameters(infos, 'SAME')].join(' ')
  const category = infos[0]?.categories[0] ?? 'other'
  return (
    NAMED_HAZARDS.find(([, names]) => names.test(words))?.[0] ??
    CATEGORIES.get(category) ??
    category
  )
}

const TEST_CODES = ['RWT', 'RMT', 'NPT', 'NAT', 'NST', 'DMO']
const TEST_TITLE =
  /\b(probealarm|probewarnung|testwarnung|test ?message|required (weekly|monthly) test)\b/i
const TEST_OPENING = /^\W*this is (only |just )?an? (test|drill|exercise)( of\b| ?[-.,:;!]|$)/i

/**
 * Tests of sirens and phones go out as Actual, or they would not reach them. Only set phrases
 * count, since to take a real warning for a test is the worse mistake.
 */
export function statusOf({ status, infos }: CapAlert): Report['status'] {
  if (status !== 'actual') return status === 'exercise' ? 'drill' : 'test'
  if (parameters(infos, 'SAME').some((code) => TEST_CODES.includes(code))) return 'test'
  if (parameters(infos, 'VTEC').some((code) => code.startsWith('/T.'))) return 'test'
  const saysSo = ({ event, headline = '', description = '' }: Info): boolean =>
    TEST_TITLE.test(`${event} ${headline}`) ||
    TEST_OPENING.test(headline) ||
    TEST_OPENING.test(description)
  return infos.some(saysSo) ? 'drill' : undefined
}

/** Whether a block says that the danger is over. A quake is in the past from its first notice on. */
export function isEnding(info: Info, { msgType }: CapAlert, hazard: string): boolean {
  if (info.responses.includes('allclear')) return true
  const actions = parameters([info], 'VTEC')
    .join('')
    .match(/(?<=\/[OTEX]\.)[A-Z]{3}/g)
  if (actions?.every((action) => action === 'CAN' || action === 'EXP')) return true
  return msgType === 'update' && info.urgency === 'past' && hazard !== 'earthquake'
}

/** When the last of the blocks runs out. Many senders never say, and never send an ending either. */
export function expiryOf(
  infos: Info[],
  issuedAt: string,
  lifetimeHours: number,
): string | undefined {
  const ends = infos.map(({ expires, onset = issuedAt }) => {
    const start = Math.max(Date.parse(onset), Date.parse(issuedAt))
    return expires ?? new Date(start + lifetimeHours * 3_600_000).toISOString()
  })
  return ends.sort().at(-1)
}
