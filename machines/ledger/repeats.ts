import type { HeldReport, Report } from '../report.ts'
import { initialValidity } from '../validity-machine.ts'
import { lastExpiryOf } from './expiries.ts'
import type { Filing } from './nodes.ts'

const DAY_MS = 86_400_000

/** A report as it comes from a generator. */
export interface Draft {
  report: Report
  source: string
  /** The same for the same content from the same source, in any locale. Holds no hyphen. */
  fingerprint: string
  receivedAt: number
}

/** The last undated report of one source under one key. */
interface Run {
  report: HeldReport
  length: number
}

/** Tells news from repeats, and gives the news an id and an issue time. */
export class Repeats {
  /** For each source, the newest issue time among its reports that have left memory. */
  readonly horizons = new Map<string, number>()
  readonly #isHeld: (id: string) => boolean
  readonly #runs = new Map<string, Run>()

  constructor(isHeld: (id: string) => boolean) {
    this.#isHeld = isHeld
  }

  /** The report to hold, or `undefined` for a repeat. */
  admit({ report, source, fingerprint, receivedAt }: Draft): HeldReport | undefined {
    const run = isUndated(report) ? this.#runs.get(runName(source, report)) : undefined
    let id = fingerprint
    if (this.#isHeld(id)) {
      // A value that goes 1, 2, 1 is three revisions, though the third reads like the first.
      if (!run || run.report.id.startsWith(fingerprint)) return undefined
      id = `${fingerprint}-${run.length}`
    }
    const issuedAt =
      report.issuedAt ??
      new Date(
        Math.max(receivedAt, run ? Date.parse(run.report.issuedAt) + 1 : receivedAt),
      ).toISOString()
    return { id, source, state: initialValidity, ...report, issuedAt }
  }

  /**
   * Whether a report is so old that it may have been held and forgotten. Taken in again, a warning
   * would come back without the report that lifted it. One that has yet to expire is never
   * forgotten, so it must be new.
   */
  isBehindHorizon({ report, source, receivedAt }: Draft): boolean {
    const horizon = this.horizons.get(source)
    if (horizon === undefined) return false
    // What lasts may have begun long ago and yet be news, so its own time says nothing of its age.
    const issuedAt = isSlip(report, receivedAt) ? undefined : report.issuedAt
    const dated = issuedAt ?? (report.openEnded ? undefined : report.time)
    if (dated === undefined || Date.parse(dated) > horizon) return false
    return lastExpiryOf(report) < receivedAt
  }

  remember({ report, undated }: Filing): void {
    if (!undated) return
    const name = runName(report.source, report)
    this.#runs.set(name, { report, length: (this.#runs.get(name)?.length ?? 0) + 1 })
  }

  forget({ report, undated }: Filing): void {
    if (undated) this.#runs.delete(runName(report.source, report))
    const issuedAt = Date.parse(report.issuedAt)
    this.horizons.set(
      report.source,
      Math.max(issuedAt, this.horizons.get(report.source) ?? -Infinity),
    )
  }
}

/** Whether a report claims an issue time more than a day after its arrival, which cannot be true. */
export function isSlip({ issuedAt }: Report, receivedAt: number): boolean {
  return issuedAt !== undefined && Date.parse(issuedAt) > receivedAt + DAY_MS
}

/** Puts the arrival in place of a slip, which would otherwise cover every later revision. */
export function withoutSlip<Attachment>(filing: Filing<Attachment>): Filing<Attachment> {
  const { report, receivedAt } = filing
  if (!isSlip(report, receivedAt)) return filing
  return { ...filing, report: { ...report, issuedAt: new Date(receivedAt).toISOString() } }
}

/** Whether a report revises others with nothing but its arrival to order it by. */
export function isUndated(report: Report): boolean {
  return (
    report.issuedAt === undefined &&
    report.revision?.serial === undefined &&
    report.unitKeys?.[0] !== undefined
  )
}

function runName(source: string, report: Report): string {
  const key = report.unitKeys?.[0]
  return JSON.stringify([source, report.status ?? 'actual', key?.type, key?.id])
}
