import type { VNode } from 'preact'
import { useMemo } from 'preact/hooks'
import { IconButton } from '../view/icon.tsx'
import { useLanguage } from '../view/settings.ts'
import type { Past, Period } from './use-history.ts'

interface Props {
  period: Period
  past: Past
  now: number
  onChange: (period: Period) => void
}

const HOUR_MS = 3_600_000
export const DAY_MS = 24 * HOUR_MS
const SPANS_MS = [HOUR_MS, DAY_MS, 7 * DAY_MS, 30 * DAY_MS]
/** The slider has this many steps, and the chart above it a tenth as many bars. */
const STEPS = 1_200
const BARS = STEPS / 10

/** Moves through the past: by dragging, report by report, or to another day. */
export function TimeSlider({ period, past, now, onChange }: Props): VNode {
  const language = useLanguage()
  const { texts } = language
  const { endMs, spanMs, atMs } = period
  const { issueTimes } = past
  const startMs = endMs - spanMs
  const moveTo = (time: number | undefined): void => onChange({ ...period, atMs: time ?? atMs })
  const zoomTo = (span: number): void =>
    onChange({ atMs, spanMs: span, endMs: Math.min(now, atMs + span / 2) })
  const goToDay = (day: string): void => {
    const end = Math.min(now, Date.parse(`${day}T23:59:59${language.zone === 'own' ? '' : 'Z'}`))
    if (end > 0) onChange({ spanMs: Math.max(spanMs, DAY_MS), endMs: end, atMs: end })
  }
  const dayOf = (time: number): string => {
    const offset = language.zone === 'own' ? new Date(time).getTimezoneOffset() * 60_000 : 0
    return new Date(time - offset).toISOString().slice(0, 10)
  }
  const bars = useMemo(() => barsOf(issueTimes, startMs, spanMs), [issueTimes])

  return (
    <div class="history" role="group" aria-label={texts.history}>
      <label class="slider">
        <svg viewBox={`0 0 ${BARS} 1`} preserveAspectRatio="none" aria-hidden="true">
          <path d={bars} />
        </svg>
        <input
          type="range"
          max={STEPS}
          value={Math.round(((atMs - startMs) / spanMs) * STEPS)}
          aria-label={texts.shownTime}
          aria-valuetext={language.time(new Date(atMs).toISOString())}
          onInput={(event) =>
            moveTo(startMs + (event.currentTarget.valueAsNumber / STEPS) * spanMs)
          }
        />
      </label>
      <IconButton
        icon="previous"
        label={texts.previousReport}
        onClick={() => moveTo(issueTimes.findLast((time) => time < atMs))}
      />
      <IconButton
        icon="next"
        label={texts.nextReport}
        onClick={() => moveTo(issueTimes.find((time) => time > atMs))}
      />
      <select
        aria-label={texts.hours}
        value={spanMs}
        onChange={(event) => zoomTo(Number(event.currentTarget.value))}
      >
        {SPANS_MS.map((span) => (
          <option key={span} value={span}>
            {language.span(span)}
          </option>
        ))}
      </select>
      <input
        type="date"
        aria-label={texts.lastDay}
        // The page renders every second, which must not undo a date that is half typed.
        defaultValue={dayOf(endMs)}
        max={dayOf(now)}
        onChange={(event) => goToDay(event.currentTarget.value)}
      />
    </div>
  )
}

/** A path with a bar for the number of reports in each slice of the period. */
function barsOf(times: number[], startMs: number, spanMs: number): string {
  const counts = Array.from({ length: BARS }, () => 0)
  for (const time of times) {
    const bar = Math.min(BARS - 1, Math.floor(((time - startMs) / spanMs) * BARS))
    counts[bar] = (counts[bar] ?? 0) + 1
  }
  const most = Math.max(1, ...counts)
  return counts.map((count, bar) => `M${bar} 1h.75v${-Math.sqrt(count / most)}h-.75z`).join('')
}
