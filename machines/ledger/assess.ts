/** Moves a report, and each of its areas, through the validity chart. */
import { isCancellation, type HeldArea, type HeldReport } from '../report.ts'
import { initialValidity, nextValidity } from '../validity-machine.ts'
import { areaCovererOf } from './area-index.ts'
import type { LedgerEntry } from './nodes.ts'

/**
 * An entry's report in the state that it has at `now`. It is the same object if nothing changed.
 *
 * @param covered Whether other reports cover each of its unit keys.
 */
export function assess(entry: LedgerEntry, covered: boolean, now: number): HeldReport {
  const { report } = entry
  const { invalidatedAt, openEnded, dismissed = false } = report
  const lasts = invalidatedAt !== undefined || openEnded === true
  if (!report.areas?.length) {
    const expired = dismissed || hasPassed(invalidatedAt, now)
    const pinned = lasts && !isCancellation(report)
    const state = nextValidity(report.state, { covered, expired, pinned })
    return state === report.state ? report : { ...report, state }
  }

  const isEnding = isCancellation(report) || report.lifted === true
  const areas = report.areas.map((area, index): HeldArea => {
    const state = nextValidity(area.state ?? initialValidity, {
      covered: covered || areaCovererOf(entry, index) !== undefined,
      expired: dismissed || hasPassed(area.until ?? invalidatedAt, now),
      pinned: !isEnding && !area.ended && (lasts || area.until !== undefined),
    })
    return state === area.state ? area : Object.assign({}, area, { state })
  })
  const state = nextValidity(report.state, {
    covered: areas.every((area) => area.state === 'covered'),
    expired: areas.every((area) => area.state === 'covered' || area.state === 'expired'),
    pinned: areas.some((area) => area.state === 'ongoing'),
  })
  const isSame = state === report.state && areas.every((area, i) => area === report.areas?.[i])
  return isSame ? report : { ...report, state, areas }
}

function hasPassed(time: string | undefined, now: number): boolean {
  return time !== undefined && now > Date.parse(time)
}
