import type { VNode } from 'preact'
import { useEffect, useState } from 'preact/hooks'
import type { Report } from '../../../machines/report.ts'
import { plainLine, propertyText } from '../../wording/card.ts'
import { fill } from '../../wording/words.ts'
import { quakeOf } from '../live/selection.ts'
import { isConfirmed, type Status } from '../live/status.ts'
import { GroupLink } from '../view/group-link.tsx'
import { Icon } from '../view/icon.tsx'
import { joined, SeverityBars } from '../view/report-card.tsx'
import { useLanguage } from '../view/settings.ts'
import { areaStepOf, shadeOf, shortClassOf } from '../view/tone.ts'
import type { Quake, Situation } from './situation.ts'

const COUNTDOWN_TICK_MS = 200

export function WarningRow(props: {
  warning: Situation['warnings'][number]
  /** Only the first is given in full, so that several fit on the screen. */
  isFirst: boolean
  status: Status
  now: number
}): VNode {
  const { warning, isFirst, status, now } = props
  const { title, area, severity, instruction, properties = [], onset, until, report } = warning
  const language = useLanguage()
  const { texts, words } = language
  const time = (iso: string): string => language.time(iso, report?.timeZone, 'short')
  const isUpcoming = onset !== undefined && Date.parse(onset) > now
  const step = areaStepOf({ severity, state: 'ongoing' })
  const isLoud = isFirst && step !== 'mild' && !isUpcoming && warning.level !== 'watch'
  return (
    <GroupLink
      id={warning.groupId}
      class={isLoud ? 'here warned loud' : 'here warned'}
      data-tone={step}
    >
      <Icon name={warning.hazard} />
      <span>
        <strong>
          <NotReal status={warning.status} />
          {plainLine(title)} {severity !== undefined && <SeverityBars step={step} />}
        </strong>
        <b>{joined([area, warning.perhaps && texts.perhaps])}</b>
        <span>
          {joined([
            ...properties.map(propertyText),
            isUpcoming && fill(texts.from, { time: time(onset) }),
            until && fill(words.until, { time: time(until) }),
          ])}
        </span>
        {instruction && isFirst && <span class="instruction">{plainLine(instruction)}</span>}
        {report && !isConfirmed(status, report) && <b>{texts.unconfirmed}</b>}
      </span>
    </GroupLink>
  )
}

export function QuakeRow(props: { quake: Quake; now: number; clock: () => number }): VNode {
  const { quake, now, clock } = props
  const { basis, text, area, distanceKm, time, sAt, entry, isImminent } = quake
  const language = useLanguage()
  const { texts } = language
  const origin = entry && quakeOf(entry)
  const magnitude = origin?.hypocenter?.magnitude ?? entry?.summary.magnitude
  const source = entry?.reports.find(({ id }) => id === quake.reportId)
  const finding = fill(texts[basis], { value: text })
  return (
    <GroupLink id={quake.groupId} class={isImminent ? 'here imminent' : 'here'}>
      <b class="shade" data-shade={shadeOf(quake)} data-basis={basis} aria-hidden="true">
        {shortClassOf(quake)}
      </b>
      <span>
        <strong>
          <NotReal status={quake.status} />
          {plainLine(isImminent && source ? source.title : finding)}
        </strong>
        <b>{joined([isImminent && source && finding, basis !== 'estimated' && area])}</b>
        <span>
          {joined([
            magnitude !== undefined && `M${magnitude.toFixed(1)}`,
            origin?.location,
            distanceKm !== undefined &&
              fill(texts.away, { km: language.amount(Math.round(distanceKm)) }),
            !isImminent && language.ago(Date.parse(time), now),
          ])}
        </span>
      </span>
      {isImminent && sAt && <Countdown arrivalMs={Date.parse(sAt)} clock={clock} />}
    </GroupLink>
  )
}

/** It rounds down, so that it never promises time that is not there. */
function Countdown({ arrivalMs, clock }: { arrivalMs: number; clock: () => number }): VNode {
  const { texts } = useLanguage()
  const read = (): number => Math.max(0, Math.floor((arrivalMs - clock()) / 1000))
  const [, setSeconds] = useState(read)
  useEffect(() => {
    const timer = setInterval(() => setSeconds(read()), COUNTDOWN_TICK_MS)
    return () => clearInterval(timer)
  }, [arrivalMs])
  const seconds = read()
  return (
    <span class="countdown" role="timer">
      <small>{seconds > 0 ? texts.shakingIn : texts.shakingExpected}</small>
      <b>{seconds > 0 ? fill(texts.seconds, { n: seconds }) : texts.now}</b>
    </span>
  )
}

function NotReal({ status }: { status: NonNullable<Report['status']> }): VNode | null {
  const { words } = useLanguage()
  return status === 'actual' ? null : <b class="not-real">{words[status]}</b>
}
