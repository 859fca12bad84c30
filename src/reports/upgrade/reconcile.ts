import type { Draft } from '../../../machines/ledger/repeats.ts'
import { keysAfter } from '../../../machines/ledger/rewriting.ts'
import { keysOfPart, successorsOf } from './succession.ts'

/**
 * Gives this node's drafts of an event the ids of another node's, and its keys as former ones. The
 * sender's reports that this node does not make follow, marked as outdated.
 */
export function reconcile(sent: readonly Draft[], own: readonly Draft[]): Draft[] {
  const olds = sent.map(({ report, fingerprint }, index) => ({ report, fingerprint, index }))
  const successors = successorsOf(olds, own)
  const hasChanges = successors.some(
    ({ draft, replaces }) => replaces && draft.fingerprint !== replaces.fingerprint,
  )
  const drafts = successors.map(({ draft, replaces, partOf }): Draft => {
    const { fingerprint, report } = draft
    if (replaces && replaces.fingerprint !== fingerprint) {
      const lineage = { ...keysAfter(replaces.report, report), fingerprint }
      return { ...draft, fingerprint: replaces.fingerprint, lineage }
    }
    return partOf && hasChanges ? { ...draft, lineage: keysOfPart(report, partOf.report) } : draft
  })
  const replaced = new Set(successors.map(({ replaces }) => replaces?.index))
  const rest = sent.filter((_, index) => !replaced.has(index))
  return drafts.concat(rest.map((draft) => ({ ...draft, lineage: { outdated: true } })))
}
