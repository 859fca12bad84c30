import type { ReceivedReport } from '../../../machines/ledger/nodes.ts'
import type { NodeParts } from '../member.ts'
import type { StreamSnapshot } from './snapshot.ts'

/**
 * Makes a settled ledger the same as a snapshot's. Groups that the snapshot lacks go, since a
 * warning among them may have been lifted and forgotten while this node was away.
 */
export function adopt(
  parts: Pick<NodeParts, 'ledger' | 'intake' | 'reports'>,
  { reports, horizons }: StreamSnapshot,
): void {
  const { ledger, intake } = parts
  const groupOf = ({ report }: ReceivedReport): string => ledger.placeOf(report.id)?.groupId ?? ''
  const held = ledger.all()

  // The usual case: what is held is how the snapshot begins, but for whole groups since forgotten.
  const kept: ReceivedReport[] = []
  const surplus = new Set<string>()
  for (const received of held) {
    const next = reports[kept.length]
    const isNext = next?.report.id === received.report.id && next.receivedAt === received.receivedAt
    // A report that was dismissed meanwhile is taken anew, like one that is missing.
    if (isNext && next.report.dismissed === received.report.dismissed) kept.push(received)
    else surplus.add(groupOf(received))
  }
  const startsOver = kept.some((received) => surplus.has(groupOf(received)))
  const missing = reports.slice(startsOver ? 0 : kept.length)
  intake.replace({
    dropGroups: startsOver ? ledger.groupIds() : [...surplus],
    horizons,
    reports: missing.map((copy) => ({ ...copy, report: parts.reports.reword(copy) })),
  })
  parts.reports.upgrade()
}
