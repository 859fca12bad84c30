import { setTimeout } from 'node:timers/promises'
import { RuntimeError } from '../../actors/errors.ts'
import type { ManualClock } from '../../actors/manual-clock.ts'
import type { Source } from '../../extensions/sdk/extension.ts'
import type { Notification } from '../notify/notification.ts'
import { checkRules, watchesGroups, type NotifyRule, type Rule } from '../notify/rule.ts'
import type { Runtime, RuntimeOptions } from '../runtime/runtime.ts'
import type { Entry, Header } from './format.ts'
import { readRecording } from './read-recording.ts'
import { Replay, type Outcome } from './replay.ts'

export interface RecordingOptions extends Omit<RuntimeOptions, 'sources'> {
  /** Makes a source that the recording names. If it throws, that source's messages are left out. */
  sourceFor: (recorded: Header['sources'][number]) => Source
  /** Stop at this time. Default: that of the last message. */
  at?: number
  /** How many times faster than it happened. Default: at once. */
  speed?: number
  /** Called before anything is replayed. */
  watch?: (runtime: Runtime) => void
  /** Gets what each rule would have sent. No rule's own output is used. */
  onNotification: (notification: Notification, rule: Rule) => unknown
}

/** A longer silence is jumped, rather than stepped through timer by timer. */
const MAX_STEPPED_MS = 3_600_000

/** Sends a recording through the real decoders, supervisor and rules, on the recording's own time. */
export async function replayRecording(path: string, options: RecordingOptions): Promise<Outcome> {
  const { sourceFor, at = Infinity, speed = Infinity, watch, onNotification, ...rest } = options
  const early: RuntimeError[] = []
  const asIs = (text: string): string => text
  const seen = new Set<string>()
  let replay: Replay | undefined

  const begin = async (header: Header): Promise<Replay> => {
    const notify = listening(rest.notify ?? recordedRules(header), onNotification)
    const begun = new Replay({ ...rest, notify }, Math.min(Date.parse(header.at), at))
    watch?.(begun.runtime)
    await begun.runtime.start()
    return begun
  }

  try {
    for await (const line of readRecording(path)) {
      if (line instanceof Error) {
        if (replay) replay.runtime.fail('recording', line)
        else early.push(new RuntimeError('recording', line, asIs))
      } else if ('version' in line) {
        replay ??= await begin(line)
        for (const recorded of line.sources.filter(({ id }) => !seen.has(id))) {
          seen.add(recorded.id)
          try {
            replay.add(sourceFor(recorded))
          } catch (error) {
            replay.runtime.fail(recorded.id, error)
          }
        }
      } else if (replay && Date.parse(line.at) <= at) {
        await moveTo(replay.clock, Date.parse(line.at), speed)
        if (replay.has(line.source)) await feed(replay, line)
        else if (!seen.has(line.source))
          replay.runtime.fail(line.source, "the recording's header does not list this source")
        seen.add(line.source)
      }
    }
    if (!replay) throw early[0]
    if (at < Infinity) replay.clock.set(at)
    const outcome = await replay.finish()
    return { ...outcome, errors: [...early, ...outcome.errors] }
  } finally {
    await replay?.runtime.stop()
  }
}

async function feed(replay: Replay, entry: Entry): Promise<void> {
  const { source, name, listing, history, text, base64, event } = entry
  const context = await replay.contextOf(source)
  const message = text ?? (base64 === undefined ? undefined : Buffer.from(base64, 'base64'))
  context.heartbeat()
  if (message === undefined) await context.emit(event, { history })
  else await context.receive(message, { name, listing, history })
  await replay.runtime.notifier.emptied()
}

async function moveTo(clock: ManualClock, time: number, speed: number): Promise<void> {
  if (speed === Infinity && time - clock.now() > MAX_STEPPED_MS) clock.set(time)
  while (clock.now() < time) {
    const stepMs = Math.min(time - clock.now(), Math.ceil(speed * 250))
    if (speed < Infinity) await setTimeout(stepMs / speed)
    clock.advance(stepMs)
  }
  clock.set(time)
}

function recordedRules({ rules }: Header): NotifyRule[] {
  return rules.map((rule) => ({ ...rule, callback: () => {} }))
}

/** A recording has no word of a source's health, so nothing is told of deafness. */
function listening(
  rules: readonly NotifyRule[],
  onNotification: RecordingOptions['onNotification'],
): NotifyRule[] {
  return checkRules(rules)
    .filter(watchesGroups)
    .map((rule) => ({
      name: rule.id,
      when: { ...rule.when, deafForMs: undefined },
      magnitudeStep: rule.magnitudeStep,
      recentMs: rule.recentMs,
      callback: (notification) => onNotification(notification, rule),
    }))
}
