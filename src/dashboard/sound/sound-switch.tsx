import type { VNode } from 'preact'
import { useLayoutEffect, useRef, useState } from 'preact/hooks'
import type { ShownGroup } from '../live/model.ts'
import { Icon } from '../view/icon.tsx'
import { useLanguage, useStored } from '../view/settings.ts'
import { announcementsOf, type Audience } from './announcements.ts'
import { Announcer, type Announcement, type Voice } from './announcer.ts'
import { localVoiceFor, loudspeaker, screenReader } from './voice.ts'

const MODES = ['soundOff', 'soundHere', 'soundAll'] as const

interface Props {
  /** The live groups. Nothing until they have been loaded. */
  entries: ShownGroup[] | undefined
  here: Audience['here']
  /** The server has been out of reach for a while. Someone who only listens must hear of that. */
  isCutOff: boolean
  now: number
}

/** Lets the viewer turn sound on, and makes the announcements: aloud, and always to screen readers. */
export function SoundSwitch({ entries, here, isCutOff, now }: Props): VNode {
  const language = useLanguage()
  const { texts, locale } = language
  const [stored, store] = useStored('localStorage', 'sound')
  const mode = MODES.find((each) => each === stored) ?? 'soundOff'
  const [liveText, setLiveText] = useState('')
  // A browser keeps a page silent until the viewer has touched it.
  const isAllowed = navigator.userActivation?.hasBeenActive ?? true
  const isOn = mode !== 'soundOff'
  const [wasJustChosen, setJustChosen] = useState(false)

  const wantsAll = mode === 'soundAll' || !here
  const news = (all: boolean): Announcement[] | undefined =>
    entries && announcementsOf(entries, { language, here, wantsAll: all }, now)
  const remarks = [wasJustChosen && texts.soundIsOn, isCutOff && texts.lostTitle]
    .flatMap((text) => text || [])
    .map((text): Announcement => ({
      key: text,
      formerKeys: [],
      text,
      urgency: 0,
      chime: 'notice',
      isPressing: true,
    }))
  const scope = [locale, here?.place.lat, here?.place.lon].join()
  useAnnouncer(
    () => screenReader(setLiveText),
    `${scope} ${wantsAll}`,
    () => news(wantsAll),
    [entries, here, now],
  )
  useAnnouncer(
    () => loudspeaker(locale),
    `${scope} ${mode}`,
    () => (isOn && isAllowed ? news(mode === 'soundAll')?.concat(remarks) : undefined),
    [entries, here, now, isAllowed, isCutOff],
  )

  const problem =
    isOn &&
    ((!isAllowed && texts.soundBlocked) ||
      (mode === 'soundHere' && !here && texts.soundNeedsPlace) ||
      (!localVoiceFor(locale) && texts.noVoice))
  return (
    <>
      <label class="sound" data-on={isOn}>
        <Icon name={isOn ? 'sound' : 'mute'} />
        <select
          aria-label={texts.sound}
          value={mode}
          onChange={(event) => {
            store(event.currentTarget.value)
            setJustChosen(true)
          }}
        >
          {MODES.map((each) => (
            <option key={each} value={each}>
              {texts[each]}
            </option>
          ))}
        </select>
      </label>
      {problem && <small role="status">{problem}</small>}
      <p class="announcement" aria-live="assertive" aria-atomic="true">
        {liveText}
      </p>
    </>
  )
}

/**
 * Runs an announcer once there are announcements, and a new one whenever `scope` changes. Its effects
 * wait for no animation frame, which a hidden tab does not get.
 */
function useAnnouncer(
  voiceOf: () => Voice,
  scope: string,
  holding: () => Announcement[] | undefined,
  causes: unknown[],
): void {
  const announcer = useRef<Announcer | undefined>(undefined)
  useLayoutEffect(
    () => () => {
      announcer.current?.update([])
      announcer.current = undefined
    },
    [scope],
  )
  useLayoutEffect(() => {
    const announcements = holding()
    if (!announcements) return
    announcer.current ??= new Announcer(voiceOf(), announcements)
    announcer.current.update(announcements)
  }, [scope, ...causes])
}
