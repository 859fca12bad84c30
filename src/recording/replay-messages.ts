import type { RuntimeError } from '../../actors/errors.ts'
import type { Source } from '../../extensions/sdk/extension.ts'
import type { Draft } from '../../machines/ledger/repeats.ts'
import type { RuntimeOptions, Snapshot } from '../runtime/runtime.ts'
import { Replay } from './replay.ts'

/** A saved message, such as a file. `read` may reject, which costs only this one. */
export interface SavedMessage {
  source: Source
  name: string
  read(): Promise<Uint8Array | string> | Uint8Array | string
}

export interface MessagesOptions extends Omit<RuntimeOptions, 'sources'> {
  /** Show how things stood then, leaving out what was issued later. Default: the newest time in the input. */
  at?: number
}

/** Sends saved messages through the real decoders and supervisor. Nothing ages out. */
export async function replayMessages(
  messages: readonly SavedMessage[],
  { at, ...options }: MessagesOptions = {},
): Promise<{ snapshot: Snapshot; errors: RuntimeError[] }> {
  let newest: number | undefined
  const stamp = (draft: Draft): Draft | undefined => {
    // A file does not say when it was received. Where a report has no issue time, its own time stands in.
    const time = draft.report.issuedAt ?? draft.report.time
    const receivedAt = time === undefined ? (at ?? newest ?? Date.now()) : Date.parse(time)
    if (time !== undefined) newest = Math.max(receivedAt, newest ?? -Infinity)
    return receivedAt > (at ?? Infinity) ? undefined : { ...draft, receivedAt }
  }
  const sources = [...new Map(messages.map(({ source }) => [source.id, source])).values()]
  const replay = new Replay({ ...options, sources }, at ?? 0, { stamp })
  const { runtime, clock } = replay
  const errors: RuntimeError[] = []
  runtime.on('error', (error) => errors.push(error))

  await runtime.start()
  for (const message of messages) {
    const context = await replay.contextOf(message.source.id)
    try {
      await context.receive(await message.read(), { name: message.name })
    } catch (error) {
      context.error(error)
    }
  }
  clock.set(at ?? newest ?? Date.now())
  await runtime.stop()
  const snapshot = runtime.snapshot()
  // The times at which a replayed source began, ended or failed would mean nothing.
  for (const source of snapshot.sources) {
    source.since = snapshot.at
    source.lastError &&= { ...source.lastError, at: snapshot.at }
  }
  return { snapshot, errors }
}
