import type { ComponentChildren, VNode } from 'preact'
import { useEffect, useLayoutEffect, useMemo, useRef, useState } from 'preact/hooks'
import type { Point as Location } from '../../../machines/geo.ts'
import { go, type Address } from '../view/address.ts'
import { Icon, IconButton } from '../view/icon.tsx'
import { useLanguage, type Theme } from '../view/settings.ts'
import type { Camera } from './camera.ts'
import { Legend, Unplaced } from './legend.tsx'
import { frameOf, makeScene, type Subject } from './make-scene.ts'
import { MapCanvas, type MapListener, type Pointing } from './map-canvas.ts'
import { markOf } from './marks.ts'
import { unproject, type Bounds } from './plane.ts'
import { Tip } from './tip.tsx'

interface Props extends Subject {
  address: Address
  theme: Theme
  clock: () => number
  /** What `onView` was last given. */
  view: Bounds | undefined
  onView: (view: Bounds) => void
  /** Given while the viewer is picking their place. */
  onPick: ((point: Location) => void) | undefined
  onHistory: () => void
  /** The time slider, while it is open. */
  children: ComponentChildren
}

export function WorldMap(props: Props): VNode {
  const { ongoing, recent, live, selected, place, concerning, outlineOf, now } = props
  const { address, theme, onPick, children } = props
  const language = useLanguage()
  const { texts } = language
  const canvas = useRef<HTMLCanvasElement>(null)
  const map = useRef<MapCanvas | undefined>(undefined)
  const [pointing, setPointing] = useState<Pointing>()
  const concerned = [...(concerning ?? [])].join()
  const scene = useMemo(
    () => makeScene(props, language),
    [ongoing, recent, live.length, selected, place, concerned, outlineOf, now, language],
  )

  // The map frames what matters until the viewer moves it, and again when something else matters.
  const isFollowing = useRef(true)
  const pickedId = useRef<string | undefined>(undefined)
  const frame = useMemo(() => frameOf(scene, address.q ? [...ongoing, ...recent] : []), [scene])
  const follow = (): void => {
    if (!isFollowing.current) return
    map.current?.move((camera) => (frame ? camera.fit(frame.bounds, frame.margin) : camera.home()))
  }
  const steer = (change: (camera: Camera) => void) => (): void => {
    isFollowing.current = false
    map.current?.move(change)
  }

  const listener = useRef({} as MapListener)
  listener.current = {
    tapped: (tap) => {
      const [hit] = tap.hits
      if (onPick) return onPick(rounded(unproject(tap.onPlane)))
      // A finger cannot hover, so its first tap on an area names it, and the second opens it.
      const isNamed = !hit?.area || hit.area === pointing?.hits[0]?.area
      setPointing(isNamed ? undefined : tap)
      if (!hit || !isNamed) return
      pickedId.current = hit.mark.entry.id
      go({ group: pickedId.current }, 'step')
    },
    hovered: (over) => setPointing(over?.hits.length && !onPick ? over : undefined),
    moved: () => void (isFollowing.current = false),
    settled: props.onView,
    resized: follow,
    now: props.clock,
  }
  useLayoutEffect(() => {
    const life = new AbortController()
    map.current = new MapCanvas(canvas.current as HTMLCanvasElement, listener, life.signal)
    return () => life.abort()
  }, [])

  useEffect(() => map.current?.show(scene), [scene, theme])
  useEffect(() => map.current?.highlight(pointing?.hits[0]?.area), [pointing])
  useEffect(() => {
    const mark = scene.selected
    const wasPicked = mark !== undefined && mark.entry.id === pickedId.current
    // Its panel has just made the map narrower.
    if (wasPicked) steer((camera) => camera.reveal(mark.at))()
    else if (mark) isFollowing.current = true
    pickedId.current = undefined
  }, [selected?.id])
  useEffect(() => {
    // While the list follows the map, the map must not follow the list.
    isFollowing.current = !address.onMap
  }, [address.q, address.onMap, place])
  useEffect(() => void (isFollowing.current ||= concerned !== ''), [concerned])
  useEffect(follow, [JSON.stringify(frame), selected?.id, place, concerned])
  useEffect(() => {
    if (onPick) canvas.current?.focus()
  }, [Boolean(onPick)])

  return (
    <section class="map" aria-label={texts.mapName}>
      <div class="view" data-picking={Boolean(onPick)}>
        <canvas
          ref={canvas}
          tabIndex={0}
          role="application"
          aria-label={texts.map}
          data-pointing={Boolean(pointing)}
        />
        <div class="controls">
          <IconButton
            icon="plus"
            label={texts.zoomIn}
            onClick={steer((camera) => camera.zoom(2))}
          />
          <IconButton
            icon="minus"
            label={texts.zoomOut}
            onClick={steer((camera) => camera.zoom(0.5))}
          />
          <IconButton
            icon="target"
            label={texts.recentre}
            onClick={() => {
              isFollowing.current = true
              follow()
            }}
          />
          <IconButton
            icon="globe"
            label={texts.wholeWorld}
            onClick={steer((camera) => camera.home())}
          />
        </div>
        <Tip pointing={pointing} canvas={canvas.current} now={now} />
      </div>
      <Unplaced entries={ongoing.filter((entry) => !markOf(entry, outlineOf))} />
      {children}
      <footer>
        <button
          type="button"
          class="toggle"
          aria-expanded={Boolean(children)}
          onClick={props.onHistory}
        >
          <Icon name="history" />
          {texts.history}
        </button>
        <Legend scene={scene} view={props.view} />
        <p class="credit">
          {texts.credit} ·{' '}
          <a href="assets/licenses.txt" target="_blank">
            {texts.licences}
          </a>
        </p>
      </footer>
    </section>
  )
}

/** To about a kilometre, which finds the areas and gives away no house. */
function rounded({ lat, lon }: Location): Location {
  return { lat: Number(lat.toFixed(2)), lon: Number(lon.toFixed(2)) }
}
