import { onTestFinished } from 'vitest'
import { ManualClock } from '../../actors/manual-clock.ts'
import { defineExtension } from '../../extensions/sdk/index.ts'
import { Places } from '../../src/places/index.ts'
import { run, steered } from '../support/runtime.js'

export const TOKYO = { lat: 35.681, lon: 139.767 }

export const box = (west, south, east, north) => ({
  type: 'Polygon',
  coordinates: [
    [
      [west, south],
      [east, south],
      [east, north],
      [west, north],
      [west, south],
    ],
  ],
})

/** A coast that runs from south to north. */
export const meridian = (lon, south = 35, north = 36) => ({
  type: 'LineString',
  coordinates: [
    [lon, south],
    [lon, north],
  ],
})

export const geojson = (geometries) =>
  JSON.stringify({
    type: 'FeatureCollection',
    features: Object.entries(geometries).map(([code, geometry]) => ({
      type: 'Feature',
      properties: { code, name: `Area ${code}` },
      geometry,
    })),
  })

/** Started places on a manual clock. `records` stands for the store, and can be passed on. */
export function startPlaces({
  schemes = [],
  records = new Map(),
  clock = new ManualClock('2030-01-01T00:00:00Z'),
  ...options
}) {
  const errors = []
  const changed = []
  const places = new Places({
    ...options,
    environment: { clock, random: () => 1, deadlines: {} },
    onError: (error) => errors.push(error.message),
  })
  places.setSchemes('lab', schemes)
  places.onChange((names) => changed.push(...names))
  places.start(records)
  onTestFinished(() => places.stop())
  return { places, errors, changed, clock, records }
}

/**
 * A runtime whose one source is a built-in one fed by hand, with a rule `{ at }` for each place and
 * any further `rules`. The source's URL is overridden, so it downloads no outlines.
 */
export async function listenAt(factory, { places = {}, rules = {}, source: given, ...options }) {
  const { source, current } = steered(factory.extension.id)
  const extension = { ...factory.extension, worker: () => source.extension.worker() }
  const fed = defineExtension(extension)({
    url: 'http://127.0.0.1:9/',
    heartbeatTimeoutMs: false,
    ...given,
  })
  const sent = []
  let step
  const conditions = {
    ...Object.fromEntries(Object.keys(places).map((at) => [at, { at }])),
    ...rules,
  }
  const notify = Object.entries(conditions).map(([name, when]) => ({
    name,
    when,
    callback: (notification) => sent.push({ rule: name, step, ...notification }),
  }))
  const running = await run([fed], { places, notify, ...options })
  const toldBy = (name) => sent.filter(({ rule }) => rule === name)
  return {
    ...running,
    toldBy,
    /** What a rule has sent, each as its step and its kind. */
    kinds: (name) => toldBy(name).map((each) => `${each.step} ${each.kind}`),
    /** Sends a message as a step, at a time if one is given, and waits for its notifications. */
    send: async (name, message, at) => {
      const waitMs = Date.parse(at) - running.clock.now()
      if (waitMs > 0) running.clock.advance(waitMs)
      step = name
      const { heartbeat, receive } = await current()
      heartbeat()
      await receive(typeof message === 'string' ? message : JSON.stringify(message))
      running.runtime.snapshot()
      await running.runtime.notifier.emptied()
    },
  }
}
