/** A family's reports that are not covered, and the few of them that decide what it comes to. */
import { isCancellation, type HeldReport } from '../report.ts'
import { compareAccuracy, decisive } from '../summary.ts'
import { appended, type LedgerEntry, type Family } from './nodes.ts'

/** So many reports are simply looked through. A power of two. */
const FEW = 4

/** Brings the family's list in line with an entry's state. */
export function updateStanding(entry: LedgerEntry): void {
  const { family } = entry.unit
  const { standingIndex: index } = entry
  if (entry.report.state !== 'covered') {
    if (index === undefined) addStanding(family, entry)
    else invalidate(family, index)
  } else if (index !== undefined) {
    const last = family.standing.pop() as LedgerEntry
    if (last !== entry) family.standing[index] = last
    last.standingIndex = index
    entry.standingIndex = undefined
    invalidate(family, index)
    invalidate(family, family.standing.length)
  }
}

export function addStanding(family: Family, entry: LedgerEntry): void {
  entry.standingIndex = family.standing.length
  family.standing = appended(family.standing, entry)
  invalidate(family, entry.standingIndex)
}

/**
 * Some of the standing reports, which give the same summary and hypocentre as all of them would.
 * They are cached for each half, quarter and so on of the list, as in a segment tree, so that in a
 * family of thousands one more report costs only the ranges that it lies in. At 3,000, taking a
 * report in costs about an eighth of summing them all up.
 */
export function leadersOf(family: Family): HeldReport[] {
  let size = FEW
  while (size < family.standing.length) size *= 2
  return leadersIn(family, 0, size)
}

/** Expired reports count, so that groups do not come apart merely because time has passed. */
export function bestLocated(standing: readonly HeldReport[]): HeldReport | undefined {
  let best: HeldReport | undefined
  for (const report of standing) {
    if (!report.hypocenter || isCancellation(report)) continue
    if (!best || compareAccuracy(report, best) > 0) best = report
  }
  return best
}

function leadersIn(family: Family, from: number, size: number): HeldReport[] {
  if (size === FEW || from >= family.standing.length) {
    return family.standing.slice(from, from + size).map((entry) => entry.report)
  }
  const middle = from + size / 2
  let leaders = family.leaders?.get(middle)
  if (!leaders) {
    const candidates = leadersIn(family, from, size / 2).concat(leadersIn(family, middle, size / 2))
    const picked = [
      ...decisive(candidates),
      bestLocated(candidates),
      candidates.find(isCancellation),
    ]
    leaders = candidates.filter((report) => picked.includes(report))
    family.leaders ??= new Map()
    family.leaders.set(middle, leaders)
  }
  return leaders
}

/** Drops the cached leaders of every range that holds an index, also from when the family was larger. */
function invalidate({ leaders, size: largest }: Family, index: number): void {
  if (!leaders) return
  for (let half = FEW; half < largest; half *= 2)
    leaders.delete(index - (index % (2 * half)) + half)
}
