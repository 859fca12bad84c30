import type { VNode } from 'preact'
import { useEffect, useLayoutEffect, useRef, useState } from 'preact/hooks'
import { plainLine, propertyText } from '../../wording/card.ts'
import { fill } from '../../wording/words.ts'
import type { Entry } from '../live/model.ts'
import { leadOf } from '../live/selection.ts'
import type { Language } from '../texts/language.ts'
import { go } from '../view/address.ts'
import { IconButton } from '../view/icon.tsx'
import { joined } from '../view/report-card.tsx'
import { useLanguage, type Theme } from '../view/settings.ts'
import { STEPS, toneOf } from '../view/tone.ts'
import { MapCanvas } from './map-canvas.ts'
import { markOf, type Mark } from './marks.ts'
import type { Point } from './plane.ts'

interface Props {
  ongoing: Entry[]
  recent: Entry[]
  selected: Entry | undefined
  theme: Theme
  now: number
}

const MAX_UNPLACED = 12
const MAX_LABEL_LENGTH = 36
/** How much of its surroundings a group is shown with, as a share of the world's width. */
const POINT_MARGIN = 15 / 360
const AREA_MARGIN = 4 / 360

export function WorldMap({ ongoing, recent, selected, theme, now }: Props): VNode {
  const language = useLanguage()
  const { texts } = language
  const canvas = useRef<HTMLCanvasElement>(null)
  const map = useRef<MapCanvas | undefined>(undefined)
  const pickedId = useRef<string | undefined>(undefined)
  const [hover, setHover] = useState<{ mark: Mark; at: Point }>()

  useLayoutEffect(() => {
    const life = new AbortController()
    const picked = (mark: Mark | undefined): void => {
      pickedId.current = mark?.entry.id
      if (mark) go({ group: mark.entry.id }, 'step')
    }
    const element = canvas.current as HTMLCanvasElement
    map.current = new MapCanvas(element, { picked, hovered: setHover }, life.signal)
    return () => life.abort()
  }, [])

  useEffect(() => {
    const isLeftOut = selected && !selected.ongoing && !recent.includes(selected)
    map.current?.show({
      recent: marksOf(isLeftOut ? [selected, ...recent] : recent).sort(
        (a, b) => a.radius - b.radius,
      ),
      ongoing: marksOf(ongoing).reverse(),
      selected: selected && markOf(selected),
      now,
      labelOf: ({ entry }) => labelOf(language, entry),
    })
  }, [ongoing, recent, selected, theme, language, now])

  // A group that is opened from the list or a link is brought into view, and closing it goes back.
  const hasFollowed = useRef(false)
  useEffect(() => {
    const mark = selected && markOf(selected)
    if (mark && selected.id !== pickedId.current) {
      map.current?.move((camera) =>
        camera.fit(
          mark.bounds,
          mark.areas.some(({ polygons }) => polygons.length > 0) ? AREA_MARGIN : POINT_MARGIN,
        ),
      )
      hasFollowed.current = true
    } else if (mark) {
      // It was picked on the map, which its panel has just made narrower.
      map.current?.move((camera) => camera.reveal(mark.at))
    } else if (!selected && hasFollowed.current) {
      map.current?.move((camera) => camera.home())
      hasFollowed.current = false
    }
    pickedId.current = undefined
  }, [selected?.id])

  const zoom = (factor: number) => () => map.current?.move((camera) => camera.zoom(factor))
  return (
    <section class="map">
      <canvas
        ref={canvas}
        tabIndex={0}
        role="application"
        aria-label={texts.map}
        data-pointing={Boolean(hover)}
      />
      <Unplaced entries={ongoing.filter((entry) => !markOf(entry))} />
      <div class="controls">
        <IconButton icon="plus" label={texts.zoomIn} onClick={zoom(2)} />
        <IconButton icon="minus" label={texts.zoomOut} onClick={zoom(0.5)} />
        <IconButton
          icon="globe"
          label={texts.wholeWorld}
          onClick={() => map.current?.move((camera) => camera.home())}
        />
      </div>
      <footer>
        <ul class="legend" aria-label={texts.severity}>
          {STEPS.map((step) => (
            <li key={step} data-tone={step}>
              {texts[step]}
            </li>
          ))}
        </ul>
        <p class="credit">
          {texts.credit} ·{' '}
          <a href="assets/licenses.txt" target="_blank">
            {texts.licences}
          </a>
        </p>
      </footer>
      {hover && <Tip {...hover} room={canvas.current?.clientWidth ?? 0} now={now} />}
    </section>
  )
}

/** Many warnings name their coasts or counties and give no shape. They belong on the map too. */
function Unplaced({ entries }: { entries: Entry[] }): VNode | null {
  const language = useLanguage()
  const { texts } = language
  if (entries.length === 0) return null
  return (
    <div class="unplaced">
      <small>{joined([texts.ongoing, texts.unplaced])}</small>
      {entries.slice(0, MAX_UNPLACED).map((entry) => {
        const lead = leadOf(entry)
        return (
          <button
            key={entry.id}
            type="button"
            data-tone={lead && toneOf(lead)}
            onClick={() => go({ group: entry.id }, 'step')}
          >
            {labelOf(language, entry)}
          </button>
        )
      })}
      {entries.length > MAX_UNPLACED && (
        <small>{fill(texts.moreReports, { n: entries.length - MAX_UNPLACED })}</small>
      )}
    </div>
  )
}

function Tip({
  mark,
  at: [x, y],
  room,
  now,
}: {
  mark: Mark
  at: Point
  room: number
  now: number
}): VNode {
  const language = useLanguage()
  const { summary, timeMs } = mark.entry
  const [key] = summary.properties
  const side = x < room / 2 ? { left: `${x + 14}px` } : { right: `${room - x + 14}px` }
  return (
    <p class="tip" style={{ ...side, top: `${Math.max(4, y - 48)}px` }}>
      <b>{joined([labelOf(language, mark.entry), key && propertyText(key)])}</b>
      {joined([summary.location, summary.predicate, language.ago(timeMs, now)])}
    </p>
  )
}

function marksOf(entries: Entry[]): Mark[] {
  return entries.flatMap((entry) => markOf(entry) ?? [])
}

function labelOf({ words }: Language, { summary: { status, title } }: Entry): string {
  const line = plainLine(title)
  const short = line.length > MAX_LABEL_LENGTH ? `${line.slice(0, MAX_LABEL_LENGTH - 1)}…` : line
  return status === 'actual' ? short : `[${words[status]}] ${short}`
}
