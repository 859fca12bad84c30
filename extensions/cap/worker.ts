import { NwsEndings, NWS_PERIOD_MS } from '../nws/endings.ts'
import { httpPull, NetworkError } from '../sdk/index.ts'
import type { HttpPullOptions, HttpResponse, Poll, Worker } from '../sdk/index.ts'
import type { CapAlert } from './alert.ts'
import { FeedReader } from './feed-reader.ts'
import { bulletinFeedAt, bulletinLinks, CENTRE_CODES } from './issuers/bulletin-list.ts'
import { renewalMs } from './lifetime.ts'

interface Options extends HttpPullOptions<CapAlert> {
  url: string
  mirrors?: string[] | undefined
  preset?: string | undefined
  lifetimeHours: number
}

/** Polls an index and follows its links, or polls a document that holds its alerts. */
export function pullAlerts({ preset, lifetimeHours, ...options }: Options): Worker<CapAlert> {
  const reader = new FeedReader(lifetimeHours)
  const bulletins = bulletinFeedAt(options.url, preset)
  const centre = bulletins?.centre ?? CENTRE_CODES[preset ?? '']
  const endings = preset === 'nws' ? new NwsEndings() : undefined
  let hasFallenBack = false
  let readInFullAt = -Infinity

  const onBody = (body: Uint8Array, poll: Poll<CapAlert>): Promise<boolean> => {
    readInFullAt = poll.clock.now()
    const links = bulletinLinks(body, centre)
    if (links) hasFallenBack = false
    return links ? reader.readBulletins(body, links, poll) : reader.read(body, poll)
  }

  /** Reads the centre's Atom file in place of its list. Returns whether that could be had. */
  const fallBack = async (atom: string, poll: Poll<CapAlert>): Promise<boolean> => {
    const response = await poll.get(atom, { retries: 0 }).catch(() => undefined)
    poll.signal.throwIfAborted()
    if (!response) return false
    // Whoever gave the Atom file's URL may be serving nothing else.
    if (!hasFallenBack && options.url !== atom) {
      poll.error(
        new NetworkError('the bulletin list cannot be read, so only the latest bulletin is seen'),
      )
    }
    hasFallenBack = true
    poll.heartbeat(options.defaultPeriodMs ?? 60_000)
    await reader.read(response.body, poll)
    return true
  }

  return httpPull<CapAlert>({
    ...options,
    ...(bulletins && {
      url: bulletins.list,
      mirrors: [...(options.mirrors ?? []), bulletins.atom],
    }),
    ...(endings && { minimumPeriodMs: Math.max(NWS_PERIOD_MS, options.minimumPeriodMs ?? 0) }),
    onBody,
    async onResponse(response, poll, byDefault) {
      if (bulletins?.list === poll.url.href && isUnusableList(response)) {
        // The list is asked for again in full at the next poll.
        if (await fallBack(bulletins.atom, poll)) return false
      }
      const handled = await byDefault()
      await endings?.emit(poll)
      // A feed that never changes must still be read now and then, to renew what it lists.
      const sinceMs = poll.clock.now() - readInFullAt
      return response.status === 304 && sinceMs >= renewalMs(lifetimeHours) ? false : handled
    },
  })
}

/** A server that asks for a pause means that for the Atom file too. */
function isUnusableList({ status, body }: HttpResponse): boolean {
  return status === 200 ? !bulletinLinks(body) : status >= 400 && status !== 429
}
