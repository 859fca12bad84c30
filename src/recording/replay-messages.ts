import { itemError } from '../../actors/errors.ts'
import type { Source } from '../../extensions/sdk/extension.ts'
import type { Draft } from '../../machines/ledger/repeats.ts'
import type { RuntimeOptions } from '../runtime/runtime.ts'
import { Replay, type Outcome } from './replay.ts'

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
): Promise<Outcome> {
  let newest: number | undefined
  const stamp = (draft: Draft): Draft | undefined => {
    // A file does not say when it was received. Where a report has no issue time, its own time stands in.
    const time = draft.report.issuedAt ?? draft.report.time
    const receivedAt = time === undefined ? (at ?? newest ?? Date.now()) : Date.parse(time)
    if (time !== undefined) newest = Math.max(receivedAt, newest ?? -Infinity)
    return receivedAt > (at ?? Infinity) ? undefined : { ...draft, receivedAt }
  }
  const replay = new Replay(options, at ?? 0, { stamp })
  for (const { source } of messages) if (!replay.has(source.id)) replay.add(source)

  await replay.runtime.start()
  for (const message of messages) {
    const context = await replay.contextOf(message.source.id)
    try {
      await context.receive(await message.read(), { name: message.name })
    } catch (error) {
      context.error(itemError(message.name, error))
    }
  }
  replay.clock.set(at ?? newest ?? Date.now())
  return replay.finish()
}
