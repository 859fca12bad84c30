import type { Dispatcher } from 'undici'
import type { Deadline } from '../../actors/deadline.ts'
import { messageOf, NetworkError } from '../../actors/errors.ts'
import { readBody } from '../../actors/http/body.ts'
import { baseHeaders, withDispatcher, type ConnectionPool } from '../../actors/http/dispatcher.ts'
import { flattenHeaders } from '../../actors/http/status.ts'
import { errorFor, type Answer } from './answers.ts'
import { postFor, type Post } from './formats.ts'
import { MqttConnection } from './mqtt/connection.ts'
import type { Notification } from './notification.ts'
import { identifyOutput, type OutputKind, type Outputs } from './output.ts'

const MAX_ERROR_BYTES = 16 * 1024

/** The codes of the errors that say that the other side has closed the connection. */
const HUNG_UP = ['UND_ERR_SOCKET', 'ECONNRESET', 'EPIPE']

/** A new reason for each answer would need a stack trace. */
const UNREAD = new Error('the rest of the answer is not needed')

const preloaded = new Set<string>()

/** Loads the package that an output needs, so that the first warning does not wait for it. */
export function preload(outputs: Outputs): void {
  const name = outputs.mqtt ? 'mqtt' : 'undici'
  if (outputs.callback || preloaded.has(name)) return
  preloaded.add(name)
  // If it cannot be loaded, each attempt at delivery says so.
  import(name).catch(() => {})
}

/**
 * Makes one attempt at delivery, and ends the deadline.
 *
 * @param pool Without one, a request has a connection of its own.
 */
export async function send(
  outputs: Outputs,
  notification: Notification,
  deadline: Deadline,
  now: number,
  pool?: ConnectionPool,
): Promise<void> {
  try {
    const post = postFor(outputs, notification, now)
    if (post) await sendPost(identifyOutput(outputs).kind, post, deadline, now, pool)
    else if (outputs.mqtt) await publish(outputs.mqtt, notification, deadline.signal)
    else await call(outputs.callback, notification, deadline.signal)
  } finally {
    deadline.end()
  }
}

async function sendPost(
  kind: OutputKind,
  post: Post,
  deadline: Deadline,
  now: number,
  pool: ConnectionPool | undefined,
): Promise<void> {
  const { host, origin } = post.url
  const work = (dispatcher: Dispatcher, signal: AbortSignal, isReused: boolean): Promise<Answer> =>
    request(kind, post, dispatcher, signal).catch((error: NodeJS.ErrnoException) => {
      // A server may close an idle connection just as it is used, and that must not cost a backoff.
      if (!isReused || !HUNG_UP.includes(error.code ?? '')) throw error
      return request(kind, post, dispatcher, signal)
    })
  const answer = await (pool?.use(deadline, work, origin) ?? withDispatcher(deadline, work)).catch(
    (error: unknown) => {
      throw new NetworkError(`${host}: ${messageOf(error)}`)
    },
  )
  if (answer.status >= 300) throw errorFor(kind, answer, now)
}

async function request(
  kind: OutputKind,
  { url, headers, body }: Post,
  dispatcher: Dispatcher,
  signal: AbortSignal,
): Promise<Answer> {
  const response = await dispatcher.request({
    origin: url.origin,
    path: url.pathname + url.search,
    method: 'POST',
    headers: baseHeaders(url, { 'content-type': 'application/json', ...headers }),
    body,
    signal,
  })
  response.body.on('error', () => {})
  const status = response.statusCode
  const details = kind === 'telegram' && status >= 300 ? await readJson(response.body) : undefined
  // The rest of an answer is never waited for. If it is all there already, the connection stays.
  response.body.destroy(UNREAD)
  return { host: url.host, status, headers: flattenHeaders(response.headers), body: details }
}

/** A proxy's error page is no JSON, and the status alone must then do. */
function readJson(body: AsyncIterable<Uint8Array>): Promise<unknown> {
  return readBody(body, {}, MAX_ERROR_BYTES)
    .then((bytes): unknown => JSON.parse(Buffer.from(bytes).toString()))
    .catch(() => undefined)
}

/** Each attempt has its own connection, so the outbox is the only queue and an idle rule holds none. */
async function publish(
  { topic, retain, ...broker }: NonNullable<Outputs['mqtt']>,
  notification: Notification,
  signal: AbortSignal,
): Promise<void> {
  const connection = await MqttConnection.open(broker, { signal })
  try {
    await connection.publish(topic, JSON.stringify(notification), { retain })
  } finally {
    await connection.close()
  }
}

/** A callback that ignores its signal cannot hold up the queue, or a stop. */
function call(
  callback: Outputs['callback'],
  notification: Notification,
  signal: AbortSignal,
): Promise<unknown> {
  return new Promise((resolve, reject) => {
    signal.addEventListener('abort', () => reject(signal.reason))
    Promise.resolve(callback?.(notification, { signal })).then(resolve, reject)
  })
}
