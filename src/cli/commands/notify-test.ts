import { once } from 'node:events'
import { ClientError } from '../../../actors/errors.ts'
import { defineExtension } from '../../../extensions/sdk/extension.ts'
import { magnitudeProperty } from '../../../extensions/sdk/properties.ts'
import type { Source } from '../../../extensions/sdk/extension.ts'
import type { Geometry } from '../../../machines/report.ts'
import { checkRules, outputOf, type Conditions, type Rule } from '../../notify/rule.ts'
import { Engine } from '../../runtime/engine.ts'
import { plainLine } from '../../wording/card.ts'
import { doubtsOnRules, sourcesToRun } from '../catalog.ts'
import { defaultConfigFile, readConfig, type Config } from '../config.ts'

export async function notifyTest(flags: { config?: string }): Promise<void> {
  const config = await readConfig(flags.config ?? defaultConfigFile())
  const rules = checkRules(config.notify ?? [])
  if (rules.length === 0)
    throw new ClientError('there are no rules; give a --config that has "notify"')
  for (const doubt of doubtsOnRules(config, await sourcesToRun([], config))) {
    console.error(plainLine(doubt))
  }
  const failures = await Promise.all(rules.map((rule) => sendDrill(rule, config)))
  for (const [index, rule] of rules.entries()) {
    const failure = failures[index]
    if (failure === undefined)
      process.stdout.write(`${rule.id}: the drill was delivered by ${outputOf(rule)}\n`)
    else console.error(plainLine(failure))
  }
  if (failures.some((failure) => failure !== undefined)) process.exitCode = 1
}

/** Runs one rule, for this once open to drills, in a runtime of its own. Gives what went wrong. */
async function sendDrill(
  { id, ...rule }: Rule,
  { locale, deadlines, secrets }: Config,
): Promise<string | undefined> {
  const when = { ...rule.when, status: 'drill', deafForMs: undefined } as const
  const runtime = new Engine({
    sources: [drillFor(when)],
    notify: [{ ...rule, name: id, when }],
    locale,
    deadlines,
    secrets,
  })
  const outcome = new Promise<string | undefined>((resolve) => {
    runtime.on('error', (error) => resolve(error.reason))
    runtime.on('group', () => {
      setImmediate(() => {
        if (runtime.notifier.waiting === 0)
          resolve(`${id}: no report could meet the rule's conditions`)
        void runtime.notifier.emptied().then(() => resolve(undefined))
      })
    })
  })
  await runtime.start()
  return outcome.finally(() => runtime.stop())
}

/** A source of one drill that meets the conditions. */
function drillFor({
  hazard,
  source,
  minMagnitude = 6,
  minSeverity = 0,
  near,
  inside,
}: Conditions): Source {
  const [id = 'drill'] = [source ?? []].flat()
  const drill = defineExtension({
    id: 'drill',
    messages: {
      en: { title: 'Test of notifications', place: 'Nothing has happened' },
      ja: { title: '通知のテスト', place: '実際の事象ではありません' },
      'zh-Hans': { title: '通知测试', place: '并非真实事件' },
    },
    worker: () => ({
      run: async ({ emit, clock, signal }) => {
        await emit(new Date(clock.now()).toISOString())
        await once(signal, 'abort')
      },
    }),
    decode: (): string[] => [],
    generate: (time: string, context) => {
      const magnitude = magnitudeProperty(context, minMagnitude)
      return {
        title: context.t('title'),
        authority: 'Tremorline',
        hazard: [hazard ?? []].flat()[0] ?? 'earthquake',
        status: 'drill',
        location: context.t('place'),
        time,
        properties: [{ ...magnitude, severity: Math.max(minSeverity, magnitude.severity ?? 0) }],
        geometry: areaAround(inside ?? near),
      }
    },
  })
  return { ...drill(), id }
}

function areaAround(place: Conditions['inside']): Geometry | undefined {
  if (!place) return undefined
  const corner = (east: number, north: number): number[] => [
    place.lon + east / 10,
    Math.max(-90, Math.min(90, place.lat + north / 10)),
  ]
  return {
    type: 'Polygon',
    coordinates: [[corner(-1, -1), corner(1, -1), corner(1, 1), corner(-1, 1), corner(-1, -1)]],
  }
}
