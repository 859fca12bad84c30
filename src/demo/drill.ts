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
  type Grades,
  type Intensities,
  type Quake,
} from './messages.ts'

/** What the feeds have in them when the drill begins: minutes ago, latitude, longitude, magnitude, place. */
const EARLIER = [
  [22, -21.3, -174.6, 5.1, 'Tonga'],
  [95, -31.4, -71.8, 4.4, 'off the coast of Chile'],
  [170, 35.1, 25.9, 3.2, 'Crete, Greece'],
] as const

const EPICENTRE = { lat: 38.2, lon: 141.9, depthKm: 30, place: '宮城県沖' }

/** The S wave takes this long to the home, and this much of it is left at the first warning. */
const S_WAVE_S = 27
const COUNTDOWN_S = 16

/** Each early warning's magnitude, and its forecast. */
const EARLY_WARNINGS: [magnitude: number, Intensities][] = [
  [5.9, [[220, '3']]],
  [
    6.8,
    [
      [222, '5-'],
      [220, '5-'],
      [221, '4'],
      [211, '4'],
    ],
  ],
  [
    7.2,
    [
      [220, '6-'],
      [222, '5+'],
      [221, '5+'],
      [211, '5-'],
      [251, '5-'],
      [210, '4'],
    ],
  ],
]
const OBSERVED: Intensities = [
  [220, '6+'],
  [222, '6-'],
  [221, '5+'],
  [211, '5+'],
  [251, '5-'],
  [210, '4'],
]

const TSUNAMI: Record<'first' | 'raised' | 'lifted', Grades> = {
  first: { 210: 'advisory', 220: 'advisory' },
  raised: { 210: 'advisory', 220: 'warning', 250: 'advisory' },
  lifted: { 210: 'lifted', 220: 'lifted', 250: 'lifted' },
}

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
  const earlier = EARLIER.map(([minutes, lat, lon, magnitude, place], index) => {
    const past = { time: Date.now() - minutes * 60_000, lat, lon, depthKm: 25, magnitude, place }
    agencies.usgsFeatures.push(usgsFeature(`drill${index}`, past, past.time))
    return past
  })
  const tonga = earlier[0] as Quake
  await push('emsc', (now) => emscMessage('create', 'drill_tonga', tonga, now))
  await wait(4)

  const time = Date.now() - (S_WAVE_S - COUNTDOWN_S / speed) * 1000
  const quake: Quake = { ...EPICENTRE, time, magnitude: 7.4 }
  say('An early warning comes in and is revised twice, while the waves travel towards the home.')
  for (const [index, [magnitude, forecast]] of EARLY_WARNINGS.entries()) {
    await push('wolfx', (now) => wolfxWarning({ ...quake, magnitude }, index + 1, forecast, now))
    await wait(6)
  }

  say('A tsunami advisory is pinned, and observations supersede the forecast.')
  agencies.telegrams.push(jmaTsunami(quake, {}, TSUNAMI.first, Date.now()))
  await wait(3)
  agencies.telegrams.push(jmaQuakeReport(quake, OBSERVED, Date.now()))
  await wait(4)

  say('Two more agencies report it. One is far off at first, and is merged once it is corrected.')
  const place = 'off the east coast of Honshu, Japan'
  const abroad = { ...quake, time: time + 1_200, lat: 38.3, lon: 142, magnitude: 7.3, place }
  const astray = { ...abroad, lat: 33, lon: 152, magnitude: 6.4, place: 'North Pacific Ocean' }
  agencies.usgsFeatures.push(usgsFeature('drill', abroad, Date.now()))
  await push('emsc', (now) => emscMessage('create', 'drill_honshu', astray, now))
  await wait(3)
  await push('emsc', (now) => emscMessage('update', 'drill_honshu', abroad, now))
  await wait(3)

  say("The home's coast is raised to a tsunami warning.")
  agencies.telegrams.push(jmaTsunami(quake, TSUNAMI.first, TSUNAMI.raised, Date.now()))
  await wait(5)

  say(
    'One feed drops, backs off and recovers. It then corrects a quake, whose group splits in two.',
  )
  agencies.setEmscDown(true)
  await wait(8)
  agencies.setEmscDown(false)
  const fiji = { ...tonga, time: tonga.time + 180_000, lat: -18, lon: -178.4, place: 'Fiji region' }
  await push('emsc', (now) => emscMessage('update', 'drill_tonga', fiji, now))
  await wait(5)

  say('The tsunami warning is lifted.')
  agencies.telegrams.push(jmaTsunami(quake, TSUNAMI.raised, TSUNAMI.lifted, Date.now()))
  await wait(4)
}
