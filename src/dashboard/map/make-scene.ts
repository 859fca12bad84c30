/** Chooses what the map shows, and what it looks at. */
import type { OutlineLookup } from '../../../machines/mapped-areas.ts'
import type { Hypocenter } from '../../../machines/report.ts'
import { isAheadOfShaking } from '../../../machines/shaking/index.ts'
import { plainLine } from '../../wording/card.ts'
import type { ShownGroup } from '../live/model.ts'
import type { Place } from '../place/use-place.ts'
import type { Language } from '../texts/language.ts'
import { markOf, type Mark } from './marks.ts'
import { project, unionOf, type Bounds } from './plane.ts'
import type { Scene } from './scene.ts'

export interface Subject {
  /** What the search and the filters leave, the foremost first. */
  ongoing: ShownGroup[]
  recent: ShownGroup[]
  /** All live groups, since no search hides what concerns the viewer. Empty while the past is shown. */
  live: ShownGroup[]
  selected: ShownGroup | undefined
  place: Place | undefined
  concerning: ReadonlySet<string> | undefined
  outlineOf: OutlineLookup
  now: number
}

/** What the camera is to show, with a margin as a share of the world's width. */
export interface Frame {
  bounds: Bounds
  margin: number
}

/** A quake's regions stay coloured for this long, and afterwards only while it is selected. */
const SHADED_MS = 3_600_000
const MAX_LABEL_LENGTH = 36
const POINT_MARGIN = 12 / 360
const AREA_MARGIN = 2.5 / 360

export function makeScene(subject: Subject, language: Language): Scene {
  const { live, selected, place, concerning, outlineOf, now } = subject
  const mine = live.filter(({ id, ongoing }) => ongoing && concerning?.has(id))
  const all = new Set([
    ...mine,
    ...(selected ? [selected] : []),
    ...subject.ongoing,
    ...subject.recent,
  ])
  const isDetailed = (entry: ShownGroup): boolean =>
    entry.ongoing || entry === selected || now - entry.timeMs < SHADED_MS
  const marks = [...all].flatMap(
    (entry) => markOf(entry, isDetailed(entry) ? outlineOf : undefined) ?? [],
  )
  const chosen = marks.find(({ entry }) => entry === selected)
  const shaken = marks.filter((mark) => isDetailed(mark.entry) && hasIntensities(mark))
  const foremost = shaken.filter((mark) => mark === chosen || mine.includes(mark.entry))
  const ongoing = marks.filter(({ entry }) => entry.ongoing)
  return {
    recent: marks.filter(({ entry }) => !entry.ongoing).sort((a, b) => a.radius - b.radius),
    ongoing: ongoing.toReversed(),
    selected: chosen,
    // Beside the quake that the viewer is looking at, another's colours would be taken for its own.
    shaded: chosen || foremost.length > 0 ? foremost : shaken,
    concerning: ongoing.filter(({ entry }) => mine.includes(entry)),
    home: place && project([place.lon, place.lat]),
    // Japan's law may reserve such forecasts to licensed services, so the operator must allow them.
    quakes: place?.ownForecasts
      ? ongoing.flatMap(({ entry }) => earlyHypocenterOf(entry) ?? [])
      : [],
    now,
    labelOf: ({ entry }) => labelOf(language, entry),
  }
}

/**
 * The open group, else what a search has found, else the viewer's place with what concerns it, else
 * all that is ongoing. Nothing stands for the whole world.
 */
export function frameOf(scene: Scene, found: readonly ShownGroup[]): Frame | undefined {
  const { selected, ongoing, recent, concerning, home } = scene
  if (selected) return frameAround([selected])
  const wanted = new Set(found)
  const matches = [...ongoing, ...recent].filter(({ entry }) => wanted.has(entry))
  if (matches.length > 0) return frameAround(matches)
  if (!home) return ongoing.length > 0 ? frameAround(ongoing) : undefined
  const frame = frameAround(concerning)
  const near = concerning.map(({ bounds }) => bounds)
  return { ...frame, bounds: unionOf([[...home, ...home], ...near]) }
}

export function labelOf({ words }: Language, { summary: { status, title } }: ShownGroup): string {
  const line = plainLine(title)
  const short = line.length > MAX_LABEL_LENGTH ? `${line.slice(0, MAX_LABEL_LENGTH - 1)}…` : line
  return status === 'actual' ? short : `[${words[status]}] ${short}`
}

function frameAround(marks: Mark[]): Frame {
  const hasShape = marks.some(({ areas }) => areas.some(({ points }) => points.length === 0))
  return {
    bounds: unionOf(marks.map(({ bounds }) => bounds)),
    margin: hasShape ? AREA_MARGIN : POINT_MARGIN,
  }
}

function hasIntensities({ areas }: Mark): boolean {
  return areas.some(({ coverages }) => coverages[0].area?.intensity)
}

/** An early warning with an assumed source has no hypocentre, and so gets no fronts. */
function earlyHypocenterOf({ reports }: ShownGroup): Hypocenter | undefined {
  return reports.find(
    (each) => each.state === 'ongoing' && isAheadOfShaking(each) && each.hypocenter,
  )?.hypocenter
}
