import type { Provenance } from '../../../actors/batch.ts'
import type { LedgerReader } from '../../../machines/ledger/ledger.ts'
import { isSlip, type Draft } from '../../../machines/ledger/repeats.ts'
import { contentOf, hasOwnIssueTime } from '../../../machines/ledger/rewriting.ts'
import type { Report } from '../../../machines/report.ts'
import { hasSameFindings, haveAlikeKeys, haveSameKeys, haveSameOrigin } from './likeness.ts'
import { isEnding, likeness, shareAnArea } from './likeness.ts'
import type { Held } from './regenerate.ts'

/**
 * Finds the held report that a draft repeats, when a new decoder reads again what a feed still
 * lists. Neither the event nor the report is the same then, so it goes by what the issuer said.
 * Only reports that were held before the source started are candidates, and each matches once.
 */
export class Relisted {
  readonly #ledger: LedgerReader<Provenance>
  readonly #upgradedUpTo: number
  readonly #lastSeq: number
  readonly #ids: string[]
  readonly #heard = new Set<string>()
  #newestIssue = ''
  /** The ids by `issueOf`. Most restarts never need it. */
  #byIssue: Map<string, string[]> | undefined

  /** @param upgradedUpTo Reports up to this `seq` were made by an earlier version of the extension. */
  constructor(ledger: LedgerReader<Provenance>, held: readonly Held[], upgradedUpTo: number) {
    this.#ledger = ledger
    this.#upgradedUpTo = upgradedUpTo
    this.#lastSeq = held.at(-1)?.attachment.seq ?? 0
    this.#ids = held.map(({ report }) => report.id)
    for (const { report } of held)
      if (report.issuedAt > this.#newestIssue) this.#newestIssue = report.issuedAt
  }

  /** The source has made this report again, so no other draft can be a new version of it. */
  confirm(id: string): void {
    if ((this.#ledger.get(id)?.attachment.seq ?? Infinity) <= this.#lastSeq) this.#heard.add(id)
  }

  /** The id of the held report that a draft is a new version of, if any. */
  match({ report, receivedAt }: Draft): string | undefined {
    const issuedAt = isSlip(report, receivedAt) ? undefined : report.issuedAt
    const isTooNew = issuedAt
      ? Date.parse(issuedAt) > Date.parse(this.#newestIssue)
      : this.#upgradedUpTo === 0
    if (isTooNew) return undefined

    let best: { id: string; score: number } | undefined
    for (const id of this.#index().get(issueOf(report, issuedAt)) ?? []) {
      const held = this.#heard.has(id) ? undefined : this.#ledger.get(id)
      if (!held || !this.#mayBe(held, report)) continue
      const score = likeness(held.report, report)
      if (!best || score > best.score) best = { id, score }
    }
    if (best) this.#heard.add(best.id)
    return best?.id
  }

  #mayBe(held: Held, report: Report): boolean {
    const old = contentOf(held)
    const { lineage } = held.report
    if (old.hypocenter && report.hypocenter && !haveSameOrigin(old, report)) return false
    if (
      (old.revision?.serial ?? report.revision?.serial) !==
      (report.revision?.serial ?? old.revision?.serial)
    )
      return false
    if (old.areas?.length && report.areas?.length && !shareAnArea(old, report)) return false
    // With no sign of an upgrade, a match must be beyond doubt: a wrong one would go untold.
    if (held.attachment.seq > this.#upgradedUpTo && !lineage?.fingerprint && !lineage?.outdated) {
      const isDated = report.issuedAt !== undefined && Boolean(old.unitKeys?.length)
      return isDated && haveSameKeys(old, report) && hasSameFindings(old, report)
    }
    const isTitled = lineage?.outdated === true || old.title === report.title
    if (report.issuedAt === undefined && !(isTitled && hasSameFindings(old, report))) return false
    if (haveAlikeKeys(old, report) || haveSameOrigin(old, report)) return true
    // The present generator gave these keys, so others of the same kind name something else.
    const hasKeys = !lineage?.outdated && old.unitKeys?.[0] !== undefined
    if (hasKeys && old.unitKeys?.[0]?.type === report.unitKeys?.[0]?.type) return false
    const isSamePlace = old.hazard === report.hazard && old.location === report.location
    return (
      isTitled &&
      isSamePlace &&
      (report.issuedAt !== undefined || old.description === report.description)
    )
  }

  #index(): Map<string, string[]> {
    if (this.#byIssue) return this.#byIssue
    const byIssue = new Map<string, string[]>()
    for (const id of this.#ids.splice(0)) {
      const held = this.#ledger.get(id)
      if (!held) continue
      const { issuedAt } = held.report
      // A report that was issued in the millisecond of its arrival looks like one without a date.
      const forms = hasOwnIssueTime(held) ? [issuedAt] : [issuedAt, undefined]
      for (const issue of forms.map((form) => issueOf(held.report, form))) {
        const ids = byIssue.get(issue)
        if (ids) ids.push(id)
        else byIssue.set(issue, [id])
      }
    }
    return (this.#byIssue = byIssue)
  }
}

/** What tells one message of an issuer from its others, whatever the version that reads it. */
function issueOf(report: Report, issuedAt: string | undefined): string {
  const { status = 'actual', revision, time } = report
  const when = issuedAt ? Date.parse(issuedAt) : `${revision?.serial} ${time && Date.parse(time)}`
  return `${status} ${when} ${isEnding(report)}`
}
