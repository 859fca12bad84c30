import type { HeldReport, Lineage, Report } from '../report.ts'
import { parseTime } from '../time.ts'
import { initialValidity } from '../validity-machine.ts'
import { lastExpiryOf } from './expiries.ts'
import type { ReceivedReport } from './nodes.ts'

const DAY_MS = 86_400_000

/** A report as it comes from a generator. */
export interface Draft {
  report: Report
  source: string
  /** The same for the same content from the same source, in any locale. Holds no hyphen. */
  fingerprint: string
  receivedAt: number
  /** Set where another version of the generator gave the report its `fingerprint` or other keys. */
  lineage?: Lineage | undefined
  /** The id of the held report that this one is known to be a new version of. */
  repeats?: string | undefined
  /** The ids of held reports that are outdated, and that this one's former keys are to reach. */
  outdates?: string[] | undefined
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
  readonly #held: ReadonlyMap<string, ReceivedReport>
  readonly #runs = new Map<string, Run>()
  /** The ids of the reports that an upgrade has rewritten, by their present fingerprints. */
  readonly #rewritten = new Map<string, string>()

  /** @param held The held reports, by id. */
  constructor(held: ReadonlyMap<string, ReceivedReport>) {
    this.#held = held
  }

  /** The id of a held report that has this fingerprint, or had it when it arrived. */
  idOf(fingerprint: string): string | undefined {
    if (this.#held.has(fingerprint)) return fingerprint
    return this.#rewritten.size > 0 ? this.#rewritten.get(fingerprint) : undefined
  }

  /** The id of the held report that a draft repeats, if any. */
  originalOf({ report, source, fingerprint, lineage, repeats }: Draft): string | undefined {
    if (repeats !== undefined && this.#held.has(repeats)) return repeats
    const own = lineage?.fingerprint
    const last = this.#runOf(source, report)?.report
    if (!last) return this.idOf(fingerprint) ?? (own === undefined ? undefined : this.idOf(own))
    // A value that goes 1, 2, 1 is three revisions, though the third reads like the first.
    const isLast = (each: string | undefined): boolean =>
      each !== undefined && [last.id.split('-')[0], last.lineage?.fingerprint].includes(each)
    return isLast(fingerprint) || isLast(own) ? last.id : undefined
  }

  /** Gives a draft that is no repeat its id and its issue time. */
  admit({ report, source, fingerprint, receivedAt, lineage }: Draft): HeldReport {
    const run = this.#runOf(source, report)
    let id = fingerprint
    for (let n = run?.length ?? 0; this.#held.has(id); n++) id = `${fingerprint}-${n}`
    const issuedAt =
      report.issuedAt ??
      new Date(
        Math.max(receivedAt, run ? Date.parse(run.report.issuedAt) + 1 : receivedAt),
      ).toISOString()
    const held: HeldReport = { id, source, state: initialValidity, ...report, issuedAt }
    if (lineage) held.lineage = lineage
    return held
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

  remember({ report, undated }: ReceivedReport): void {
    if (report.lineage?.fingerprint) this.#rewritten.set(report.lineage.fingerprint, report.id)
    if (!undated) return
    const name = runName(report.source, report)
    this.#runs.set(name, { report, length: (this.#runs.get(name)?.length ?? 0) + 1 })
  }

  /** Only whole families may be forgotten. */
  forget({ report, undated }: ReceivedReport): void {
    const fingerprint = report.lineage?.fingerprint
    if (fingerprint && this.#rewritten.get(fingerprint) === report.id)
      this.#rewritten.delete(fingerprint)
    if (undated) this.#runs.delete(runName(report.source, report))
  }

  /** Notes that a report has left memory for good. */
  moveHorizon({ source, issuedAt }: HeldReport): void {
    this.horizons.set(
      source,
      Math.max(Date.parse(issuedAt), this.horizons.get(source) ?? -Infinity),
    )
  }

  #runOf(source: string, report: Report): Run | undefined {
    return isUndated(report) ? this.#runs.get(runName(source, report)) : undefined
  }
}

/** Whether a report claims an issue time more than a day after its arrival, which cannot be true. */
export function isSlip({ issuedAt }: Report, receivedAt: number): boolean {
  return issuedAt !== undefined && parseTime(issuedAt) > receivedAt + DAY_MS
}

/** Puts the arrival in place of a slip, which would otherwise cover every later revision. */
export function withoutSlip<Attachment>(
  received: ReceivedReport<Attachment>,
): ReceivedReport<Attachment> {
  const { report, receivedAt } = received
  if (!isSlip(report, receivedAt)) return received
  return { ...received, report: { ...report, issuedAt: new Date(receivedAt).toISOString() } }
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
