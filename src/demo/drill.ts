import { setTimeout } from 'node:timers/promises'
import { emsc, jma, usgs, wolfx } from '../../extensions/index.ts'
import type { Source } from '../../extensions/sdk/extension.ts'
import type { Agencies } from './agencies.ts'
import {
  emscMessage,
  jmaQuakeReport,
  jmaTsunami,
  usgsFeature,
  wolfxWarning,
  type Quake,
} from './messages.ts'

/** What the feeds have in them when the drill begins: minutes ago, latitude, longitude, magnitude, place. */
const EARLIER = [
  [22, -21.3, -174.6, 5.1, 'Tonga'],
  [95, -31.4, -71.8, 4.4, 'off the coast of Chile'],
  [170, 35.1, 25.9, 3.2, 'Crete, Greece'],
] as const

/** The real sources, aimed at the stand-ins. */
export function drillSources(host: string, speed: number): Source[] {
  const periodMs = Math.ceil(2_000 / speed)
  const polling = { defaultPeriodMs: periodMs, minimumPeriodMs: periodMs }
  return [
    wolfx({ url: `ws://${host}/wolfx` }),
    jma({ url: `http://${host}/jma`, ...polling }),
    emsc({ url: `ws://${host}/emsc`, backoff: { initialMs: periodMs, maxMs: 2 * periodMs } }),
    usgs({ url: `http://${host}/usgs`, ...polling }),
  ].map(asDrill)
}

/** The formats of the USGS and the EMSC cannot say that a message is a drill. */
function asDrill(source: Source): Source {
  const { extension } = source
  const generate: typeof extension.generate = (event, context) =>
    [extension.generate(event, context) ?? []]
      .flat()
      .map((report) => ({ ...report, status: 'drill' }))
  return { ...source, extension: { ...extension, generate } }
}

/** Plays the drill, which takes a minute at speed 1, and says each scene as it begins. */
export async function playDrill(
  agencies: Agencies,
  speed: number,
  say: (scene: string) => void,
  signal: AbortSignal,
): Promise<void> {
  const wait = (seconds: number): Promise<void> =>
    setTimeout((seconds * 1000) / speed, undefined, { signal })
  const push = async (
    agency: 'wolfx' | 'emsc',
    message: (now: number) => object,
  ): Promise<void> => {
    while (!agencies.isListenedTo(agency)) await wait(0.2)
    agencies.push(agency, message(Date.now()))
  }
  for (const [index, [minutes, lat, lon, magnitude, place]] of EARLIER.entries()) {
    const time = Date.now() - minutes * 60_000
    agencies.usgsFeatures.push(
      usgsFeature(`drill${index}`, { time, lat, lon, depthKm: 25, magnitude, place }, time),
    )
  }
  await wait(5)

  const quake: Quake = {
    time: Date.now() - 8_000,
    lat: 38.4,
    lon: 142.6,
    depthKm: 20,
    magnitude: 7.4,
    place: '三陸沖',
  }
  const abroad = {
    ...quake,
    time: quake.time + 1_200,
    lat: 38.3,
    lon: 142.7,
    place: 'off the east coast of Honshu, Japan',
  }
  say('An early estimate comes in, and is revised twice.')
  await push('wolfx', (now) => wolfxWarning({ ...quake, lon: 142.9, magnitude: 5.9 }, 1, '4', now))
  await wait(4)
  await push('wolfx', (now) => wolfxWarning({ ...quake, magnitude: 6.8 }, 2, '5強', now))
  await wait(4)
  await push('wolfx', (now) => wolfxWarning({ ...quake, magnitude: 7.2 }, 3, '6弱', now))
  await wait(4)

  say('A tsunami warning is pinned, and observations supersede the estimate.')
  agencies.telegrams.push(jmaTsunami(quake, 'warning', Date.now()))
  await wait(4)
  agencies.telegrams.push(jmaQuakeReport(quake, '6-', Date.now()))
  await wait(5)

  say('Two more agencies join the group, by time and place alone.')
  await push('emsc', (now) => emscMessage('create', { ...abroad, magnitude: 7.1 }, now))
  await wait(3)
  agencies.usgsFeatures.push(usgsFeature('drill', { ...abroad, magnitude: 7.3 }, Date.now()))
  await wait(5)

  say('One feed drops, backs off and recovers.')
  agencies.setEmscDown(true)
  await wait(8)
  agencies.setEmscDown(false)
  await push('emsc', (now) => emscMessage('update', { ...abroad, magnitude: 7.3 }, now))
  await wait(6)

  say('The tsunami warning is lifted.')
  agencies.telegrams.push(jmaTsunami(quake, 'lifting', Date.now()))
  await wait(5)
}
