import type { ComponentChildren, VNode } from 'preact'
import { severityOf } from '../../../machines/area.ts'
import { shownAreasOf } from '../../../machines/in-force.ts'
import type { HeldReport, Property } from '../../../machines/report.ts'
import { onsetAhead, plainLine, propertyText } from '../../wording/card.ts'
import { fill } from '../../wording/words.ts'
import { Icon } from './icon.tsx'
import { useLanguage } from './settings.ts'
import { STEPS, toneOf, type Step } from './tone.ts'

interface Props {
  report: HeldReport
  now: number
  /** Whether the page would have heard of its lifting. */
  isConfirmed: boolean
  /** With every property in a table, and not in one line that may be cut short. */
  isFull?: boolean
  children?: ComponentChildren
}

/** A figure and its unit, like `5.1 mb`. Other keys become a heading, beside the hazard's sign. */
const FIGURE = /^(-?\d[\d.]{0,3}[+-]?|\d\p{sc=Han}|[IVX]{1,4}\+?)(?: (.{1,10}))?$/u

/** A report, with the terminal's words in the terminal's order. Feed text is only ever text. */
export function ReportCard({ report, now, isConfirmed, isFull, children }: Props): VNode {
  const language = useLanguage()
  const { notReal, title, authority, revision, key, place, time, others, state } =
    language.card(report)
  const [, figure, unit] = (key && FIGURE.exec(plainLine(valueOf(key)))) ?? []
  const tone = toneOf(report)
  const isOngoing = report.state === 'ongoing'
  return (
    <article
      class="card"
      data-report={report.id}
      data-state={report.state}
      data-tone={tone}
      data-status={report.status}
      data-figure={Boolean(figure)}
      lang={report.locale === 'und' ? undefined : report.locale}
    >
      <p class="tile" title={key && plainLine(propertyText(key))}>
        {key && figure ? (
          <>
            <small>{plainLine(key.label)}</small> <b>{figure}</b> {unit && <small>{unit}</small>}
          </>
        ) : (
          <Icon name={report.hazard} />
        )}
      </p>
      <div class="body">
        <p class="heading">
          {notReal && <b class="not-real">{notReal}</b>}
          <span class="title">
            <b>{plainLine(title)}</b>
            <span class="dot"> · </span>
            {plainLine(authority)}
            {revision && ' · '}
            <span class="revision">{revision}</span>
          </span>
          {tone !== 'over' && severityOf(report) !== undefined && <SeverityBars step={tone} />}
          <span class="ago">{language.ago(Date.parse(report.time ?? report.issuedAt), now)}</span>
        </p>
        {key && !figure && (
          <p class="key">
            <small>{plainLine(key.label)}</small> {plainLine(valueOf(key))}
          </p>
        )}
        {place && <p class="place">{plainLine(place)}</p>}
        <p class="facts">{joined([time, ...(isFull ? [] : others.map(propertyText))])}</p>
        {state && (
          <p class="state">
            {isOngoing &&
              report.invalidatedAt &&
              !report.endAssumed &&
              !onsetAhead(shownAreasOf(report), now) &&
              Date.parse(report.invalidatedAt) >= now && (
                <Remaining until={report.invalidatedAt} now={now} />
              )}
            <span>{state}</span>
          </p>
        )}
        {isOngoing && !isConfirmed && (
          <p class="unconfirmed">
            <Icon name="alert" />
            {language.texts.unconfirmed}
          </p>
        )}
      </div>
      {isFull && others.length > 0 && (
        <dl class="properties">
          {others.map((property, index) => (
            <div key={index}>
              <dt>{plainLine(property.label)}</dt>
              <dd>{plainLine(valueOf(property))}</dd>
            </div>
          ))}
        </dl>
      )}
      {children}
    </article>
  )
}

/** A step of severity as a number of bars, for those who cannot tell it by its colour. */
export function SeverityBars({ step }: { step: Step }): VNode {
  const { texts } = useLanguage()
  const bars = STEPS.map((_, index) => `M${1 + 3 * index} 12v${-4 - 2 * index}`)
  const label = `${texts.severity}: ${texts[step]}`
  return (
    <svg class="bars" viewBox="0 0 14 12" role="img" aria-label={label} data-tone={step}>
      <path d={bars.join('')} opacity="0.22" />
      <path d={bars.slice(0, STEPS.indexOf(step) + 1).join('')} />
    </svg>
  )
}

export function joined(parts: (string | false | undefined)[]): string {
  return plainLine(parts.filter(Boolean).join(' · '))
}

function Remaining({ until, now }: { until: string; now: number }): VNode {
  const language = useLanguage()
  const span = language.span(Math.max(0, Date.parse(until) - now))
  return <b class="remaining">{fill(language.texts.left, { span })}</b>
}

function valueOf(property: Property): string {
  return propertyText({ ...property, label: '' })
}
