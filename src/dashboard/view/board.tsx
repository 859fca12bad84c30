import type { VNode } from 'preact'
import { useLayoutEffect, useMemo, useState } from 'preact/hooks'
import type { Point } from '../../../machines/geo.ts'
import { DAY_MS, TimeSlider } from '../history/time-slider.tsx'
import { useHistory, type Period } from '../history/use-history.ts'
import type { Client } from '../live/client.ts'
import type { ShownGroup } from '../live/model.ts'
import { Outlines } from '../live/outlines.ts'
import type { Status } from '../live/status.ts'
import type { Bounds } from '../map/plane.ts'
import { WorldMap } from '../map/world-map.tsx'
import { ImpactWatcher } from '../place/impact-watcher.ts'
import { PlaceCard } from '../place/place-card.tsx'
import { situationOf } from '../place/situation.ts'
import { usePlace, useSetup } from '../place/use-place.ts'
import { SoundSwitch } from '../sound/sound-switch.tsx'
import type { Address } from './address.ts'
import { Banners, PastBanner } from './banners.tsx'
import { FilterBar } from './filter-bar.tsx'
import { GroupList } from './group-list.tsx'
import { GroupPanel } from './group-panel.tsx'
import type { Theme } from './settings.ts'
import { useSelection } from './use-selection.ts'
import { useService } from './use-service.ts'

interface Props {
  address: Address
  client: Client
  status: Status
  /** The groups as they are now. */
  live: ShownGroup[]
  theme: Theme
  now: number
  clock: () => number
}

const MINUTE_MS = 60_000

/** The viewer's place, the list and the map. The first is always live; the others can show the past. */
export function Board({ address, client, status, live, theme, now, clock }: Props): VNode {
  const setup = useSetup(client, status.link === 'live')
  const outlines = useService((render, signal) => new Outlines(client, render, signal), [client])
  const [view, setView] = useState<Bounds>()
  const minute = Math.floor(now / MINUTE_MS) * MINUTE_MS

  const [place, choosePlace] = usePlace(address, setup)
  const [isPicking, setPicking] = useState(false)
  const watcher = useService(
    (render, signal) => place && new ImpactWatcher(client, place, render, signal),
    [client, place],
  )
  useLayoutEffect(() => watcher?.refresh(), [watcher, live, status.confirmedAt])
  const impact = watcher?.impact
  const here = useMemo(
    () => place && impact && { place, situation: situationOf(impact, live, now) },
    [place, impact, live],
  )
  const pick = (point: Point): void => {
    choosePlace(point)
    setPicking(false)
  }

  const [period, setPeriod] = useState<Period>()
  const past = useHistory(period, live, client, setup?.hasStore ?? false)
  const entries = past?.entries ?? live
  const concerning = past ? undefined : here?.situation.concerning
  const outlineOf = outlines.lookup
  const viewpoint = { address, place, concerning, view, outlineOf, now: period?.atMs ?? minute }
  const selection = useSelection(entries, viewpoint)
  const { group } = address
  const selected = useMemo(
    () => entries.find(({ id, aliases }) => group && (id === group || aliases.includes(group))),
    [entries, group],
  )
  const shown = { status, now: period?.atMs ?? now, isPast: past !== undefined }
  const isLoaded = status.confirmedAt !== undefined

  return (
    <>
      <Banners status={status} entries={entries}>
        {period && past && (
          <PastBanner {...{ period, past }} onClose={() => setPeriod(undefined)} />
        )}
      </Banners>
      <main data-past={shown.isPast}>
        <PlaceCard
          {...{ place, status, now, clock, isPicking }}
          isPast={shown.isPast}
          places={setup?.places ?? []}
          situation={here?.situation}
          hasFailed={watcher?.hasFailed ?? false}
          onChoose={choosePlace}
          onPicking={setPicking}
        >
          <SoundSwitch
            entries={isLoaded ? live : undefined}
            here={here}
            isCutOff={now - (status.confirmedAt ?? now) > MINUTE_MS}
            now={minute}
          />
        </PlaceCard>
        <div class="side">
          <FilterBar {...{ address, entries }} sources={status.sources} hasPlace={Boolean(place)} />
          <GroupList {...shown} selection={selection} selectedId={selected?.id} />
        </div>
        {group && <GroupPanel key={group} entry={selected} client={client} {...shown} />}
        <WorldMap
          {...{ ...viewpoint, ...selection.matching, selected, theme }}
          live={past ? [] : live}
          clock={period ? () => period.atMs : clock}
          onView={setView}
          onPick={isPicking ? pick : undefined}
          onHistory={() =>
            setPeriod(period ? undefined : { endMs: now, atMs: now, spanMs: DAY_MS })
          }
        >
          {period && past && <TimeSlider {...{ period, past, now }} onChange={setPeriod} />}
        </WorldMap>
      </main>
    </>
  )
}
