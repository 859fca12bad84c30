import type { VNode } from 'preact'
import { useMemo } from 'preact/hooks'
import { isInvalidated } from '../../../machines/report.ts'
import { fill } from '../../wording/words.ts'
import type { ShownGroup } from '../live/model.ts'
import { headlinesOf } from '../live/selection.ts'
import { isConfirmed, type Status } from '../live/status.ts'
import { GroupLink } from './group-link.tsx'
import { joined, ReportCard } from './report-card.tsx'
import { useLanguage } from './settings.ts'

interface Props {
  entry: ShownGroup
  status: Status
  now: number
  isPast: boolean
  isSelected: boolean
}

/** A group in the list. Of thousands, only those whose words would change are rendered again. */
export function GroupRow(props: Props): VNode {
  const { entry, now, isSelected } = props
  const language = useLanguage()
  const headlines = useMemo(() => headlinesOf(entry), [entry])
  const moment = entry.ongoing
    ? now
    : headlines.map((r) => language.ago(Date.parse(r.time ?? r.issuedAt), now)).join()
  return useMemo(() => {
    const rest = entry.reports.filter((report) => !headlines.includes(report))
    const holding = rest.filter((report) => !isInvalidated(report))
    const invalidated = rest.length - holding.length
    return (
      <GroupLink id={entry.id} class="group" aria-current={isSelected}>
        {headlines.map((report) => (
          <ReportCard
            key={report.id}
            {...{ report, now }}
            isConfirmed={props.isPast || isConfirmed(props.status, report)}
          />
        ))}
        {rest.length > 0 && (
          <p class="rest">
            {joined([
              holding.length > 0 && fill(language.texts.moreReports, { n: holding.length }),
              [...new Set(holding.map(({ authority }) => authority))].join(', '),
              invalidated > 0 && fill(language.words.invalidated, { n: invalidated }),
            ])}
          </p>
        )}
      </GroupLink>
    )
  }, [entry, isSelected, language, moment])
}
