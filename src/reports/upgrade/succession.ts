/** Matches the reports that two versions of a generator have made of one event. */
import type { Draft } from '../../../machines/ledger/repeats.ts'
import type { Lineage, Report } from '../../../machines/report.ts'
import { haveAlikeKeys, haveSameKeys, isEnding, isLasting, likeness } from './likeness.ts'

/** A report of the other version. */
export interface Predecessor {
  report: Report
  fingerprint: string
  /** Which of the event's reports it was. */
  index: number
}

/** One of the present version's reports, and where it comes from. */
export interface Successor<Old extends Predecessor> {
  draft: Draft
  /** The report whose place it takes. */
  replaces: Old | undefined
  /** If it replaces none, the report that it is a part of. */
  partOf: Old | undefined
}

/** What JavaScript makes of a field that an event does not have. */
const MISSING_FIELD = /undefined|NaN|\[object Object\]|Invalid Date/g

/** Has a successor for each draft, in their order, or none if the generator has misread the event. */
export function successorsOf<Old extends Predecessor>(
  olds: readonly Old[],
  drafts: readonly Draft[],
): Successor<Old>[] {
  const paired = pair(olds, drafts)
  const successors = drafts.map((draft): Successor<Old> => {
    const replaces = paired.get(draft)
    return { draft, replaces, partOf: replaces ? undefined : wholeOf(draft.report, olds) }
  })
  const isMisread = ({ draft, replaces }: Successor<Old>): boolean =>
    !!replaces &&
    replaces.fingerprint !== draft.fingerprint &&
    isMisreading(replaces.report, draft.report)
  if (successors.some(isMisread)) return []

  // An upgrade neither ends a warning nor revives one. Such a report takes only the new keys.
  for (const successor of successors) {
    const { draft, replaces: old } = successor
    if (!old) continue
    const parts = successors.filter((each) => each === successor || each.partOf === old)
    const lasts = parts.some((part) => isLasting(part.draft.report))
    if (lasts ? !isEnding(old.report) : !isLasting(old.report)) continue
    const { unitKeys, groupKeys } = draft.report
    successor.draft = { ...draft, report: { ...old.report, unitKeys, groupKeys } }
  }
  return successors
}

/** The former keys that keep a part with its whole. Of another hazard, it joins only the group. */
export function keysOfPart(part: Report, whole: Report): Lineage {
  const { unitKeys, groupKeys = [] } = whole
  return part.hazard === whole.hazard
    ? { unitKeys, groupKeys }
    : { groupKeys: [...groupKeys, ...(unitKeys ?? [])] }
}

/** Pairs the unchanged reports first, and then the most alike. */
function pair<Old extends Predecessor>(
  olds: readonly Old[],
  drafts: readonly Draft[],
): Map<Draft, Old> {
  const paired = new Map<Draft, Old>()
  const left = new Set(olds)
  const take = (old: Old, draft: Draft | undefined): void => {
    if (draft && !paired.has(draft) && left.delete(old)) paired.set(draft, old)
  }
  const byFingerprint = new Map(drafts.map((draft) => [draft.fingerprint, draft]))
  for (const old of olds) take(old, byFingerprint.get(old.fingerprint))
  for (const old of left) {
    const draft = drafts[old.index]
    const isOnly = olds.length === drafts.length && old.report.unitKeys?.length
    if (draft && isOnly && haveSameKeys(old.report, draft.report)) take(old, draft)
  }

  const options = [...left].flatMap((old) =>
    drafts.flatMap((draft, index) => {
      if (paired.has(draft)) return []
      const isAtItsPlace = index === old.index && olds.length === drafts.length
      const isPossible =
        old.report.hazard === draft.report.hazard
          ? isAtItsPlace || olds.length === 1 || haveAlikeKeys(old.report, draft.report)
          : isAtItsPlace
      const score = likeness(old.report, draft.report) + (index === old.index ? 0.5 : 0)
      return isPossible ? [{ old, draft, score }] : []
    }),
  )
  for (const { old, draft } of options.sort((a, b) => b.score - a.score)) take(old, draft)
  return paired
}

function wholeOf<Old extends Predecessor>(part: Report, olds: readonly Old[]): Old | undefined {
  if (olds.length === 1) return olds[0]
  const alike = olds.filter(({ report }) => haveAlikeKeys(report, part))
  return alike.sort((a, b) => likeness(b.report, part) - likeness(a.report, part))[0]
}

/** A generator that expects another decoder's events need not throw: it may just find nothing there. */
function isMisreading(old: Report, made: Report): boolean {
  const gapsIn = (report: Report): number =>
    JSON.stringify(report).match(MISSING_FIELD)?.length ?? 0
  return (
    gapsIn(made) > gapsIn(old) ||
    (old.issuedAt !== undefined && made.issuedAt === undefined) ||
    (Boolean(old.unitKeys?.length) && !made.unitKeys?.length)
  )
}
