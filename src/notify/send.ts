import { STATUS_CODES } from 'node:http'
import { request } from 'undici'
import type { Deadline } from '../../actors/deadline.ts'
import { ClientError, messageOf, NetworkError } from '../../actors/errors.ts'
import { baseHeaders, withDispatcher } from '../../actors/http/dispatcher.ts'
import { flattenHeaders, retryAfterMs } from '../../actors/http/status.ts'
import { postFor, type Post } from './formats.ts'
import type { Notification } from './notification.ts'
import type { NotifyRule } from './rule.ts'

/** The receiver finds fault with this one notification or wants no more, so waiting will not help. */
export class Refusal extends ClientError {}

const REFUSALS = [400, 410, 413, 415, 422]

/** One attempt at delivery, which ends the deadline. Errors name the host alone: the path is a secret. */
export async function send(
  rule: NotifyRule,
  notification: Notification,
  deadline: Deadline,
  now: number,
): Promise<void> {
  const post = postFor(rule, notification, now)
  if (post) return sendPost(post, deadline, now)
  const { signal } = deadline
  try {
    // A callback that ignores its signal cannot hold up the queue, or a stop.
    await new Promise((resolve, reject) => {
      signal.addEventListener('abort', () => reject(signal.reason))
      Promise.resolve(rule.callback?.(notification, { signal })).then(resolve, reject)
    })
  } finally {
    deadline.end()
  }
}

async function sendPost(
  { url, headers, body }: Post,
  deadline: Deadline,
  now: number,
): Promise<void> {
  const response = await withDispatcher(deadline, async (dispatcher, signal) => {
    const answer = await request(url.origin + url.pathname + url.search, {
      method: 'POST',
      headers: baseHeaders(url, { 'content-type': 'application/json', ...headers }),
      body,
      dispatcher,
      signal,
    })
    answer.body.on('error', () => {}).destroy()
    return answer
  }).catch((error: unknown) => {
    throw new NetworkError(`${url.host}: ${messageOf(error)}`)
  })

  const status = response.statusCode
  if (status < 300) return
  const what = `${url.host} answered ${status} ${STATUS_CODES[status] ?? ''}`.trim()
  if (REFUSALS.includes(status)) throw new Refusal(what)
  if (status < 500 && status !== 408 && status !== 429)
    throw new ClientError(`${what}; check the rule's URL and credentials`)
  throw new NetworkError(what, {
    retryAfterMs: retryAfterMs(flattenHeaders(response.headers), now),
  })
}
