/** The checks that need no feed: the decoder and the generator must be pure, and their reports valid. */
import { isDeepStrictEqual } from 'node:util'
import { messageOf } from '../../actors/errors.ts'
import { createContext } from '../../extensions/sdk/context.ts'
import type { Source } from '../../extensions/sdk/extension.ts'
import { isJson } from '../../extensions/sdk/report-schema.ts'
import { MAX_SEVERITY } from '../../extensions/sdk/severity.ts'
import { areaIdOf, severityOf } from '../../machines/area.ts'
import type { Report } from '../../machines/report.ts'
import { ReportGenerator } from '../reports/generator.ts'
import { checkFields } from './check-fields.ts'
import { Fault } from './fault.ts'

const LOCALES = ['ja', 'zh-Hans', 'ar-EG']
const TIME_ZONES = ['Pacific/Kiritimati', 'America/St_Johns']

/** Returns each sample's reports, and the checks that could not be made here. */
export function checkReports(
  source: Source,
  samples: Uint8Array[],
): { reports: Report[][]; skipped: string[] } {
  checkMessages(source)
  const read = (locale = 'en'): Report[][] =>
    samples.map((sample, index) => reportsOf(source, sample, index, locale))
  const reports = read()
  if (reports.flat().length === 0)
    throw new Fault('the samples make no report', 'one or more', 'none')

  expectSame('it is not deterministic', reports, aYearLater(read))
  for (const locale of new Set([...Object.keys(source.extension.messages ?? {}), ...LOCALES])) {
    const neutral = (all: Report[][]): unknown => all.map((each) => each.map(withoutTexts))
    expectSame(
      `its keys or values depend on the locale (${locale})`,
      neutral(reports),
      neutral(read(locale)),
    )
  }
  const elsewhere = TIME_ZONES.map((zone) => inTimeZone(zone, read))
  for (const other of elsewhere)
    if (other) expectSame("it depends on the machine's time zone", reports, other)
  return {
    reports,
    skipped: elsewhere.includes(undefined)
      ? ['time zones, which a worker thread cannot change']
      : [],
  }
}

function reportsOf(source: Source, sample: Uint8Array, index: number, locale: string): Report[] {
  const failing = <T>(what: string, work: () => T): T => {
    try {
      return work()
    } catch (error) {
      throw error instanceof Fault
        ? error
        : new Fault(`${what} sample ${index + 1}`, 'no error', messageOf(error))
    }
  }
  const events = failing('decode fails on', () =>
    [...source.extension.decode(sample, { name: undefined, options: source.options })].flatMap(
      (item) => {
        if (item instanceof Error) throw item
        return item === undefined ? [] : [item]
      },
    ),
  )
  const generator = new ReportGenerator(source, { locale })
  const context = createContext(source.extension, source.options, { locale })
  return events.flatMap((event) => {
    if (!isJson(event, 64)) {
      throw new Fault(
        'an event is not plain JSON, so it cannot be stored',
        'JSON',
        `a Date, a Map, NaN or the like, from sample ${index + 1}`,
      )
    }
    const before = structuredClone(event)
    const reports = failing(`generate fails in ${locale} on`, () => generator.reports(event))
    expectSame('generate changes its event', before, event)
    const made = [source.extension.generate(event, context) ?? []].flat()
    for (const [place, report] of made.entries()) checkNothingDropped(report, reports[place])
    for (const report of reports) checkFields(report, index + 1)
    return reports
  })
}

function checkNothingDropped(made: unknown, kept: unknown, path = ''): void {
  if (!isObject(made) || !isObject(kept)) return
  for (const [key, value] of Object.entries(made)) {
    if (value !== undefined && !(key in kept)) {
      throw new Fault('a report has a field that is dropped', 'only known fields', path + key)
    }
    if (key === 'severity' && value !== kept[key]) {
      const actual = `${String(value)} in ${path}${key}`
      throw new Fault('a severity is out of range', `from 0 to ${MAX_SEVERITY}`, actual)
    }
    checkNothingDropped(value, kept[key], `${path}${key}.`)
  }
}

function checkMessages({ extension: { messages = {} } }: Source): void {
  const keys = new Set(Object.values(messages).flatMap((texts) => Object.keys(texts)))
  for (const [locale, texts] of Object.entries(messages)) {
    const missing = [...keys].filter((key) => !texts[key])
    if (missing.length > 0)
      throw new Fault(`messages are missing in ${locale}`, missing.join(', '), 'none by those keys')
  }
}

/** What grouping, validity and notifications go by. */
function withoutTexts(report: Report): unknown {
  const { hazard, status, time, issuedAt, invalidatedAt, openEnded, lifted, revision } = report
  const { matter, level, unitKeys, groupKeys, hypocenter } = report
  return {
    hazard,
    matter,
    level,
    status,
    time,
    issuedAt,
    invalidatedAt,
    openEnded,
    lifted,
    revision,
    unitKeys,
    groupKeys,
    hypocenter,
    severity: severityOf(report),
    areas: report.areas?.map((area) => {
      const { codes, severity, onset, until, ended } = area
      return {
        id: areaIdOf(area),
        codes,
        matter: area.matter,
        level: area.level,
        severity,
        onset,
        until,
        ended,
      }
    }),
  }
}

function expectSame(what: string, expected: unknown, actual: unknown, path = ''): void {
  const plain = (value: unknown): string => JSON.stringify(value) ?? 'nothing'
  if (isDeepStrictEqual(expected, actual) || plain(expected) === plain(actual)) return
  if (isObject(expected) && isObject(actual)) {
    for (const key of Object.keys({ ...expected, ...actual })) {
      expectSame(
        what,
        expected[key],
        actual[key],
        /^\d/.test(key) ? path : path ? `${path}.${key}` : key,
      )
    }
  }
  throw new Fault(path ? `${what}: ${path} differs` : what, plain(expected), plain(actual))
}

function isObject(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null
}

/** Two calls in one millisecond would not show a look at the clock. `work` is synchronous, so nothing else sees this. */
function aYearLater<T>(work: () => T): T {
  const RealDate = Date
  const now = (): number => RealDate.now() + 366 * 86_400_000
  globalThis.Date = new Proxy(RealDate, {
    construct: (target, args: [number] | []) =>
      args.length > 0 ? Reflect.construct(target, args) : new target(now()),
    get: (target, key) => (key === 'now' ? now : Reflect.get(target, key)),
  })
  try {
    return work()
  } finally {
    globalThis.Date = RealDate
  }
}

function inTimeZone<T>(zone: string, work: () => T): T | undefined {
  const { TZ } = process.env
  process.env.TZ = zone
  try {
    return new Intl.DateTimeFormat().resolvedOptions().timeZone === zone ? work() : undefined
  } finally {
    if (TZ === undefined) delete process.env.TZ
    else process.env.TZ = TZ
  }
}
