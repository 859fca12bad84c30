import { kindOf } from '../../actors/errors.ts'
import { httpPull, type HttpPullOptions, type Poll } from '../../actors/http/http-pull.ts'
import { publicUrl } from '../../actors/secrets.ts'
import type { Worker } from '../../actors/worker.ts'

/** The options of `pullLists`. */
export interface PullListsOptions<Event = unknown> extends Omit<
  HttpPullOptions<Event>,
  'onResponse'
> {
  /** The other lists, relative to the URL that was asked, so that they move with it. */
  beside: (url: URL) => string[]
}

/**
 * `httpPull` for an agency that spreads its news over several lists on one host. A list that the
 * server refuses or garbles does not hold up the others, but the source is not healthy until every
 * list can be read.
 *
 * @example
 * pullLists({ url, beside: ({ pathname }) => (pathname === '/quakes' ? ['/volcanoes'] : []) })
 */
export function pullLists<Event = unknown>({
  beside,
  ...options
}: PullListsOptions<Event>): Worker<Event> {
  return httpPull<Event>({
    ...options,
    onResponse: async ({ status }, poll, byDefault) => {
      // A server that refuses the key or asks for a pause means that for every list.
      const others = status === 401 || status === 429 ? [] : beside(poll.url)
      const readable: unknown[] = []
      try {
        const handled = await byDefault()
        readable.push(handled)
        return handled
      } finally {
        for (const link of others) readable.push(await receiveList(poll, new URL(link, poll.url)))
        // Health goes by the last message, and a good list must not hide a bad one.
        if (others.length > 0) poll.setMissing('lists', readable.includes(false))
        if (others.length > 0 && readable.includes(false)) {
          poll.error(new Error('not every list could be read'))
        }
      }
    },
  })
}

/** `false` if the list is refused or garbled, and `undefined` if it is out of reach. */
async function receiveList<Event>(poll: Poll<Event>, url: URL): Promise<boolean | undefined> {
  try {
    const { body, status } = await poll.get(url, { retries: 0 })
    const mark = `read ${url.pathname}`
    const history = poll.checkpoint.get(mark) === undefined
    const info = { name: publicUrl(url), listing: url.pathname, history }
    const readable = status === 204 || (await poll.receive(body, info))
    if (readable) poll.checkpoint.set(mark, true)
    return readable
  } catch (error) {
    poll.error(error)
    return kindOf(error) === 'network' ? undefined : false
  }
}
