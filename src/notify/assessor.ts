import type { Environment } from '../../actors/source-actor.ts'
import type { UnitOutline } from '../../machines/group.ts'
import type { LedgerReader } from '../../machines/ledger/ledger.ts'
import { isLocal, selects, type Interest } from '../../machines/notice/interest.ts'
import type { Assessment, Outcome } from '../../machines/notice/news.ts'
import { assessOccurrence } from '../../machines/notice/occurrence.ts'
import { recordOn, toldAreasOf, type ToldArea } from '../../machines/notice/record.ts'
import type { Situation, UnitCoverage } from '../../machines/notice/situation.ts'
import { adoptUpgrades, noteVersions } from '../../machines/notice/upgrades.ts'
import { assessWarnings } from '../../machines/notice/warnings.ts'
import type { HeldReport } from '../../machines/report.ts'
import type { GroupNotification } from '../outputs/notification.ts'
import { timeOf } from '../reports/filter.ts'
import type { RecordSpace } from '../store/records.ts'
import type { Provenance } from '../store/store.ts'
import type { Composer } from './compose.ts'
import { Format1Records } from './format-1.ts'
import { NoticeActors } from './notice-actors.ts'
import { idsOf, NoticeRecords } from './notice-records.ts'
import { wants, type Rule } from './rule.ts'
import { WarningIndex } from './warning-index.ts'

/** A rule at work. */
export interface Subscriber {
  rule: Rule
  interest: Interest
  /** It has yet to look at what is held, all of which is history to it. */
  isNew: boolean
}

export interface AssessorOptions {
  environment: Environment
  ledger: LedgerReader<Provenance>
  records: RecordSpace
  composer: Composer
  /** Also keep the records that a node of format 1 reads. */
  inCluster: boolean
  notify: (rule: Rule, notification: GroupNotification) => void
}

export const DEFAULT_RECENT_MS = 6 * 3_600_000

/** Takes a rule's notices on a group through their chart, and keeps the record of what was told. */
export class Assessor {
  readonly warnings = new WarningIndex()
  /** By matter, the groups whose ending is not told while another group keeps it in force. */
  readonly waiting = new Map<string, Set<string>>()
  readonly #options: AssessorOptions
  readonly #notices: NoticeRecords
  readonly #format1: Format1Records
  readonly #actors: NoticeActors | undefined

  constructor(options: AssessorOptions) {
    const { records, environment, ledger } = options
    this.#options = options
    this.#notices = new NoticeRecords(records)
    this.#format1 = new Format1Records(records)
    this.#actors = environment.inspect && new NoticeActors(environment.inspect)
    const gone = this.recordedUnits().filter((unit) => !ledger.founderOf(unit))
    this.forget(gone.map((id) => ({ id, aliases: [] })))
  }

  /** The units that any rule has told something of. */
  recordedUnits(): string[] {
    return [...this.#notices.units(), ...this.#format1.units()]
  }

  /** The ids of the rules that have told something of a group. */
  followersOf({ group }: Situation): string[] {
    return [...this.#notices.followersOf(group), ...this.#format1.followersOf(idsOf(group.units))]
  }

  assess(subscriber: Subscriber, situation: Situation): void {
    const { rule, interest } = subscriber
    const now = this.#options.environment.clock.now()
    const assessment: Assessment = {
      interest,
      situation,
      records: this.#notices.read(rule.id, situation.group),
      now,
      ageOf: (report) => this.#ageOf(report, subscriber, now),
      toldAsReissue: (coverage) =>
        this.warnings
          .sameIssue(coverage, situation)
          .flatMap((other) => this.#toldIn(other, rule, coverage.matter)),
      inForceElsewhere: (matter, areas) =>
        this.#inForceElsewhere(subscriber, situation, matter, areas),
    }
    this.#format1.takeOver(rule.id, assessment)
    adoptUpgrades(assessment)
    // The outbox is written first. Should the record be lost, the same news gets the same id again.
    for (const outcome of assessWarnings(assessment)) this.#act(rule, assessment, outcome)
    for (const outcome of assessOccurrence(assessment)) this.#act(rule, assessment, outcome)
    noteVersions(assessment)
    this.#notices.write(rule.id, situation.group, assessment.records)
    if (this.#options.inCluster) this.#format1.mirror(rule.id, assessment.records)
  }

  forget(units: readonly UnitOutline[]): void {
    this.#notices.forget(units)
    this.#format1.forget(idsOf(units))
  }

  stop(): void {
    this.#actors?.stop()
  }

  #act(rule: Rule, assessment: Assessment, { matter, step, news }: Outcome): void {
    const { composer, ledger, notify } = this.#options
    const { records, situation } = assessment
    this.#actors?.show(`notice ${rule.id} ${situation.group.id} ${matter ?? 'occurrence'}`, step)
    if (!news) return
    const isFirst = [...records.values()].every(({ sent }) => sent === 0)
    const kind = news.kind !== 'danger' ? news.kind : isFirst ? 'new' : 'escalated'
    const serial = recordOn(records, news.unit).sent++
    if (!wants(rule, kind)) return
    const isUndated = ledger.get(news.report.id)?.undated ?? false
    const occasion = { kind, serial, isUndated, isFollowUp: step.from === 'warned' } as const
    notify(rule, composer.groupNews(rule, news, assessment, occasion))
  }

  #ageOf(
    report: HeldReport,
    { rule, isNew }: Subscriber,
    now: number,
  ): 'old' | 'history' | 'fresh' {
    if (now - timeOf(report) > (rule.recentMs ?? DEFAULT_RECENT_MS)) return 'old'
    return isNew || this.#options.ledger.get(report.id)?.attachment.history ? 'history' : 'fresh'
  }

  #inForceElsewhere(
    { rule, interest }: Subscriber,
    situation: Situation,
    matter: string,
    ended: readonly ToldArea[],
  ): ReturnType<Assessment['inForceElsewhere']> {
    // For a rule on everywhere, a warning in another county is no reason to hold a lifting back.
    const { when } = interest
    const hasPlace = isLocal(when) || when.near !== undefined || when.inside !== undefined
    const ids = new Set(ended.map(({ id }) => id).filter(Boolean))
    const warningsIn = (other: Situation): UnitCoverage[] =>
      other.warnings.filter(
        (each) =>
          each.matter === matter &&
          (hasPlace || ids.has(each.areaId)) &&
          selects(interest, each, other),
      )
    const others = this.warnings
      .inForce(matter, situation)
      .filter((other) => other.group.summary.status === situation.group.summary.status)
      .filter((other) => warningsIn(other).length > 0)
    if (others.length === 0) return 'no'
    const isTold = (other: Situation): boolean =>
      this.#toldIn(other, rule, matter).some((area) => !area.ended)
    if (others.some(isTold)) return { told: others.flatMap(warningsIn) }
    this.waiting.set(matter, (this.waiting.get(matter) ?? new Set()).add(situation.group.id))
    return 'untold'
  }

  #toldIn({ group }: Situation, rule: Rule, matter: string): ToldArea[] {
    return toldAreasOf(this.#notices.read(rule.id, group), matter).map(([, area]) => area)
  }
}
