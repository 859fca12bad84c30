import { setImmediate, setTimeout } from 'node:timers/promises'
import { ClientError, messageOf } from '../../../actors/errors.ts'
import { rehearsalFor, type Step } from '../../demo/rehearsal.ts'
import { checkRules, outputOf, type Rule } from '../../notify/rule.ts'
import { Engine } from '../../runtime/engine.ts'
import { plainLine } from '../../wording/card.ts'
import { doubtsOnRules, sourcesToRun } from '../catalog.ts'
import { defaultConfigFile, readConfig, type Config } from '../config.ts'

/** Someone who is watching their phone gets this long to see each step. */
const PAUSE_MS = process.stdout.isTTY ? 3_000 : 0

export async function notifyTest(flags: { config?: string }): Promise<void> {
  const config = await readConfig(flags.config ?? defaultConfigFile())
  const rules = checkRules(config.notify ?? [])
  if (rules.length === 0)
    throw new ClientError('there are no rules; give a --config that has "notify"')
  for (const doubt of doubtsOnRules(config, await sourcesToRun([], config))) {
    console.error(plainLine(doubt))
  }
  const outcomes = await Promise.allSettled(rules.map((rule) => rehearse(rule, config)))
  for (const outcome of outcomes) {
    if (outcome.status === 'fulfilled') process.stdout.write(`${outcome.value}\n`)
    else {
      console.error(plainLine(messageOf(outcome.reason)))
      process.exitCode = 1
    }
  }
}

/** Runs one rule, for this once open to drills, in a runtime of its own. Says what was delivered. */
async function rehearse({ id, ...rule }: Rule, config: Config): Promise<string> {
  const { locale, timeZone, deadlines, secrets, places } = config
  const when = { ...rule.when, status: 'drill', deafForMs: undefined } as const
  // A rule for no more than the health of sources has no kind that a drill could be.
  const kinds = rule.kinds?.includes('new') ? rule.kinds : rule.kinds?.concat('new')
  const runtime = new Engine({
    notify: [{ ...rule, name: id, when, kinds, quietHours: undefined, digestMs: undefined }],
    places,
    locale,
    timeZone,
    deadlines,
    secrets,
  })
  const place = when.at === undefined ? undefined : runtime.places.get(when.at)
  const rehearsal = rehearsalFor(when, place)
  runtime.add(rehearsal.source)
  const failure = new Promise<string>((resolve) =>
    runtime.on('error', ({ reason }) => resolve(reason)),
  )
  const sent: Step[] = []
  try {
    await runtime.start()
    for (const step of rehearsal.steps) {
      if (sent.length > 0) await setTimeout(PAUSE_MS)
      const heard = new Promise((resolve) => runtime.on('group', resolve))
      await rehearsal.play(step)
      await Promise.race([heard, failure])
      await setImmediate()
      if (runtime.notifier.waiting > 0) sent.push(step)
      const reason = await Promise.race([failure, runtime.notifier.emptied()])
      if (reason !== undefined) throw new Error(reason)
    }
  } finally {
    await runtime.stop()
  }
  if (sent.length === 0) throw new Error(`${id}: no report could meet the rule's conditions`)
  const story = rehearsal.steps.length > 1 ? `: ${sent.join(', ')}` : ''
  return `${id}: the drill was delivered by ${outputOf(rule)}${story}`
}
