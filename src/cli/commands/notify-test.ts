import { setTimeout } from 'node:timers/promises'
import { systemClock } from '../../../actors/clock.ts'
import { choosePolicy, startDeadline } from '../../../actors/deadline.ts'
import { ClientError, messageOf } from '../../../actors/errors.ts'
import { createRedactor } from '../../../actors/secrets.ts'
import { rehearsalFor, type Step } from '../../demo/rehearsal.ts'
import { checkRules, outputOf, type Rule } from '../../notify/rule.ts'
import type { Notification } from '../../outputs/notification.ts'
import { secretsOf } from '../../outputs/output.ts'
import { send } from '../../outputs/send.ts'
import { settingsOf } from '../../recording/rules.ts'
import { Engine } from '../../runtime/engine.ts'
import { plainLine } from '../../wording/card.ts'
import { doubtsOnRules, sourcesToRun } from '../catalog.ts'
import { readConfig, requiredConfigFile, type Config } from '../config.ts'

/** Someone who is watching their phone gets this long to see each step. */
const PAUSE_MS = process.stdout.isTTY ? 3_000 : 0

export async function notifyTest(flags: { config?: string }): Promise<void> {
  const file = requiredConfigFile(flags.config)
  const config = await readConfig(file)
  const rules = checkRules(config.notify ?? [])
  if (rules.length === 0) throw new ClientError(`${file}: there are no rules under "notify"`)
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

/** Sends a rule's drill to its output, and says what was delivered. */
async function rehearse(rule: Rule, config: Config): Promise<string> {
  const { deadlines = {}, secrets } = config
  const steps: Step[] = []
  try {
    for await (const [step, notification] of notificationsOf(rule, config)) {
      if (steps.length > 0) await setTimeout(PAUSE_MS)
      const deadline = startDeadline(systemClock, choosePolicy(deadlines, rule.deadline))
      await send(rule, notification, deadline, Date.now())
      steps.push(step)
    }
    if (steps.length === 0) throw new Error("no report could meet the rule's conditions")
  } catch (error) {
    const redact = createRedactor([...secrets, ...secretsOf(rule)])
    throw new Error(`${rule.id}: ${redact(messageOf(error))}`)
  }
  const story = steps.includes('sample') ? '' : `: ${steps.join(', ')}`
  return `${rule.id}: the drill was delivered by ${outputOf(rule)}${story}`
}

/** Runs a copy of a rule that accepts drills, in a runtime of its own. */
async function* notificationsOf(
  rule: Rule,
  { locale, timeZone, places }: Config,
): AsyncGenerator<[Step, Notification]> {
  const when = { ...rule.when, status: 'drill', deafForMs: undefined } as const
  const due: Notification[] = []
  const atOnce = {
    ...settingsOf(rule),
    when,
    // Every drill begins as news, even for a rule that wants only other kinds.
    kinds: rule.kinds && [...new Set([...rule.kinds, 'new' as const])],
    quietHours: undefined,
    digestMs: undefined,
    callback: (notification: Notification) => due.push(notification),
  }
  const runtime = new Engine({ notify: [atOnce], places, locale, timeZone })
  const rehearsal = rehearsalFor(
    when,
    when.at === undefined ? undefined : runtime.places.get(when.at),
  )
  runtime.add(rehearsal.source)
  try {
    await runtime.start()
    for (const step of rehearsal.steps) {
      const taken = new Promise((resolve, reject) => {
        runtime.on('group', resolve)
        runtime.on('error', reject)
      })
      await Promise.all([taken, rehearsal.play(step)])
      await runtime.notifier.emptied()
      for (const notification of due.splice(0)) yield [step, notification]
    }
  } finally {
    await runtime.stop()
  }
}
