/** Makes a source's held reports again from their events, as its present generator would. */
import { isDeepStrictEqual } from 'node:util'
import type { Arrival, Provenance } from '../../../actors/batch.ts'
import type { LedgerReader } from '../../../machines/ledger/ledger.ts'
import type { ReceivedReport } from '../../../machines/ledger/nodes.ts'
import type { Draft } from '../../../machines/ledger/repeats.ts'
import {
  contentOf,
  fingerprintIn,
  outdated,
  rewritten,
  union,
} from '../../../machines/ledger/rewriting.ts'
import type { Report } from '../../../machines/report.ts'
import { haveAlikeKeys } from './likeness.ts'
import { keysOfPart, successorsOf, type Predecessor, type Successor } from './succession.ts'

export type Held = ReceivedReport<Provenance>

/** The held reports that one event gave. */
export interface HeldEvent {
  /** Absent if it was not kept. */
  event: unknown
  reports: Held[]
}

export interface Regenerated extends HeldEvent {
  successors: Successor<Predecessor & { held: Held }>[]
}

/** An event's reports arrive together, in the order in which they were made. */
export function eventsOf(reports: readonly Held[], eventOf: (held: Held) => unknown): HeldEvent[] {
  const events: HeldEvent[] = []
  for (const held of reports) {
    const event = eventOf(held) ?? undefined
    const last = events.at(-1)
    const follows = last && held.attachment.index > (last.reports.at(-1) as Held).attachment.index
    if (follows && isDeepStrictEqual(event, last.event)) last.reports.push(held)
    else events.push({ event, reports: [held] })
  }
  return events
}

export function regenerate(
  { event, reports }: HeldEvent,
  generate: (event: unknown, receivedAt: number) => Draft[],
): Regenerated {
  const olds = reports.map((held) => ({
    held,
    report: contentOf(held),
    fingerprint: fingerprintIn(held.report),
    index: held.attachment.index,
  }))
  try {
    const drafts = event === undefined ? [] : generate(event, reports[0]?.receivedAt ?? 0)
    return { event, reports, successors: successorsOf(olds, drafts) }
  } catch {
    // The reports were true when they were made, so they stay as they are.
    return { event, reports, successors: [] }
  }
}

/** Whether the generator makes other reports of the event, and not merely in another language. */
export function hasChanged({ event, reports, successors }: Regenerated): boolean {
  const unchanged = successors.filter(
    ({ draft, replaces }) => draft.fingerprint === replaces?.fingerprint,
  )
  const expected = reports.filter(({ report }) => !report.lineage?.outdated)
  return event !== undefined && unchanged.length < expected.length
}

/** The held reports of an event that must be rewritten. */
export function rewritesOf({ event, reports, successors }: Regenerated): Held[] {
  const rewrites = new Map<Held, Held>()
  const unmatched = new Set(reports)
  successors.forEach(({ draft, replaces }, index) => {
    if (!replaces) return
    const { held, fingerprint, report } = replaces
    unmatched.delete(held)
    if (draft.fingerprint === fingerprint && textOf(draft.report) === textOf(report)) return
    const attachment = { ...held.attachment, index }
    rewrites.set(held, rewritten({ ...held, attachment }, draft.report, draft.fingerprint))
  })
  for (const held of unmatched) {
    if (event === undefined || held.report.lineage?.outdated) continue
    // Where several reports have become one, that one takes their keys, and so covers the rest.
    const whole = [...rewrites.values()].find(
      ({ report }) => report.hazard === held.report.hazard && haveAlikeKeys(report, held.report),
    )
    const lineage = whole?.report.lineage
    if (lineage) lineage.unitKeys = union(lineage.unitKeys, held.report.unitKeys)
    rewrites.set(held, outdated(held))
  }
  return [...rewrites.values()]
}

/** The reports that the generator now makes of the events besides those that are held. */
export function additionsOf(
  events: readonly Regenerated[],
  ledger: LedgerReader<Provenance>,
): Arrival[] {
  const known = new Set(
    events.flatMap(({ successors }) =>
      successors.flatMap(({ draft, replaces }) => (replaces ? draft.fingerprint : [])),
    ),
  )
  return events.flatMap(({ event, successors }) => {
    const drafts = successors.map(({ draft, partOf }) => {
      if (known.has(draft.fingerprint) || ledger.idOf(draft.fingerprint)) return undefined
      // An old report may have been held and forgotten, unless it is a part of one that is held still.
      const isPart = partOf && haveAlikeKeys(partOf.report, draft.report)
      const { issuedAt = new Date(draft.receivedAt).toISOString() } = draft.report
      if (!isPart && ledger.isBehindHorizon({ ...draft, report: { ...draft.report, issuedAt } }))
        return undefined
      known.add(draft.fingerprint)
      const keys = partOf && keysOfPart(draft.report, partOf.report)
      return { ...draft, lineage: { ...keys, fingerprint: draft.fingerprint, upgrades: 1 } }
    })
    return drafts.flatMap((draft, firstIndex) =>
      draft ? { event, drafts: [draft], firstIndex, history: true, more: false } : [],
    )
  })
}

/** Leaves out the issue time, which a held report has even where the feed gave none. */
function textOf(report: Report): string {
  return JSON.stringify({ ...report, issuedAt: undefined })
}
