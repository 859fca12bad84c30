/** An event on its way into the stream, and out of it again. */
import { reportSchema } from '../../../extensions/sdk/report-schema.ts'
import { validate } from '../../../extensions/sdk/validate.ts'
import { reportToSend } from '../../reports/upgrade/stranded.ts'
import type { ReportMaker } from '../member.ts'
import type { Arrival } from '../../../actors/batch.ts'
import type { Received } from '../nats/format.ts'

export function toReceived({ event, drafts, history }: Arrival): Received {
  return {
    event,
    receivedAt: drafts[0]?.receivedAt ?? 0,
    history,
    reports: drafts.map((each) => ({ fingerprint: each.fingerprint, report: reportToSend(each) })),
  }
}

/**
 * A node makes the reports itself, in its own locale and version, and gives them the sender's ids.
 * If it lacks the source, or cannot read the event, it takes the sender's reports.
 */
export function toArrival(maker: ReportMaker, source: string, received: Received): Arrival {
  const { event, receivedAt, history, reports } = received
  const sent = reports.map(({ fingerprint, report }) => ({
    report: validate(reportSchema, report),
    source,
    fingerprint,
    receivedAt,
  }))
  return { event, drafts: maker.reconcile(event, sent), history, more: false }
}

/** Whether an arrival comes to the same however late it is. The rest are ordered by arrival. */
export function isDated({ drafts }: Arrival): boolean {
  return drafts.every(({ report }) => report.issuedAt !== undefined)
}
