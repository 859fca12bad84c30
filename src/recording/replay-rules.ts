/** Applies notification rules to saved files, as if each event had come when it was issued. */
import type { RuntimeError } from '../../actors/errors.ts'
import { createContext } from '../../extensions/sdk/context.ts'
import type { Source } from '../../extensions/sdk/extension.ts'
import { Replay, type ReplayOptions } from './replay.ts'
import { redirected, type OnNotification } from './rules.ts'

/** Events of one source that arrive together. */
export interface Batch {
  source: Source
  events: unknown[]
}

interface TimedBatch extends Batch {
  at: number
}

export interface RulesOptions extends ReplayOptions {
  /** Leaves out what was issued later. */
  at?: number | undefined
  onNotification: OnNotification
}

/**
 * @param messages The events of each file, in the order in which the files were given.
 * @returns The errors that are not about the files themselves, such as a place without its areas.
 */
export async function replayRules(
  messages: readonly Batch[],
  { at, onNotification, notify = [], ...options }: RulesOptions,
): Promise<RuntimeError[]> {
  const batches = inOrderOfIssue(messages, at).filter((batch) => batch.at <= (at ?? Infinity))
  const [first] = batches
  if (!first) return []
  const replay = new Replay({ ...options, notify: redirected(notify, onNotification) }, first.at)
  try {
    for (const { source } of batches) if (!replay.has(source.id)) replay.add(source)
    await replay.runtime.start()
    for (const batch of batches) {
      await replay.advanceTo(batch.at)
      await replay.deliver(batch.source.id, batch.events)
    }
    if (at !== undefined) await replay.advanceTo(at)
  } finally {
    await replay.runtime.stop()
  }
  return replay.errors.filter(({ source }) => !replay.has(source))
}

/** What one source issued at one moment is one batch, as it would have been one poll. */
function inOrderOfIssue(messages: readonly Batch[], end: number | undefined): TimedBatch[] {
  const batches = new Map<string, TimedBatch>()
  const undated: TimedBatch[] = []
  let newest: number | undefined
  for (const [index, { source, events }] of messages.entries()) {
    const timeOf = timeReader(source)
    for (const event of events) {
      const { time, isDated } = timeOf(event)
      if (time !== undefined) newest = Math.max(time, newest ?? time)
      const at = time ?? newest ?? NaN
      // Revisions that do not say when they were issued are ranked by the order of their files.
      const key = `${at} ${isDated ? '' : index} ${source.id}`
      let batch = batches.get(key)
      if (!batch) {
        batches.set(key, (batch = { source, events: [], at }))
        if (Number.isNaN(at)) undated.push(batch)
      }
      batch.events.push(event)
    }
  }
  // What has no time and comes ahead of all that has one takes the first time that follows it.
  const all = [...batches.values()]
  const start = all.find(({ at }) => !Number.isNaN(at))?.at ?? end ?? Date.now()
  for (const batch of undated) batch.at = start
  return all.sort((a, b) => a.at - b.at)
}

function timeReader({
  extension,
  options,
}: Source): (event: unknown) => { time?: number; isDated: boolean } {
  const context = createContext(extension, options)
  return (event) => {
    try {
      const reports = [extension.generate(event, context) ?? []].flat()
      const times = reports
        .map(({ issuedAt, time }) => Date.parse(issuedAt ?? time ?? ''))
        .filter((time) => !Number.isNaN(time))
      if (times.length === 0) return { isDated: false }
      return { time: Math.max(...times), isDated: reports.some(({ issuedAt }) => issuedAt) }
    } catch {
      // The replay of the files has reported this event already.
      return { isDated: false }
    }
  }
}
