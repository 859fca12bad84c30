import type { Telegram } from '../jma/relay.ts'
import { readEach, readJsonValues, type Decoded, type DecodeInfo } from '../sdk/index.ts'
import { AUTHORITIES, readCencEntry, readWarning, type Bulletin } from './china.ts'
import { readJmaEntry, readJmaWarning } from './japan.ts'

export type WolfxEvent = Telegram | Bulletin

type Fields = Record<string, unknown>

/** Reads socket frames and HTTP bodies. Heartbeats and feeds that we do not know are skipped. */
export function* decode(message: Uint8Array, { name }: DecodeInfo): Generator<Decoded<WolfxEvent>> {
  for (const item of readJsonValues(message)) {
    if (item instanceof Error) {
      yield item
    } else {
      const fields = Object(item.value) as Fields
      const read = (): WolfxEvent | undefined => readSingle(fields, feedOf(fields, name))
      yield* fields.No1 === undefined
        ? readEach([fields], read, () => item.name ?? 'the message')
        : readList(fields)
    }
  }
}

function readSingle(fields: Fields, feed: string): WolfxEvent | undefined {
  if (feed === 'jma_eew') return readJmaWarning(fields)
  return AUTHORITIES.has(feed) ? readWarning(fields, feed) : undefined
}

/** An HTTP body has no `type`. Its fields tell the feed, except among China's, where its URL may. */
function feedOf(fields: Fields, name = ''): string {
  if (typeof fields.type === 'string' && /^[a-z\d_]+$/.test(fields.type)) return fields.type
  if ('AnnouncedTime' in fields || 'Hypocenter' in fields) return 'jma_eew'
  if (!('ReportTime' in fields || 'HypoCenter' in fields)) {
    throw new Error('this is not an early warning or a list from Wolfx')
  }
  const named = name.match(/(cenc|cq|sc|fj|cwa)_eew/g)?.at(-1)
  if (named) return named
  if (!('EventID' in fields)) return 'cwa_eew'
  if ('isFinal' in fields) return 'fj_eew'
  return String(fields.EventID).includes('_') ? 'sc_eew' : 'cenc_eew'
}

/** A list is an object with the keys `No1`, `No2` and so on, newest first. */
function readList(list: Fields): Iterable<Decoded<WolfxEvent>> {
  if (typeof list.type === 'string' && !/^(jma|cenc)_eqlist$/.test(list.type)) return []
  const slots = Object.entries(list)
    .filter(([key]) => /^No\d+$/.test(key))
    .sort(([a], [b]) => Number(a.slice(2)) - Number(b.slice(2)))
  const seen = new Set<string>()
  const read = ([, value]: [string, unknown]): WolfxEvent | undefined => {
    const fields = (value ?? {}) as Fields
    const isUnused = !fields.EventID && !fields.time
    if (isUnused && typeof fields === 'object') return undefined
    if (fields.Title === undefined && fields.shindo === undefined) return readCencEntry(fields)
    // JMA's entries are ordered by arrival, so an older one further down would pass for a revision.
    const telegram = readJmaEntry(fields)
    const unit = `${telegram.type} ${telegram.eventIds.join()}`
    if (seen.has(unit)) return undefined
    seen.add(unit)
    return telegram
  }
  return readEach(slots, read, ([key]) => key)
}
