/** Compares the warnings in force with what a rule has told of them, matter by matter. */
import { higher } from '../area.ts'
import { byGravity } from '../in-force.ts'
import { stepNotice, type NoticeEvent, type NoticeState } from '../notice-machine.ts'
import { endingOf, type Ending } from './endings.ts'
import { exceeds, isLevelAbove, type Grade } from './grade.ts'
import { allows, isGraveEnough, selects } from './interest.ts'
import type { Assessment, News, Outcome } from './news.ts'
import { jointState, recordOn, toldAreasOf, warningNoticesOf } from './record.ts'
import type { ToldArea, UnitArea } from './record.ts'
import { followRedrawn } from './redrawn.ts'
import { untilOf, type UnitCoverage } from './situation.ts'

/** A warning that comes back within this time of running out has merely been extended. */
const GRACE_MS = 3_600_000

/** An area that was told, and is no longer in force. */
interface Over {
  unit: string
  area: ToldArea
  ending: Ending
}

interface Finding {
  event: NoticeEvent
  /** What the subscriber knows afterwards. */
  told: UnitArea[]
  news?: Omit<News, 'kind'>
}

export function assessWarnings(assessment: Assessment): Outcome[] {
  const { interest, situation, records } = assessment
  const selected = situation.warnings.filter(
    (each) => selects(interest, each, situation) || isRelayed(assessment, each),
  )
  if (selected.length === 0 && records.size === 0) return []
  selected.sort(byGravity)

  const notices = warningNoticesOf(records)
  const hazards = new Map(notices.map(({ matter, hazard }) => [matter, hazard]))
  for (const { matter, report } of selected) hazards.set(matter, report.hazard)
  const known = new Set(notices.flatMap(({ matter, areas }) => (areas.length > 0 ? matter : [])))
  const untold = selected.filter(({ matter }) => !known.has(matter))

  const outcomes: Outcome[] = []
  for (const [matter, hazard] of hazards) {
    const finding = examine(assessment, { matter, hazard }, selected, untold)
    if (!finding) continue
    const state = jointState(notices.filter((notice) => notice.matter === matter))
    const step = stepNotice(state, finding.event)
    record(assessment, { matter, hazard, state: step.to }, finding.told)
    const news = step.news && finding.news && { kind: step.news, ...finding.news }
    outcomes.push({ matter, step, news })
  }
  return outcomes
}

/** Records warnings as told, without telling them. */
export function assumeTold(assessment: Assessment, coverages: readonly UnitCoverage[]): void {
  for (const coverage of coverages) {
    const { matter, report, unit } = coverage
    const told = [...toldAreasOf(assessment.records, matter), [unit, asTold(coverage)] as UnitArea]
    record(assessment, { matter, hazard: report.hazard, state: 'warned' }, told)
  }
}

/** A relay's copy can get ahead of the rule's own source. What was told then holds on in the copy. */
function isRelayed({ interest, situation, records }: Assessment, coverage: UnitCoverage): boolean {
  const { source } = interest.when
  const isTold = ([unit, { id }]: UnitArea): boolean =>
    unit === coverage.unit && id === coverage.areaId
  return (
    !allows(source, coverage.report.source) &&
    toldAreasOf(records, coverage.matter).some(isTold) &&
    selects({ ...interest, when: { ...interest.when, source: undefined } }, coverage, situation)
  )
}

function examine(
  assessment: Assessment,
  { matter, hazard }: { matter: string; hazard: string },
  selected: UnitCoverage[],
  untold: UnitCoverage[],
): Finding | undefined {
  const { interest, situation, records } = assessment
  const inForce = selected.filter((each) => each.matter === matter)
  const before = followRedrawn(toldAreasOf(records, matter), inForce, interest.when)
  const wanted = new Set(
    inForce.filter(
      (each) =>
        allows(interest.when.source, each.report.source) &&
        isGraveEnough(interest, each, situation),
    ),
  )
  if (before.length === 0 && wanted.size === 0) {
    const isOpen = warningNoticesOf(records).some(
      (n) => n.matter === matter && n.state === 'warned',
    )
    return isOpen ? { event: 'replaced', told: [] } : undefined
  }

  const holding = new Set(inForce.map(({ unit, areaId }) => `${unit} ${areaId}`))
  const over = before
    .filter(([unit, area]) => !holding.has(`${unit} ${area.id}`))
    .map(([unit, area]) => {
      const ending = endingOf({ situation, matter, hazard, unit, told: area, untold })
      return { unit, area, ending }
    })
  return inForce.length > 0
    ? whileInForce(assessment, matter, { before, inForce, wanted, over })
    : whenOver(assessment, matter, over)
}

function whileInForce(
  { now, toldAsReissue }: Assessment,
  matter: string,
  facts: { before: UnitArea[]; inForce: UnitCoverage[]; wanted: Set<UnitCoverage>; over: Over[] },
): Finding | undefined {
  const { before, inForce, wanted, over } = facts
  const stands = (area: ToldArea): boolean => !area.ended && now - (area.until ?? now) <= GRACE_MS
  const known = byArea(before.filter(([, area]) => stands(area)))
  const isKnown = (each: UnitCoverage, area: ToldArea): boolean =>
    area.id === each.areaId && stands(area) && !exceeds(each, area)

  const raised: UnitCoverage[] = []
  const next = new Map<string, UnitArea[]>()
  for (const each of inForce) {
    const others = next.get(each.areaId) ?? []
    const own = known.get(each.areaId)?.find(([unit]) => unit === each.unit)?.[1]
    const wasTold = (area: ToldArea): boolean => isKnown(each, area)
    const isAdded = wanted.has(each) && !others.some(([, area]) => wasTold(area))
    // Warnings without areas may be for different places, so only the one that was told is recorded.
    const isFollowed = own !== undefined || (wanted.has(each) && each.area !== undefined)
    if (!isAdded && (!isFollowed || others.some(([unit]) => unit === each.unit))) continue
    if (isAdded && !known.get(each.areaId)?.some(([, area]) => wasTold(area))) {
      if (!toldAsReissue(each).some(wasTold)) raised.push(each)
    }
    next.set(each.areaId, [...others, [each.unit, asTold(each, own, wanted.has(each))]])
  }

  const current = [...next.values()].flat()
  const told = [...current, ...stillToTell(over, current, now)]
  const [gravest] = raised
  if (gravest) {
    const earlier = raised.flatMap(({ areaId }) => known.get(areaId)?.[0]?.[1] ?? [])
    return { event: 'raised', told, news: newsOf(matter, gravest, raised, earlier) }
  }

  // An area that has merely run out does not make the rest a lowering.
  const ranOut = new Set(over.flatMap(({ area, ending }) => ('report' in ending ? [] : area)))
  const [peak] = [...known.values()]
    .flatMap((list) => list.map(([, area]) => area))
    .filter((area) => !ranOut.has(area))
    .sort(byGravity)
  const top = inForce[0] as UnitCoverage
  if (peak && inForce.every((each) => isLowerThan(each, peak))) {
    const areas = inForce.filter((each) => byGravity(each, top) === 0)
    return { event: 'lowered', told, news: newsOf(matter, top, areas, [peak]) }
  }
  return { event: current.length > 0 || ranOut.size < over.length ? 'held' : 'ranOut', told }
}

/** Nothing of the matter is in force in the rule's areas. */
function whenOver({ now, inForceElsewhere }: Assessment, matter: string, over: Over[]): Finding {
  const kinds = (list: Over[]): Set<Ending['kind']> => new Set(list.map((each) => each.ending.kind))
  // What ended last decides: an area that was lifted earlier makes no all-clear of a running out.
  const last = over.filter(({ area }) => !area.ended)
  const deciding = last.length > 0 ? last : over
  const announced = deciding.filter(({ ending }) => 'report' in ending)
  if (kinds(deciding).has('replaced')) return { event: 'replaced', told: [] }

  const cause = announced.find(({ ending }) => ending.kind === 'lifted') ?? announced[0]
  if (!cause || !('report' in cause.ending)) {
    if (!kinds(deciding).has('ranOut')) return { event: 'replaced', told: [] }
    return { event: 'ranOut', told: stillToTell(deciding, [], now) }
  }
  const areas = announced.map(({ area }) => area).sort(byGravity)
  const elsewhere = inForceElsewhere(matter, areas)
  if (elsewhere === 'untold') return { event: 'held', told: stillToTell(deciding, [], now) }
  const { kind, report, unit } = cause.ending
  if (elsewhere !== 'no') {
    // When a warning ends under an older watch, those who took shelter are waiting to hear of it.
    const [peak, top] = [areas[0] as ToldArea, elsewhere.told.toSorted(byGravity)[0]]
    return top && isLowerThan(top, peak) && top.report.issuedAt < report.issuedAt
      ? { event: 'lowered', told: [], news: { ...newsOf(matter, top, [top], [peak]), unit } }
      : { event: 'replaced', told: [] }
  }
  const severity = areas[0]?.severity
  return {
    event: kind,
    told: [],
    news: { report, unit, matter, areas: [], before: areas, severity },
  }
}

/** The areas that are over, but whose ending may yet have to be told. */
function stillToTell(over: Over[], current: UnitArea[], now: number): UnitArea[] {
  return over.flatMap(({ unit, area, ending }): UnitArea[] => {
    if (ending.kind === 'ranOut') {
      // Once the issuer has confirmed the end, a return is news however soon it comes.
      const until = ending.confirmed ? 0 : Math.min(area.until ?? now, now)
      return [[unit, { ...area, until }]]
    }
    // The areas of one unit never part, so its last area's ending will speak for them all.
    if (!('report' in ending) || current.some(([other]) => other === unit)) return []
    return [[unit, { ...area, ended: true }]]
  })
}

/** A grade that has become unknown stays as it was told, and so does a rise that was not told. */
function asTold(coverage: UnitCoverage, earlier?: ToldArea, isWanted = true): ToldArea {
  const { report, area, areaId } = coverage
  const grade: Grade = earlier && !isWanted && exceeds(coverage, earlier) ? earlier : coverage
  return {
    id: areaId,
    name: area ? area.name : report.location,
    title: area?.title ?? report.title,
    level: grade.level ?? earlier?.level,
    severity: grade.severity ?? earlier?.severity,
    reportId: report.id,
    issuedAt: report.issuedAt,
    until: untilOf(coverage),
  }
}

function isLowerThan(coverage: UnitCoverage, told: ToldArea): boolean {
  const { level = told.level, severity = told.severity } = coverage
  return exceeds(told, { level, severity }) && !isLevelAbove(level, told.level)
}

function newsOf(
  matter: string,
  { report, unit, severity }: UnitCoverage,
  areas: UnitCoverage[],
  before: ToldArea[],
): Omit<News, 'kind'> {
  return { report, unit, matter, areas, before, severity }
}

function byArea(told: UnitArea[]): Map<string, UnitArea[]> {
  const lists = new Map<string, UnitArea[]>()
  for (const each of told) lists.set(each[1].id, [...(lists.get(each[1].id) ?? []), each])
  return lists
}

function record(
  { records }: Assessment,
  notice: { matter: string; hazard: string; state: NoticeState },
  told: UnitArea[],
): void {
  for (const [unit] of told) recordOn(records, unit)
  for (const [unit, unitRecord] of records) {
    const areas = told.filter(([each]) => each === unit).map(([, area]) => area)
    const earlier = unitRecord.warnings.filter(({ matter }) => matter === notice.matter)
    if (areas.length === 0 && earlier.length === 0) continue
    const peak = [...earlier.map((each) => each.peak), ...areas.map((each) => each.severity)]
    unitRecord.warnings = [
      ...unitRecord.warnings.filter((each) => !earlier.includes(each)),
      { ...notice, peak: peak.reduce(higher, undefined), areas },
    ].sort((a, b) => (a.matter < b.matter ? -1 : 1))
  }
}
