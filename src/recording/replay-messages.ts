import { itemError } from '../../actors/errors.ts'
import type { Source } from '../../extensions/sdk/extension.ts'
import type { Draft } from '../../machines/ledger/repeats.ts'
import { Replay, type Outcome, type ReplayOptions } from './replay.ts'

/** A saved message, such as a file. `read` may reject, which costs only this one. */
export interface SavedMessage {
  source: Source
  name: string
  read(): Promise<Uint8Array | string> | Uint8Array | string
}

export interface MessagesOptions extends ReplayOptions {
  /** Show how things stood then, leaving out what was issued later. Default: the newest time in the input. */
  at?: number | undefined
  /** Gets each message that could be loaded, with the events that were decoded from it. */
  onDecoded?: (message: SavedMessage, bytes: Uint8Array, events: unknown[]) => void
}

/** Sends saved messages through the real decoders and supervisor. Nothing ages out. */
export async function replayMessages(
  messages: readonly SavedMessage[],
  { at, onDecoded, ...options }: MessagesOptions = {},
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
  let events: unknown[] = []
  for (const { source } of messages) {
    if (replay.has(source.id)) continue
    replay.add(onDecoded ? tapped(source, (event) => events.push(event)) : source)
  }

  await replay.runtime.start()
  for (const message of messages) {
    const context = await replay.contextOf(message.source.id)
    try {
      const body = await message.read()
      const bytes = typeof body === 'string' ? Buffer.from(body) : body
      events = []
      await context.receive(bytes, { name: message.name })
      onDecoded?.(message, bytes, events)
    } catch (error) {
      context.error(itemError(message.name, error))
    }
  }
  replay.clock.set(at ?? newest ?? Date.now())
  return replay.finish()
}

function tapped(source: Source, onEvent: (event: unknown) => void): Source {
  const { extension } = source
  const decode: typeof extension.decode = function* (message, info) {
    for (const item of extension.decode(message, info)) {
      if (item !== undefined && !(item instanceof Error)) onEvent(item)
      yield item
    }
  }
  return { ...source, extension: { ...extension, decode } }
}
