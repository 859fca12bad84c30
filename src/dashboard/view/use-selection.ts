import { useMemo } from 'preact/hooks'
import { distanceKm } from '../../../machines/geo.ts'
import type { OutlineLookup } from '../../../machines/mapped-areas.ts'
import type { ShownGroup } from '../live/model.ts'
import { FILTER_NAMES, ongoingOf, ORDERS, recentOf, sortedBy } from '../live/selection.ts'
import { markOf, type Mark } from '../map/marks.ts'
import { overlaps, repeatNear, unproject, type Bounds } from '../map/plane.ts'
import type { Place } from '../place/use-place.ts'
import type { Address } from './address.ts'

export interface Selection {
  /** What the search and the filters leave, for the map. */
  matching: { ongoing: ShownGroup[]; recent: ShownGroup[] }
  /** The same for the list: in the chosen order, and perhaps only what is in the map's view. */
  listed: { ongoing: ShownGroup[]; recent: ShownGroup[] }
  /** How many there are in all. */
  totals: { ongoing: number; recent: number }
  /** Changes when the viewer asks for another list. */
  key: string
}

export interface Viewpoint {
  address: Address
  place: Place | undefined
  concerning: ReadonlySet<string> | undefined
  view: Bounds | undefined
  outlineOf: OutlineLookup
  now: number
}

/** Applies the search, the filters, the map's view and the order. */
export function useSelection(entries: ShownGroup[], viewpoint: Viewpoint): Selection {
  const { address, place, concerning, outlineOf, now } = viewpoint
  const filterKey = FILTER_NAMES.map((name) => address[name]).join('\n')
  const matching = useMemo(
    () => ({
      ongoing: ongoingOf(entries, address.q, concerning),
      recent: recentOf(entries, address, now),
    }),
    [entries, filterKey, [...(concerning ?? [])].join(), now],
  )

  const view = address.onMap ? viewpoint.view : undefined
  const order = ORDERS.find((each) => each === address.sort)
  const listed = useMemo(() => {
    const markFor = (entry: ShownGroup): Mark | undefined =>
      markOf(entry, entry.ongoing ? outlineOf : undefined)
    const distanceOf = (entry: ShownGroup): number | undefined => {
      const mark = markFor(entry)
      return concerning?.has(entry.id) ? 0 : mark && place && distanceKm(place, unproject(mark.at))
    }
    const arrange = (all: ShownGroup[]): ShownGroup[] => {
      const shown = view ? all.filter((entry) => isInView(entry, markFor(entry), view)) : all
      return order ? sortedBy(order, shown, distanceOf) : shown
    }
    return { ongoing: arrange(matching.ongoing), recent: arrange(matching.recent) }
  }, [matching, view, order, place, outlineOf])

  const ongoing = useMemo(() => entries.filter((entry) => entry.ongoing).length, [entries])
  const totals = { ongoing, recent: entries.length - ongoing }
  return { matching, listed, totals, key: [filterKey, order, view].join('\n') }
}

/** An ongoing warning that has no shape could be anywhere, so it stays. */
function isInView(entry: ShownGroup, mark: Mark | undefined, view: Bounds): boolean {
  if (!mark) return entry.ongoing
  const parts: Bounds[] = [[...mark.at, ...mark.at], ...mark.areas.map(({ bounds }) => bounds)]
  return parts.some((bounds) => overlaps(repeatNear(bounds, view), view))
}
