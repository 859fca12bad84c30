/** A family's reports that are not covered, and the few of them that decide what it comes to. */
import { isCancellation, type HeldReport } from '../report.ts'
import { compareAccuracy, decisive } from '../summary.ts'
import { appended, type Entry, type Family } from './nodes.ts'

/** So many reports are simply looked through. A power of two. */
const FEW = 4

/** Brings the family's list in line with an entry's state. */
export function updateStanding(entry: Entry): void {
  const { family } = entry.unit
  const { seat } = entry
  if (entry.report.state !== 'covered') {
    if (seat === undefined) addStanding(family, entry)
    else unsettle(family, seat)
  } else if (seat !== undefined) {
    const last = family.standing.pop() as Entry
    if (last !== entry) family.standing[seat] = last
    last.seat = seat
    entry.seat = undefined
    unsettle(family, seat)
    unsettle(family, family.standing.length)
  }
}

export function addStanding(family: Family, entry: Entry): void {
  entry.seat = family.standing.length
  family.standing = appended(family.standing, entry)
  unsettle(family, entry.seat)
}

/**
 * Some of the standing reports, which give the same summary and hypocentre as all of them would.
 * They are found by a knockout tournament whose results are kept, so that in a family of thousands
 * one more report costs only the rounds that it plays in.
 */
export function leadersOf(family: Family): HeldReport[] {
  let size = FEW
  while (size < family.standing.length) size *= 2
  return winnersOf(family, 0, size)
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

function winnersOf(family: Family, from: number, size: number): HeldReport[] {
  if (size === FEW || from >= family.standing.length) {
    return family.standing.slice(from, from + size).map((entry) => entry.report)
  }
  const middle = from + size / 2
  let winners = family.rounds?.get(middle)
  if (!winners) {
    const players = winnersOf(family, from, size / 2).concat(winnersOf(family, middle, size / 2))
    const picked = [...decisive(players), bestLocated(players), players.find(isCancellation)]
    winners = players.filter((report) => picked.includes(report))
    family.rounds ??= new Map()
    family.rounds.set(middle, winners)
  }
  return winners
}

/** Drops the results that a seat had a part in, also those from when the family was larger. */
function unsettle({ rounds, size: largest }: Family, seat: number): void {
  if (!rounds) return
  for (let half = FEW; half < largest; half *= 2) rounds.delete(seat - (seat % (2 * half)) + half)
}
