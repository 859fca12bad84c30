import { setTimeout } from 'node:timers/promises'
import { RuntimeError } from '../../actors/errors.ts'
import { NotificationHold } from '../../actors/notification-hold.ts'
import type { Source } from '../../extensions/sdk/extension.ts'
import type { NotifyRule } from '../notify/rule.ts'
import type { Runtime } from '../runtime/runtime.ts'
import type { RecordedMessage, Header } from './format.ts'
import { readRecordings } from './read-recording.ts'
import { Replay, type Outcome, type ReplayOptions } from './replay.ts'
import { redirected, type OnNotification } from './rules.ts'

export interface RecordingOptions extends ReplayOptions {
  /** Makes a source that the recording names. If it throws, that source's messages are left out. */
  sourceFor: (recorded: Header['sources'][number]) => Source
  /** Stop at this time. Default: that of the last message. */
  at?: number
  /** How many times faster than it happened. Default: at once. */
  speed?: number
  /** Called before anything is replayed. */
  watch?: (runtime: Runtime) => void
  onNotification: OnNotification
}

/**
 * Sends a recording, or the parts of one that was rotated, through the real decoders, supervisor
 * and rules, on the recording's own time.
 */
export async function replayRecording(
  paths: readonly string[],
  options: RecordingOptions,
): Promise<Outcome> {
  const { sourceFor, at = Infinity, speed = Infinity, watch, onNotification, ...rest } = options
  const early: RuntimeError[] = []
  const asIs = (text: string): string => text
  const seen = new Set<string>()
  const holds = new Map<string, NotificationHold>()
  let replay: Replay | undefined

  const begin = async (header: Header): Promise<Replay> => {
    const notify = redirected(rest.notify ?? recordedRules(header), onNotification)
    const places = { ...header.places, ...rest.places }
    const timeZone = rest.timeZone ?? header.timeZone
    const begun = new Replay(
      { ...rest, notify, places, timeZone },
      Math.min(Date.parse(header.at), at),
    )
    watch?.(begun.runtime)
    await begun.runtime.start()
    return begun
  }

  try {
    for await (const line of readRecordings(paths)) {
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
        await moveTo(replay, Date.parse(line.at), speed)
        if (replay.has(line.source)) await feed(replay, line, holds)
        else if (!seen.has(line.source))
          replay.runtime.fail(line.source, "the recording's header does not list this source")
        seen.add(line.source)
      }
    }
    if (!replay) throw early[0]
    for (const hold of holds.values()) hold.release()
    await replay.settle()
    if (at < Infinity) await replay.advanceTo(at)
    const outcome = await replay.finish()
    return { ...outcome, errors: [...early, ...outcome.errors] }
  } finally {
    await replay?.runtime.stop()
  }
}

async function feed(
  replay: Replay,
  entry: RecordedMessage,
  holds: Map<string, NotificationHold>,
): Promise<void> {
  const { source, name, listing, history, held, text, base64, event } = entry
  const context = await replay.contextOf(source)
  const message = text ?? (base64 === undefined ? undefined : Buffer.from(base64, 'base64'))
  const hold = holds.get(source) ?? new NotificationHold(context)
  holds.set(source, hold)
  if (held !== 'next') hold.release()
  if (held) hold.include()
  context.heartbeat()
  if (message === undefined) await context.emit(event, { history })
  else await context.receive(message, { name, listing, history })
  await replay.settle()
}

async function moveTo(replay: Replay, time: number, speed: number): Promise<void> {
  const { clock } = replay
  while (speed < Infinity && clock.now() < time) {
    const stepMs = Math.min(time - clock.now(), Math.ceil(speed * 250))
    await setTimeout(stepMs / speed)
    clock.advance(stepMs)
  }
  await replay.advanceTo(time)
}

function recordedRules({ rules }: Header): NotifyRule[] {
  return rules.map((rule) => ({ ...rule, callback: () => {} }))
}
