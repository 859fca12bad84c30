/** Fills the socket's gaps from DMDATA's list of telegrams, within its quota of downloads. */
import { LASTING_TYPES, ROUTINE_TYPES, type Telegram } from '../jma/relay.ts'
import {
  ClientError,
  loose,
  NetworkError,
  readJson,
  validate,
  z,
  type Connection,
} from '../sdk/index.ts'
import { BODY_HOST, type Account } from './account.ts'

const MINUTE_MS = 60_000
const DAY_MS = 24 * 60 * MINUTE_MS

/** The service allows 50 downloads in 5 minutes. */
const QUOTA = 45
const QUOTA_SPAN_MS = 5 * MINUTE_MS

/** The service's clock and ours may differ. */
const OVERLAP_MS = 5 * MINUTE_MS

/** Of the warnings that last, only those of volcanoes can be in force for longer. */
const LASTING_MS = 14 * DAY_MS

const MAX_PAGES = 5

/** More than the lists of one backfill can hold, so that none is downloaded twice. */
const MAX_MARKS = 1_500

/** An id is a hash, so a part of it tells telegrams apart. */
const MARK_LENGTH = 16

const itemShape = z.object({
  id: z.string(),
  url: z.string(),
  format: loose.text(),
  receivedTime: z.string().transform(Date.parse),
  head: z.object({ type: z.string(), test: loose.value(z.boolean()) }),
  xmlReport: loose.value(z.object({ head: z.object({ eventId: loose.text() }) })),
})
const pageShape = z.object({ items: z.array(loose.value(itemShape)), nextToken: loose.text() })

type Item = z.output<typeof itemShape>

/**
 * At the first start it brings the last day, and the warnings that may still be in force. It gives
 * `false` while telegrams are left, and is then run again.
 */
export async function backfill(
  connection: Connection<Telegram>,
  since: number | undefined,
  account: Account,
): Promise<boolean> {
  if (recentDownloads(connection).length >= QUOTA) return false
  const history = since === undefined
  let complete = true
  for (const item of await missedItems(connection, since, account)) {
    if (marksOf(connection).includes(markOf(item.id))) continue
    if (!spendQuota(connection)) return false
    const name = `telegram ${item.head.type} ${markOf(item.id)}`
    try {
      const { status, body } = await connection.get(locate(item.url, account), {
        headers: account.headers,
        retries: 0,
        acceptStatuses: [403, 404, 429],
      })
      // A refusal or a request to wait holds for the other telegrams too.
      if (status === 403) throw new ClientError('the key lacks the scope telegram.data')
      if (status === 429) return exhaustQuota(connection)
      if (status === 404) connection.error(new Error(`${name}: it is listed, but is not there`))
      else await connection.receive(body, { name, history })
      markReceived(connection, item.id)
    } catch (error) {
      if (!(error instanceof NetworkError)) throw error
      connection.error(error)
      // The socket itself is still up.
      connection.heartbeat()
      complete = false
    }
  }
  return complete
}

export function markReceived(connection: Connection<Telegram>, id: string): void {
  connection.checkpoint.set('received', [...marksOf(connection), markOf(id)].slice(-MAX_MARKS))
}

/** Tsunami warnings first, then the other warnings. Newest first, so a lifting precedes its warning. */
async function missedItems(
  connection: Connection<Telegram>,
  since: number | undefined,
  account: Account,
): Promise<Item[]> {
  const asked = (connection.checkpoint.get('classifications') ?? []) as string[]
  const classes = asked.filter((name) => name.startsWith('telegram.'))
  const now = connection.clock.now()
  const from = since === undefined ? now - DAY_MS : since - OVERLAP_MS
  const items: Item[] = []
  for (const classification of classes) {
    const isVolcano = classification === 'telegram.volcano'
    const type = LASTING_TYPES.filter((each) => each.startsWith('VF') === isVolcano).join()
    const lastingFrom = since === undefined ? (isVolcano ? 0 : now - LASTING_MS) : from
    items.push(...(await list(connection, account, { classification, type }, lastingFrom)))
    items.push(...(await list(connection, account, { classification }, from)))
  }
  const wanted = items
    .filter(({ format = 'xml' }) => format === 'xml')
    .filter(({ head }) => account.routine || !ROUTINE_TYPES.includes(head.type))
    .sort((a, b) => urgencyOf(b) - urgencyOf(a) || b.receivedTime - a.receivedTime)
  // A warning restates everything, so the earlier ones of its event are not worth a download.
  const newest = new Map(wanted.toReversed().map((item) => [seriesOf(item), item]))
  return wanted.filter((item) => newest.get(seriesOf(item)) === item)
}

async function list(
  connection: Connection<Telegram>,
  { api, headers, drills }: Account,
  query: Record<string, string>,
  from: number,
): Promise<Item[]> {
  const url = new URL('telegram', api)
  const test = drills ? 'including' : 'no'
  url.search = String(new URLSearchParams({ ...query, test, xmlReport: 'true', limit: '100' }))
  const found: Item[] = []
  for (let page = 0; page < MAX_PAGES; page++) {
    const { body } = await connection.get(url, { headers, retries: 0 })
    const { items, nextToken } = validate(pageShape, readJson(body))
    const readable = items.filter((item) => item !== undefined)
    if (readable.length < items.length) {
      connection.error(new Error('the list of telegrams has an item that cannot be read'))
    }
    const recent = readable.filter(({ receivedTime }) => !(receivedTime < from))
    found.push(...recent)
    if (!nextToken || recent.length < readable.length) break
    url.searchParams.set('cursorToken', nextToken)
  }
  return found
}

function urgencyOf({ head }: Item): number {
  return head.type === 'VTSE41' ? 2 : Number(LASTING_TYPES.includes(head.type))
}

function seriesOf({ id, head, xmlReport }: Item): string {
  const event = xmlReport?.head.eventId
  return event && LASTING_TYPES.includes(head.type) && !head.test ? `${head.type} ${event}` : id
}

/** The times of downloads are kept in the checkpoint, since the quota outlasts a restart. */
function recentDownloads({ checkpoint, clock }: Connection<Telegram>): number[] {
  const times = (checkpoint.get('downloads') ?? []) as number[]
  return times.filter((time) => Math.abs(clock.now() - time) <= QUOTA_SPAN_MS)
}

function spendQuota(connection: Connection<Telegram>): boolean {
  const recent = recentDownloads(connection)
  if (recent.length >= QUOTA) return false
  connection.checkpoint.set('downloads', [...recent, connection.clock.now()])
  return true
}

/** Another program at this address has used the quota, so all of its span is waited out. */
function exhaustQuota({ checkpoint, clock }: Connection<Telegram>): false {
  checkpoint.set('downloads', Array<number>(QUOTA).fill(clock.now()))
  return false
}

/** Links to the service's host of telegrams move with an API that is overridden. */
function locate(link: string, { api, allowedHosts }: Account): URL {
  const url = new URL(link, api)
  const moves = url.host === BODY_HOST && !allowedHosts.includes(url.host)
  return moves ? new URL(`..${url.pathname}`, api) : url
}

function marksOf({ checkpoint }: Connection<Telegram>): string[] {
  return (checkpoint.get('received') ?? []) as string[]
}

function markOf(id: string): string {
  return id.slice(0, MARK_LENGTH)
}
