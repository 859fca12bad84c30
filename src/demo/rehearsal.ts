/** The drills that `notify-test` sends through a rule. Each is made to meet the rule's conditions. */
import { once } from 'node:events'
import type { GeneratorContext } from '../../extensions/sdk/context.ts'
import { defineExtension, type Source } from '../../extensions/sdk/extension.ts'
import { magnitudeProperty } from '../../extensions/sdk/properties.ts'
import { LEVELS } from '../../machines/area.ts'
import type { Point } from '../../machines/geo.ts'
import type { LocatedPlace, Scale } from '../../machines/place.ts'
import type { Area, Geometry, Report } from '../../machines/report.ts'
import { className, classValue, shakingSeverity, valueOn } from '../../machines/shaking/index.ts'
import type { Conditions } from '../notify/rule.ts'

/** A step of a story. `sample` is the whole of the story for a rule that has no place. */
export type Step = 'sample' | 'warning' | 'raising' | 'lifting' | 'shaking' | 'rise' | 'retraction'

export interface Rehearsal {
  source: Source
  steps: Step[]
  /** Has the source publish a step. The source must have been started. */
  play(step: Step): Promise<void>
}

interface Scene {
  step: Step
  serial: number
  time: string
}

const MESSAGES = {
  en: {
    sample: 'Test of notifications',
    warning: 'Test warning',
    raising: 'Higher test warning',
    quake: 'Test quake',
    nothing: 'Nothing has happened',
    instruction: 'Nothing has happened, and there is nothing to do.',
  },
  ja: {
    sample: '通知のテスト',
    warning: 'テスト注意報',
    raising: 'テスト警報',
    quake: 'テスト地震',
    nothing: '実際の事象ではありません',
    instruction: '実際の事象ではありません。対応は不要です。',
  },
  'zh-Hans': {
    sample: '通知测试',
    warning: '测试警报',
    raising: '更高级别的测试警报',
    quake: '测试地震',
    nothing: '并非真实事件',
    instruction: '并非真实事件，无需采取行动。',
  },
  'zh-Hant': {
    sample: '通知測試',
    warning: '測試警報',
    raising: '更高等級的測試警報',
    quake: '測試地震',
    nothing: '並非真實事件',
    instruction: '並非真實事件，無需採取行動。',
  },
}

/** @param place The place that the rule's `at` names. */
export function rehearsalFor(when: Conditions, place: LocatedPlace | undefined): Rehearsal {
  let started: (publish: Rehearsal['play']) => void
  const publisher = new Promise<Rehearsal['play']>((resolve) => (started = resolve))
  const drill = defineExtension({
    id: 'drill',
    messages: MESSAGES,
    worker: () => ({
      run: async ({ emit, clock, signal }) => {
        let serial = 0
        started(async (step) => {
          await emit({ step, serial: ++serial, time: new Date(clock.now()).toISOString() })
        })
        await once(signal, 'abort')
      },
    }),
    decode: (): Scene[] => [],
    generate: (scene: Scene, context) => reportOn(scene, when, place, context),
  })
  return {
    source: { ...drill({ heartbeatTimeoutMs: false }), id: listOf(when.source)[0] ?? 'drill' },
    steps: stepsFor(when),
    play: async (step) => (await publisher)(step),
  }
}

function stepsFor(when: Conditions): Step[] {
  if (when.at === undefined && when.area === undefined) return ['sample']
  return warningHazard(when) ? ['warning', 'raising', 'lifting'] : ['shaking', 'rise', 'retraction']
}

/** Undefined for a rule that is about quakes alone. */
function warningHazard({ hazard = 'other' }: Conditions): string | undefined {
  return listOf(hazard).find((each) => each !== 'earthquake')
}

function reportOn(
  { step, serial, time }: Scene,
  when: Conditions,
  place: LocatedPlace | undefined,
  context: GeneratorContext,
): Report {
  const { t } = context
  const magnitude = magnitudeProperty(context, when.minMagnitude ?? 6)
  const common = {
    authority: 'Tremorline',
    status: 'drill',
    matter: listOf(when.matter)[0],
    time,
    issuedAt: time,
    revision: { serial, cancelled: step === 'retraction' },
    unitKeys: [{ type: 'drill', id: 'drill' }],
    properties: when.minMagnitude === undefined ? [] : [magnitude],
  } satisfies Partial<Report>
  if (step === 'sample') {
    const geometry = squareAround(when.inside ?? when.near)
    const sample = { ...common, title: t('sample'), location: t('nothing'), geometry }
    // A made-up quake would only puzzle someone whose rule does not ask for one.
    const needsQuake = when.hazard ?? when.minMagnitude ?? when.minSeverity ?? when.minLevel
    if (needsQuake === undefined) return { ...sample, hazard: 'other' }
    const severity = Math.max(when.minSeverity ?? 0, magnitude.severity ?? 0)
    return {
      ...sample,
      hazard: listOf(when.hazard)[0] ?? 'earthquake',
      level: when.minLevel,
      properties: [{ ...magnitude, severity }],
    }
  }

  const codes = listOf(when.area).slice(0, 1)
  const area: Area = { name: when.at ?? codes.join(), codes, geometry: squareAround(place) }
  const local = { ...common, location: area.name, instruction: t('instruction') }
  const hazard = warningHazard(when)
  if (!hazard) {
    const shaken = { ...area, ...shakingFor(when, place?.scale ?? 'jma', step === 'rise') }
    const areas = step === 'retraction' ? undefined : [shaken]
    return { ...local, title: t('quake'), hazard: 'earthquake', areas }
  }
  const rise = step === 'warning' ? 0 : 1
  const least = Math.max(LEVELS.indexOf(when.minLevel ?? 'advisory'), LEVELS.indexOf('advisory'))
  const level = LEVELS[least + rise] ?? 'emergency'
  const severity = Math.max(when.minSeverity ?? 0, 0.75) + rise / 4
  const title = t(step === 'raising' ? 'raising' : 'warning')
  return step === 'lifting'
    ? { ...local, title, hazard, lifted: true, areas: [{ ...area, ended: 'lifted' }] }
    : { ...local, title, hazard, level, openEnded: true, areas: [{ ...area, level, severity }] }
}

/** An observation that is strong enough for the rule, or one a whole degree above it. */
function shakingFor(
  { minIntensity = {} }: Conditions,
  scale: Scale,
  rises: boolean,
): Partial<Area> {
  const thresholds = Object.entries({ jma: '5-', ...minIntensity }).map(([on, name]) =>
    valueOn(scale, { scale: on as Scale, value: classValue(on as Scale, name) ?? 0 }),
  )
  const shaking = { scale, value: Math.max(...thresholds) + Number(rises) }
  return {
    intensity: { ...shaking, basis: 'observed', text: className(shaking) },
    severity: shakingSeverity(shaking),
  }
}

function squareAround(point: Point | undefined): Geometry | undefined {
  if (!point) return undefined
  const corner = (east: number, north: number): number[] => [
    point.lon + east / 10,
    Math.max(-90, Math.min(90, point.lat + north / 10)),
  ]
  return {
    type: 'Polygon',
    coordinates: [[corner(-1, -1), corner(1, -1), corner(1, 1), corner(-1, 1), corner(-1, -1)]],
  }
}

function listOf(condition: string | string[] | undefined): string[] {
  return [condition ?? []].flat()
}
