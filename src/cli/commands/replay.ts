import { createReadStream } from 'node:fs'
import { pathToFileURL } from 'node:url'
import { systemClock } from '../../../actors/clock.ts'
import { choosePolicy, startDeadline } from '../../../actors/deadline.ts'
import { ClientError, itemError, messageOf } from '../../../actors/errors.ts'
import { MAX_BODY_BYTES } from '../../../actors/http/request.ts'
import type { Source } from '../../../extensions/sdk/extension.ts'
import type { Notification } from '../../notify/notification.ts'
import type { Rule } from '../../notify/rule.ts'
import { send } from '../../notify/send.ts'
import { replayMessages, type SavedMessage } from '../../recording/replay-messages.ts'
import { replayRecording } from '../../recording/replay-recording.ts'
import type { Outcome } from '../../recording/replay.ts'
import { plainLine } from '../../wording/card.ts'
import { builtIn, configuredSources, makeSource, splitAssignment } from '../catalog.ts'
import { readConfig, type Config } from '../config.ts'
import { filesAt, readUpTo } from '../files.ts'
import { createOutput, safeJson, terminalCards } from '../output.ts'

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
  notifications?: Listed[]
}

export async function replay(inputs: string[], flags: ReplayFlags): Promise<void> {
  const read = await readConfig(flags.config)
  const config = { ...read, locale: flags.locale ?? read.locale }
  const [first = ''] = inputs
  const isRecording = inputs.length === 1 && !first.includes('=')
  const { snapshot, errors, notifications } = isRecording
    ? await fromRecording(first, config, flags)
    : await fromFiles(inputs, config, flags)

  for (const error of errors) console.error(plainLine(error.message))
  if (errors.length > 0) process.exitCode = 1
  const told = notifications?.map(
    ({ at, rule, kind, title }) => `${at} ${rule} (${kind}): ${title}`,
  )
  const lines = flags.json
    ? [safeJson(JSON.stringify({ ...snapshot, notifications }))]
    : terminalCards(config.locale).snapshot(snapshot)
  if (told?.length && !flags.json)
    lines.push('', flags.send ? 'Sent:' : 'Would have sent:', told.join('\n'))
  process.stdout.write(`${lines.join('\n')}\n`)
}

async function fromFiles(inputs: string[], config: Config, flags: ReplayFlags): Promise<Result> {
  if (flags.speed || flags.send) throw new ClientError('--speed and --send are for a recording')
  const sources = new Map((await configuredSources(config)).map((source) => [source.id, source]))
  const messages: SavedMessage[] = []
  for (const input of inputs) {
    const [use, path] = splitAssignment(input)
    if (!path) throw new ClientError(`write SOURCE=PATH, not "${input}"`)
    const source = sources.get(use) ?? (await sourceForFile(use, path))
    sources.set(use, source)
    const { maxBytes = MAX_BODY_BYTES } = source.options as { maxBytes?: number }
    const names = path === '-' ? [path] : await filesAt(path).catch(() => [path])
    if (names.length === 0)
      messages.push({
        source,
        name: path,
        read: () => Promise.reject(new Error('the folder has no files')),
      })
    for (const name of names) {
      const read = (): Promise<Uint8Array> =>
        readUpTo(name === '-' ? process.stdin : createReadStream(name), maxBytes)
      messages.push({ source, name, read })
    }
  }
  return replayMessages(messages, { at: flags.at, locale: config.locale, secrets: config.secrets })
}

/** An extension may insist on a URL, though nothing is fetched here. */
function sourceForFile(use: string, path: string): Promise<Source> {
  return makeSource(use, {}, process.cwd()).catch((error: unknown) => {
    if (!messageOf(error).includes('url: is missing')) throw error
    return makeSource(use, { url: pathToFileURL(path).href }, process.cwd())
  })
}

async function fromRecording(path: string, config: Config, flags: ReplayFlags): Promise<Result> {
  const { locale, notify, secrets } = config
  if (flags.send && !notify?.length)
    throw new ClientError('--send needs --config, with notify rules')
  const configured = await configuredSources(config)
  const notifications: Listed[] = []
  const failures: Error[] = []
  let unfollow: (() => void) | undefined

  const { snapshot, errors } = await replayRecording(path, {
    locale,
    notify,
    secrets,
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
