import type { ComponentChildren, VNode } from 'preact'
import { useState } from 'preact/hooks'
import type { Link } from '../../../machines/group.ts'
import type { HeldReport } from '../../../machines/report.ts'
import type { GroupDetail } from '../../query/views.ts'
import { plainLine, propertyText } from '../../wording/card.ts'
import { fill } from '../../wording/words.ts'
import { isConfirmed, type Status } from '../live/status.ts'
import type { Language } from '../texts/language.ts'
import { AreaList } from './area-list.tsx'
import { joined, ReportCard } from './report-card.tsx'
import { useLanguage } from './settings.ts'

interface Props {
  report: HeldReport
  /** All of its group. */
  reports: HeldReport[]
  detail: GroupDetail | undefined
  status: Status
  now: number
  isPast: boolean
}

/** A tsunami warning can be tied to its group by a key for each of sixty coasts. */
const MAX_LINKS = 3

export function FullReport({ report, reports, detail, status, now, isPast }: Props): VNode {
  const language = useLanguage()
  const { texts } = language
  const { instruction, description, url, issuedAt, timeZone, source } = report
  const links = detail?.reasons[report.id]?.links ?? []
  const event = detail?.events[report.id]
  return (
    <ReportCard
      report={report}
      now={now}
      isConfirmed={isPast || isConfirmed(status, report)}
      isFull
    >
      {instruction && <p class="description instruction">{instruction}</p>}
      <AreaList report={report} />
      {description && <p class="description">{description}</p>}
      <footer>
        <p>
          {joined([fill(texts.issued, { time: language.time(issuedAt, timeZone) }), source])}
          {url && /^https?:\/\//i.test(url) && (
            <>
              {' · '}
              <a href={url} target="_blank" rel="noreferrer">
                {texts.issuerPage}
              </a>
            </>
          )}
        </p>
        {links.slice(0, MAX_LINKS).map((link, index) => (
          <p key={index}>{plainLine(linkText(language, link, reports))}</p>
        ))}
        {event !== undefined && (
          <Folded summary={texts.original}>
            {() => <pre tabIndex={0}>{JSON.stringify(event, null, 2)}</pre>}
          </Folded>
        )}
      </footer>
    </ReportCard>
  )
}

/** One line, which opens to show what covered the report, and the report itself. */
export function InvalidatedReport(props: Props): VNode {
  const { report } = props
  return (
    <Folded class="invalidated" summary={<Line report={report} />}>
      {() => (
        <>
          <Why {...props} />
          <FullReport {...props} />
        </>
      )}
    </Folded>
  )
}

function Why({ report, reports, detail }: Props): VNode {
  const language = useLanguage()
  const { texts } = language
  if (report.state === 'expired' && report.dismissed) return <p class="why">{texts.dismissed}</p>
  if (report.state === 'expired' && report.invalidatedAt) {
    const time = language.time(report.invalidatedAt, report.timeZone)
    return <p class="why">{fill(texts.ranOut, { time })}</p>
  }
  const ids = detail?.reasons[report.id]?.coveredBy ?? []
  const coverers = reports.filter(({ id }) => ids.includes(id))
  if (coverers.length === 0) return <p class="why">{texts.noReasons}</p>
  return (
    <div class="why">
      {texts.coveredBy}
      {coverers.map((coverer) => (
        <Line key={coverer.id} report={coverer} />
      ))}
    </div>
  )
}

function Line({ report }: { report: HeldReport }): VNode {
  const language = useLanguage()
  const { notReal, title, revision, key, authority, state } = language.card(report)
  const issued = language.time(report.issuedAt, report.timeZone)
  return (
    <span class="line">
      <span>
        {notReal && <b class="not-real">{notReal}</b>}
        {joined([title, revision, key && propertyText(key), report.predicate])}
      </span>
      <small>
        {joined([report.state === 'ongoing' ? language.words.ongoing : state, authority, issued])}
      </small>
    </span>
  )
}

/** Renders its content only while it is open. */
function Folded(props: {
  class?: string
  summary: ComponentChildren
  children: () => VNode
}): VNode {
  const [isOpen, setOpen] = useState(false)
  return (
    <details class={props.class} onToggle={(event) => setOpen(event.currentTarget.open)}>
      <summary>{props.summary}</summary>
      {isOpen && props.children()}
    </details>
  )
}

function linkText(language: Language, link: Link, reports: HeldReport[]): string {
  const { texts } = language
  if (link.by !== 'hypocenter') return fill(texts.byKey, { key: `${link.type} ${link.id}` })
  return fill(texts.byHypocenter, {
    km: language.amount(link.apartKm),
    s: language.amount(Math.round(link.apartMs / 100) / 10),
    authority: reports.find(({ id }) => id === link.reportId)?.authority ?? link.reportId,
  })
}
