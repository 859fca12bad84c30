import { setImmediate } from 'node:timers/promises'
import { httpPull, parseXml } from '../sdk/index.ts'
import type { HttpPullOptions, Worker, XmlElement } from '../sdk/index.ts'
import type { CapAlert } from './alert.ts'
import { UNUSED } from './decode.ts'
import { entriesOf, isSelfContained, linksOf } from './feed.ts'

/** Polls an index and follows its links, or polls a single alert. Leaving an index ends nothing. */
export function pullAlerts(options: HttpPullOptions<CapAlert>): Worker<CapAlert> {
  let readable = true
  return httpPull<CapAlert>({
    ...options,
    onBody: async (body, poll) => {
      const { checkpoint, url } = poll
      const entries = await entriesIn(body)
      // Not `poll.first`, which stays true while none of an index's links can be read.
      const history = checkpoint.get('listed') === undefined
      // A mere index is not passed on, or its being readable would hide that its alerts are not.
      if (!entries || entries.some(isSelfContained) || !readable) {
        readable = await poll.receive(body, {
          name: url.origin + url.pathname,
          listing: 'feed',
          history,
        })
      }
      const followed = !entries || (await poll.follow(linksOf(entries), { history }))
      if (entries || readable) checkpoint.set('listed', true)
      return readable && followed
    },
  })
}

/** A national index runs to megabytes. What is wrong with a bad one is left for the decoder to say. */
async function entriesIn(body: Uint8Array): Promise<XmlElement[] | undefined> {
  const parsing = parseXml(body, UNUSED)
  try {
    for (let step = parsing.next(); ; step = parsing.next()) {
      if (step.done) return entriesOf(step.value)
      await setImmediate()
    }
  } catch {
    return undefined
  }
}
