import type { VNode } from 'preact'
import { useEffect, useRef } from 'preact/hooks'
import type { Setup } from '../../server/dashboard-routes.ts'
import { fill } from '../../wording/words.ts'
import { isListening, listeningSince, type Status } from '../live/status.ts'
import { useLanguage } from '../view/settings.ts'
import { Verdict } from '../view/verdict.tsx'
import { QuakeRow, WarningRow } from './place-rows.tsx'
import type { Quake, Situation } from './situation.ts'
import type { Choice, Place } from './use-place.ts'

interface Props {
  place: Place | undefined
  places: Setup['places']
  situation: Situation | undefined
  /** The server could not be asked about the place. */
  hasFailed: boolean
  status: Status
  now: number
  clock: () => number
  /** The rest of the page is showing the past. */
  isPast: boolean
  isPicking: boolean
  onChoose: (choice: Choice) => void
  onPicking: (isPicking: boolean) => void
  /** The switch for sound. */
  children: VNode
}

/** After a quake, "all quiet" would ring false for this long. */
const SHAKEN_MS = 3_600_000

/** What holds at the viewer's place now, whatever the list and the map are showing. */
export function PlaceCard(props: Props): VNode {
  const { place, situation, status, now, clock, isPicking, onPicking } = props
  const { texts } = useLanguage()
  const { warnings = [], quakes = [], unresolved = [], unplaced = 0 } = situation ?? {}
  const imminent = quakes.filter(({ isImminent }) => isImminent)
  const quakeRow = (quake: Quake): VNode => (
    <QuakeRow key={quake.groupId} {...{ quake, now, clock }} />
  )

  // On a phone the viewer may have scrolled far down the list when a new warning comes.
  const section = useRef<HTMLElement>(null)
  const [foremost] = [...imminent, ...warnings]
  useEffect(() => {
    if (foremost) section.current?.scrollIntoView({ block: 'nearest' })
  }, [foremost?.groupId, warnings[0]?.severity])

  return (
    <section ref={section} class="my-place" aria-label={texts.myPlace}>
      <header>
        <h2>{props.isPast ? texts.myPlaceNow : texts.myPlace}</h2>
        <PlaceMenu {...props} />
        {props.children}
      </header>
      {isPicking && (
        <p class="note" role="status">
          {texts.pickHint}{' '}
          <button type="button" class="text-button" onClick={() => onPicking(false)}>
            {texts.cancel}
          </button>
        </p>
      )}
      {!place && !isPicking && (
        <p class="note">
          {texts.noPlaceHint}{' '}
          <button type="button" class="text-button" onClick={() => onPicking(true)}>
            {texts.pickPoint}
          </button>
        </p>
      )}
      {place && (
        <div class="rows">
          {imminent.map(quakeRow)}
          {warnings.map((warning, index) => (
            <WarningRow key={index} {...{ warning, status, now }} isFirst={index === 0} />
          ))}
          <Outlook {...props} isWarned={warnings.length + imminent.length > 0} />
          {notable(quakes.filter(({ isImminent }) => !isImminent)).map(quakeRow)}
          {unresolved.length > 0 && (
            <p class="note doubt">{fill(texts.unresolved, { schemes: unresolved.join(', ') })}</p>
          )}
          {unplaced > 0 && (
            <p class="note doubt">{fill(texts.unplacedWarnings, { n: unplaced })}</p>
          )}
        </div>
      )}
    </section>
  )
}

/** Silence is good news only while everything is listening, and the place's areas are known. */
function Outlook(props: Props & { isWarned: boolean }): VNode | null {
  const { situation, hasFailed, status, now, isWarned } = props
  const language = useLanguage()
  const { texts } = language
  if (status.link === 'connecting' || (!situation && !hasFailed && status.link === 'live')) {
    return <p class="note">{texts.loading}</p>
  }
  if (!situation || hasFailed || !isListening(status)) {
    return isWarned ? (
      <p class="note doubt">{texts.unsureWhy}</p>
    ) : (
      <Verdict kind="unsure" title={texts.unsureHere} why={texts.unsureWhy} />
    )
  }
  if (isWarned) return null
  const why = fill(texts.listeningSince, {
    time: language.time(listeningSince(status) ?? '', 'UTC', 'short'),
  })
  if (situation.unresolved.length + situation.unplaced > 0) {
    return <Verdict kind="unsure" title={texts.noneKnownHere} why={why} />
  }
  const wasShaken = situation.quakes.some(({ time }) => now - Date.parse(time) < SHAKEN_MS)
  return <Verdict kind="calm" title={wasShaken ? texts.noWarningHere : texts.quietHere} why={why} />
}

function PlaceMenu({ place, places, onChoose, onPicking }: Props): VNode {
  const { texts } = useLanguage()
  const choose = (value: string): void => {
    onPicking(value === 'pick')
    if (value === 'none') onChoose(null)
    else if (value.startsWith('name:')) onChoose(value.slice('name:'.length))
  }
  const isPoint = place && place.name === undefined
  return (
    <select
      aria-label={texts.myPlace}
      value={isPoint ? 'point' : place ? `name:${place.name}` : 'none'}
      onChange={(event) => choose(event.currentTarget.value)}
    >
      <option value="none">{texts.noPlace}</option>
      {places.map(({ name }) => (
        <option key={name} value={`name:${name}`}>
          {name}
        </option>
      ))}
      {isPoint && <option value="point">{`${place.lat}, ${place.lon}`}</option>}
      <option value="pick">{texts.pickPoint}…</option>
    </select>
  )
}

/** The newest quake, and the strongest if that is another. */
function notable(quakes: Quake[]): Quake[] {
  const strongest = quakes.toSorted((a, b) => b.value - a.value)[0]
  return quakes.filter((quake, index) => index === 0 || quake === strongest)
}
