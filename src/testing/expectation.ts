/** Compares a moment with what an author expects, or with the same moment of another run. */
import type { Coverage } from '../../machines/area.ts'
import type { Level } from '../../machines/report.ts'
import { Fault } from './fault.ts'
import { warningsAt, type Moment } from './story.ts'

/** A warning in force in one area. What is left out is not compared. */
export interface ExpectedWarning {
  /** The area's name, its id or one of its codes. For a report without areas, its location. */
  area?: string
  matter?: string
  level?: Level
  severity?: number
}

/** What should hold once a sample, and all before it, have arrived. What is left out is not checked. */
export interface Expectation {
  /** How many groups there are: one for each happening. */
  groups?: number
  /** How many units there are: one for each set of reports that revise each other. */
  units?: number
  /** Every warning in force, in any order. A text stands for `{ area }`. */
  inForce?: readonly (string | ExpectedWarning)[]
  /** The kinds of notification that this sample causes, such as `new` or `lifted`. */
  notified?: readonly string[]
}

export const EXPECTATION_KEYS = ['groups', 'units', 'inForce', 'notified']

/** @param when Words for the moment, like "after sample 2". */
export function expectAt(moment: Moment, expected: Expectation, when: string): void {
  const actual = expectationFrom(moment)
  for (const count of ['units', 'groups'] as const) {
    if (expected[count] === undefined || expected[count] === actual[count]) continue
    throw new Fault(
      `the number of ${count} is wrong ${when}`,
      `${expected[count]}`,
      `${actual[count]}`,
    )
  }
  const wanted = expected.inForce?.map((each) => (typeof each === 'string' ? { area: each } : each))
  if (wanted && !canPair(wanted, warningsAt(moment))) {
    throw new Fault(
      `the warnings in force are wrong ${when}`,
      listed(wanted),
      listed(actual.inForce),
    )
  }
  if (
    expected.notified &&
    expected.notified.toSorted().join() !== actual.notified.toSorted().join()
  ) {
    const [right, wrong] = [expected, actual].map(({ notified }) => notified?.join(', ') || 'none')
    throw new Fault(`the notifications are wrong ${when}`, `${right}`, `${wrong}`)
  }
}

/** All that can be expected of a moment, as it is. */
export function expectationFrom(
  moment: Moment,
): Required<Expectation> & { inForce: ExpectedWarning[] } {
  const { groups, notifications } = moment
  return {
    groups: groups.length,
    units: groups.flatMap(({ units }) => units).length,
    inForce: warningsAt(moment).map((warning) => {
      const { matter, level, severity } = warning
      return { area: placeOf(warning), matter, level, severity }
    }),
    notified: notifications.map(({ kind }) => kind),
  }
}

export function placeOf({ area, report }: Coverage): string | undefined {
  return area?.name ?? report.location
}

/** Whether each expectation has a warning of its own. One that is taken is moved on where it can be. */
function canPair(wanted: ExpectedWarning[], warnings: Coverage[]): boolean {
  const takenBy = new Map<Coverage, ExpectedWarning>()
  const pair = (expected: ExpectedWarning, tried: Set<Coverage>): boolean => {
    const fitting = warnings.filter((warning) => fits(expected, warning))
    const found =
      fitting.find((warning) => !takenBy.has(warning)) ??
      fitting.find(
        (warning) =>
          !tried.has(warning) && pair(takenBy.get(warning) as ExpectedWarning, tried.add(warning)),
      )
    if (found) takenBy.set(found, expected)
    return found !== undefined
  }
  return wanted.length === warnings.length && wanted.every((each) => pair(each, new Set()))
}

function fits({ area, matter, level, severity }: ExpectedWarning, warning: Coverage): boolean {
  const names = [placeOf(warning), warning.areaId, ...(warning.area?.codes ?? [])]
  return (
    (area === undefined || names.includes(area)) &&
    (matter === undefined || matter === warning.matter) &&
    (level === undefined || level === warning.level) &&
    (severity === undefined || severity === warning.severity)
  )
}

function listed(warnings: ExpectedWarning[]): string {
  const texts = warnings.map(({ area, matter, level, severity }) =>
    [matter, level, severity !== undefined && `of severity ${severity}`, area && `in ${area}`]
      .filter(Boolean)
      .join(' '),
  )
  return texts.join('; ') || 'none'
}
