import type { Report } from '../sdk/index.ts'
import { parameters, type CapAlert, type Info } from './alert.ts'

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

const IN_ERROR =
  /\b((issued|sent|published|transmitted) (in error|by mistake)|(was|is) a false alarm|fehlalarm|irrtümlich)/i

/** CAP has one Cancel for a warning that is over and for one that was never true. */
export function saysSentInError({ infos, note }: CapAlert): boolean {
  const texts = infos.flatMap(({ headline, description }) => [headline, description])
  return IN_ERROR.test([note, ...texts].join(' '))
}
