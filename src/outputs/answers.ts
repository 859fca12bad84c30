/** What a receiver's HTTP answer means for the notification that was sent. */
import { z } from 'zod'
import { ClientError, NetworkError } from '../../actors/errors.ts'
import { retryAfterMs, type ResponseHeaders } from '../../actors/http/status.ts'
import type { OutputKind } from './output.ts'

/** The receiver finds fault with this one notification, so waiting will not help. */
export class RefusedError extends ClientError {}

/** The receiver no longer exists, so no notification will get through. */
export class GoneError extends ClientError {}

export interface Answer {
  host: string
  status: number
  headers: ResponseHeaders
  /** Read only from Telegram, which explains its errors there. */
  body?: unknown
}

const REFUSED = [400, 413, 415, 422]

/** Besides 410. Elsewhere a 404 may come from a proxy whose server is restarting. */
const GONE: Partial<Record<OutputKind, number[]>> = {
  discord: [401, 404],
  slack: [404],
  telegram: [401, 404],
}

const telegramFailure = z.object({
  description: z.string().optional(),
  parameters: z
    .object({ retry_after: z.number().optional(), migrate_to_chat_id: z.number().optional() })
    .optional(),
})

/** The error for an answer that is no success. It names the host alone, as the path is a secret. */
export function errorFor(kind: OutputKind, answer: Answer, now: number): Error {
  const { host, status, headers, body } = answer
  const { description, parameters } = telegramFailure.safeParse(body).data ?? {}
  // A server may quote the path, and with it the bot's token.
  const reason = description?.replace(/\d+:[\w-]+/g, '[secret]').slice(0, 200)
  const { STATUS_CODES } = process.getBuiltinModule('node:http')
  const what = `${host} answered ${status} ${reason ?? STATUS_CODES[status] ?? ''}`.trim()

  if (status === 410 || GONE[kind]?.includes(status)) return new GoneError(what)
  if (status >= 500 || status === 408 || status === 429) {
    const seconds = parameters?.retry_after
    return new NetworkError(what, {
      retryAfterMs: seconds === undefined ? retryAfterMs(headers, now) : seconds * 1_000,
    })
  }
  if (parameters?.migrate_to_chat_id !== undefined)
    return new ClientError(`${what}; change the rule's chatId to ${parameters.migrate_to_chat_id}`)
  // Telegram also answers 400 for a wrong chat, and then the notification is worth keeping.
  if (kind === 'telegram' && !/\btext\b|too long/i.test(reason ?? ''))
    return new ClientError(`${what}; check the rule's chatId, and that the bot may write there`)
  if (REFUSED.includes(status)) return new RefusedError(what)
  return new ClientError(`${what}; check the rule's URL and credentials`)
}
