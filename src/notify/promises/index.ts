/**
 * The five promises to a subscriber, checked by brute force over a whole history. It knows only the
 * groups and the notifications, and shares no logic with the notices that it checks.
 */
import { coverageOf, isWarning, type Coverage } from '../../../machines/area.ts'
import type { Group } from '../../../machines/group.ts'
import { magnitudeOf } from '../../../machines/summary.ts'
import type { GroupNotification } from '../../outputs/notification.ts'
import { Past, type Moment } from './past.ts'
import {
  greatest,
  idsIn,
  intensityStep,
  isDanger,
  isEnding,
  isLiveQuake,
  isNoAllClear,
  labelOf,
  names,
  reportsIn,
  severityStep,
  warnedAreas,
  wasInForce,
} from './terms.ts'

export type { Moment }

const RECENT_MS = 6 * 3_600_000

/**
 * Returns a sentence for each promise that is broken at the last moment. The rule must have the
 * default settings, and no report may have been history to it.
 */
export function brokenPromises(history: readonly Moment[]): string[] {
  const past = new Past(history)
  const { groups, sent } = past.present
  const ids = past.sent.map(({ id }) => id)
  return [
    ...groups.flatMap((group) => [
      ...underWarned(past, group),
      ...endingsWithheld(past, group),
      ...quakeWithheld(past, group),
    ]),
    ...sent.flatMap((each) => [...falselyReassured(past, each), ...toldTwice(past, each)]),
    ...(new Set(ids).size < ids.length ? ['promise 5: two notifications share an id'] : []),
  ]
}

/** Promise 1. */
function* underWarned(past: Past, group: Group): Iterable<string> {
  for (const area of past.wanted(group, past.last)) {
    if (!past.knows(area, past.related(group), past.last)) {
      yield `promise 1: ${labelOf(area)} is in force, and has not been told at that grade`
    }
  }
}

/** Promise 2. */
function* falselyReassured(
  past: Past,
  { kind, matter, group, title, report }: GroupNotification,
): Iterable<string> {
  if (kind !== 'lifted' || matter === undefined) return
  const own = past.groupOf(report, past.last)
  const related = past.related(own)
  const told = past.sent.filter((each) => isDanger(each) && related.has(each.report.id))
  const ended = past.present.sent.find((each) => each.title === title && each.group.id === group.id)
  const blocking = past.present.groups.flatMap((other) =>
    past
      .selected(other, past.last)
      .filter((each) => each.matter === matter && isWarning(each))
      .filter((each) => other === own || past.present.rule?.area || names(ended, each, false)),
  )
  if (blocking[0]) yield `promise 2: "${title}" was told while ${labelOf(blocking[0])} is in force`
  if (told.length === 0 && !past.hasReissue(own))
    yield `promise 3: "${title}" ends what was never told`
  const areas = reportsIn(own)
    .filter(({ id }) => id === report.id)
    .flatMap(coverageOf)
    .filter((each) => each.matter === matter && names(ended, each) && each.state !== 'covered')
  if (areas.length > 0 && areas.every(isNoAllClear)) yield `promise 2: "${title}" is no all-clear`
}

/** Promise 3, for the endings that say so. Those by omission are left to the other promises. */
function* endingsWithheld(past: Past, group: Group): Iterable<string> {
  const areas = past.selected(group, past.last).filter(({ state }) => state !== 'covered')
  const own = idsIn(group)
  for (const ending of areas.filter((each) => isEnding(each) && past.isNew(each.report))) {
    const { matter, areaId } = ending
    const isOpen = (each: Coverage): boolean =>
      each.matter === matter && (isWarning(each) || each.area?.ended === 'replaced')
    if (past.present.groups.some((other) => past.selected(other, past.last).some(isOpen))) continue
    // It must end a warning of its own unit that the subscriber knew of, in force or run out.
    const unit = new Set(
      group.units
        .find(({ reports }) => reports.includes(ending.report))
        ?.reports.map(({ id }) => id),
    )
    const warned = past
      .areasAt(past.last - 1, unit)
      .find((each) => each.matter === matter && each.areaId === areaId && wasInForce(each))
    const last = past.sent.findLast(
      (each) => each.moment < past.last && each.matter === matter && own.has(each.report.id),
    )
    if (!warned || !last || !isDanger(last) || last.report.id !== warned.report.id) continue
    if (!names(last, warned) || past.hasReissue(group)) continue
    if (!past.present.sent.some((each) => each.matter === matter && !isDanger(each))) {
      yield `promise 3: the ending of ${labelOf(warned)} has not been told`
    }
  }
}

/** Promise 4, and promise 3 for quakes. */
function* quakeWithheld(past: Past, group: Group): Iterable<string> {
  const { now, rule = {} } = past.present
  const own = idsIn(group)
  const onQuakes = past.sent.filter((each) => each.matter === undefined)
  const last = onQuakes.findLast(({ report }) => own.has(report.id))
  if (group.summary.cancelled && last && isDanger(last) && past.related(group).size === own.size) {
    yield `promise 3: "${last.title}" has been withdrawn, and that has not been told`
  }
  const quakes = reportsIn(group).filter(isLiveQuake)
  const magnitude = Math.max(...quakes.map((each) => magnitudeOf(each) ?? -Infinity))
  const isRecent = quakes.some(
    ({ time, issuedAt }) => now - Date.parse(time ?? issuedAt) <= RECENT_MS,
  )
  if (!isRecent || rule.area || rule.minSeverity !== undefined) return
  if (magnitude < (rule.minMagnitude ?? -Infinity)) return

  // A notification on another entry counts only if that entry has since given way to this one.
  const related = past.related(group)
  const told = onQuakes.filter(
    (each) =>
      isDanger(each) &&
      (own.has(each.report.id) || (related.has(each.report.id) && past.gaveWay(each.report))),
  )
  const sizes = told.flatMap((each) => past.quakesAt(each.moment, each.report))
  const label = `the quake ${group.summary.location ?? group.id}`
  if (told.length === 0) yield `promise 4: ${label} has not been told`
  else if (
    magnitude >= greatest(sizes, magnitudeOf) + 0.5 - 1e-9 &&
    greatest(sizes, magnitudeOf) > -Infinity
  ) {
    yield `promise 4: the magnitude of ${label} has risen to ${magnitude} untold`
  } else if (greatest(quakes, intensityStep) > Math.max(2, greatest(sizes, intensityStep))) {
    yield `promise 4: the intensity of ${label} has risen untold`
  }
}

/** Promise 5. */
function* toldTwice(past: Past, notification: GroupNotification): Iterable<string> {
  const { matter, report, title, kind } = notification
  const group = past.groupOf(report, past.last)
  const own = idsIn(group)
  const earlier = past.sent.filter((each) => each.moment < past.last && own.has(each.report.id))
  if (kind === 'new' && earlier.length > 0) yield `promise 5: "${title}" is new for a second time`
  if (!isDanger(notification) || past.ruleChanged()) return
  if (matter !== undefined) {
    const areas = past.wanted(group, past.last).filter((each) => each.matter === matter)
    const named = areas.filter((each) => names(notification, each))
    if (named.every((each) => past.knows(each, own, past.last - 1, true))) {
      yield `promise 5: "${title}" tells nothing new`
    }
    return
  }
  const last = earlier.findLast((each) => each.matter === undefined)
  if (!last || !isDanger(last) || past.gaveWay(last.report) || report.hazard !== 'earthquake')
    return
  const [before, after] = [
    past.quakesAt(last.moment, last.report),
    past.quakesAt(past.last, report),
  ]
  const hasRisen = [magnitudeOf, intensityStep, severityStep, warnedAreas].some(
    (measure) => greatest(after, measure) > greatest(before, measure),
  )
  if (
    !hasRisen &&
    !past.sent.some((each) => each.kind === 'retracted' && each.moment >= last.moment)
  ) {
    yield `promise 5: "${title}" tells nothing new`
  }
}
