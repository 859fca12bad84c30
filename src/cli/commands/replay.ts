import { stat } from 'node:fs/promises'
import { systemClock } from '../../../actors/clock.ts'
import { choosePolicy, startDeadline } from '../../../actors/deadline.ts'
import { ClientError, itemError } from '../../../actors/errors.ts'
import type { Notification } from '../../outputs/notification.ts'
import type { Rule } from '../../notify/rule.ts'
import { send } from '../../outputs/send.ts'
import { replayMessages } from '../../recording/replay-messages.ts'
import { replayRecording } from '../../recording/replay-recording.ts'
import { replayRules, type Batch } from '../../recording/replay-rules.ts'
import type { Outcome, ReplayOptions } from '../../recording/replay.ts'
import { plainLine } from '../../wording/card.ts'
import { builtIn, configuredSources } from '../catalog.ts'
import { readConfig, type Config } from '../config.ts'
import { fileFault } from '../files.ts'
import { createOutput, safeJson, terminalCards } from '../output.ts'
import { noteOnLinks, refuseOtherFormat, savedMessages } from './replay-files.ts'

interface ReplayFlags {
  at?: number
  speed?: number
  send?: boolean
  config?: string
  locale?: string
  json?: boolean
}

type Listed = Notification & { rule: string }

interface Result extends Pick<Outcome, 'snapshot'> {
  errors: Error[]
  /** What the user should know, though it is no failure. */
  notes?: string[]
  notifications?: Listed[]
}

export async function replay(inputs: string[], flags: ReplayFlags): Promise<void> {
  const read = await readConfig(flags.config)
  const config = { ...read, locale: flags.locale ?? read.locale }
  const isRecording = inputs.every((input) => !input.includes('='))
  const {
    snapshot,
    errors,
    notes = [],
    notifications,
  } = isRecording
    ? await fromRecording(inputs, config, flags)
    : await fromFiles(inputs, config, flags)

  for (const note of notes) console.error(plainLine(note))
  for (const error of errors) console.error(plainLine(error.message))
  if (errors.length > 0) process.exitCode = 1
  const told = notifications?.map(
    ({ at, rule, kind, title }) => `${at} ${rule} (${kind}): ${title}`,
  )
  const lines = flags.json
    ? [safeJson(JSON.stringify({ ...snapshot, notifications }))]
    : terminalCards(config.locale).snapshot(snapshot)
  if (told?.length && !flags.json) {
    lines.push('', flags.send ? 'Sent:' : 'Would have sent:', told.join('\n'))
  } else if (!flags.json && config.notify?.length) {
    lines.push('', 'No rule would have sent a notification.')
  }
  process.stdout.write(`${lines.join('\n')}\n`)
}

/** The part of a config that decides what the rules send. */
function ruleOptions(config: Config): ReplayOptions {
  const { locale, timeZone, secrets, notify, places, outlines } = config
  return { locale, timeZone, secrets, notify, places, outlines }
}

async function fromFiles(inputs: string[], config: Config, flags: ReplayFlags): Promise<Result> {
  if (flags.speed || flags.send) throw new ClientError('--speed and --send are for a recording')
  const { locale, secrets, notify = [] } = config
  const { at } = flags
  const notes: string[] = []
  const batches: Batch[] = []
  const outcome = await replayMessages(await savedMessages(inputs, config), {
    at,
    locale,
    secrets,
    onDecoded: (message, bytes, events) => {
      if (events.length > 0 && notify.length > 0) batches.push({ source: message.source, events })
      if (events.length > 0) return
      refuseOtherFormat(message, bytes)
      const note = noteOnLinks(message, bytes)
      if (note) notes.push(note)
    },
  })
  if (notify.length === 0) return { ...outcome, notes }

  const notifications: Listed[] = []
  const doubts = await replayRules(batches, {
    ...ruleOptions(config),
    at,
    onNotification: (notification, rule) => notifications.push({ rule: rule.id, ...notification }),
  })
  return { ...outcome, notifications, notes: [...notes, ...doubts.map(({ message }) => message)] }
}

async function fromRecording(paths: string[], config: Config, flags: ReplayFlags): Promise<Result> {
  const { locale, notify } = config
  if (flags.send && !notify?.length)
    throw new ClientError('--send needs --config, with notify rules')
  for (const path of paths) await checkIsFile(path)
  const configured = await configuredSources(config)
  const notifications: Listed[] = []
  const failures: Error[] = []
  let unfollow: (() => void) | undefined

  const { snapshot, errors } = await replayRecording(paths, {
    ...ruleOptions(config),
    at: flags.at,
    speed: flags.speed,
    // A recording may come from anyone, so it is never trusted to name code to load.
    sourceFor: ({ id, use, options }) => {
      const source =
        configured.find((each) => each.id === id) ?? builtIn.get(use)?.({ ...options, id })
      if (source) return source
      throw new ClientError(`"${use}" is not built in; give a --config that has this source`)
    },
    watch: (runtime) => {
      if (flags.speed && !flags.json) unfollow = createOutput({ locale }).follow(runtime)
    },
    onNotification: async (notification, rule) => {
      try {
        if (flags.send) await sendAsReplay(notification, rule, config)
        notifications.push({ rule: rule.id, ...notification })
      } catch (error) {
        failures.push(itemError(rule.id, error))
      }
    },
  }).finally(() => unfollow?.())
  return { snapshot, errors: [...errors, ...failures], notifications }
}

async function checkIsFile(path: string): Promise<void> {
  const advice = 'give a recording, or saved feed files as SOURCE=PATH, like usgs=feed.json'
  const stats = await stat(path).catch((error: unknown) => {
    throw new ClientError(`${path}: ${fileFault(error)}; ${advice}`)
  })
  if (stats.isDirectory()) throw new ClientError(`${path} is a folder; ${advice}`)
}

/** A warning of long ago must not pass for a live one, with people or with programs. */
function sendAsReplay(
  notification: Notification,
  rule: Rule,
  { deadlines = {} }: Config,
): Promise<void> {
  const { id, title } = notification
  const marked = { ...notification, id: `${id}_replay`, title: `[REPLAY] ${title}`, replay: true }
  const deadline = startDeadline(systemClock, choosePolicy(deadlines, rule.deadline))
  return send(rule, marked, deadline, Date.now())
}
