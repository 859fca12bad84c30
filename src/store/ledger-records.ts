import type { LedgerUpdate, Provenance, SavedLedger } from '../../actors/batch.ts'
import type { StoredRecord, StoredReport } from '../../actors/batch.ts'
import type { LedgerReader } from '../../machines/ledger/ledger.ts'
import type { HeldReport, Json } from '../../machines/report.ts'

/** By source: the newest issue time that has left memory. */
const HORIZON = 'horizon'

/** By report id: what its stored form does not say, as a `Verdict`. */
const VERDICT = 'verdict'

type Verdict = {
  dismissed?: true
  /** The report's key types that came from an outside extension, and whether they had it covered. */
  judged?: { keyTypes: string[]; covered: boolean }
}

/**
 * Keeps, as records, what a restart cannot work out from the stored reports alone: horizons,
 * dismissals, and how reports were judged by key types that may be missing next time.
 */
export class LedgerRecords {
  readonly #ledger: LedgerReader<Provenance>
  readonly #outside: ReadonlySet<string>
  readonly #verdicts = new Map<string, Verdict>()

  /** @param outside The names of the key types that outside extensions have brought so far. */
  constructor(ledger: LedgerReader<Provenance>, outside: ReadonlySet<string>) {
    this.#ledger = ledger
    this.#outside = outside
  }

  static owns({ space }: StoredRecord): boolean {
    return space === HORIZON || space === VERDICT
  }

  /** Joins the stored reports with their records. */
  read(
    reports: Iterable<StoredReport>,
    records: StoredRecord[],
  ): Pick<SavedLedger, 'reports' | 'horizons'> {
    const horizons: [string, number][] = []
    for (const { space, key, value } of records) {
      if (space === HORIZON) horizons.push([key, Number(value)])
      if (space === VERDICT) this.#verdicts.set(key, value as Verdict)
    }
    return { horizons, reports: this.#verdicts.size > 0 ? this.#withVerdicts(reports) : reports }
  }

  /** The records that an update changes. */
  changedBy({ changes, loaded, retired, horizons }: LedgerUpdate): StoredRecord[] {
    const records: StoredRecord[] = horizons.map((key) => ({
      space: HORIZON,
      key,
      value: this.#ledger.horizons.get(key),
    }))
    const review = ({ id, dismissed }: HeldReport): void => {
      if (!dismissed && this.#outside.size === 0 && !this.#verdicts.has(id)) return
      const verdict = this.#verdictOn(id)
      if (JSON.stringify(verdict) === JSON.stringify(this.#verdicts.get(id))) return
      if (verdict) this.#verdicts.set(id, verdict)
      else this.#verdicts.delete(id)
      records.push({ space: VERDICT, key: id, value: verdict as Json | undefined })
    }
    for (const { report } of retired) review(report)
    for (const change of changes) if (change.type === 'report') review(change.report)
    for (const report of loaded) review(report)
    return records
  }

  *#withVerdicts(reports: Iterable<StoredReport>): SavedLedger['reports'] {
    for (const stored of reports) {
      const { dismissed, judged } = this.#verdicts.get(stored.report.id) ?? {}
      const report = dismissed ? { ...stored.report, dismissed } : stored.report
      const isMissing = judged?.keyTypes.some((name) => !this.#outside.has(name))
      yield { wasCovered: isMissing ? judged?.covered : undefined, ...stored, report }
    }
  }

  #verdictOn(reportId: string): Verdict | undefined {
    const report = this.#ledger.get(reportId)?.report
    if (!report) return undefined
    const before = this.#verdicts.get(reportId)?.judged?.keyTypes ?? []
    const keyTypes = [...new Set(report.unitKeys?.map(({ type }) => type))].filter(
      (name) => this.#outside.has(name) || before.includes(name),
    )
    const verdict: Verdict = {}
    if (report.dismissed) verdict.dismissed = true
    if (keyTypes.length > 0) verdict.judged = { keyTypes, covered: report.state === 'covered' }
    return verdict.dismissed || verdict.judged ? verdict : undefined
  }
}
