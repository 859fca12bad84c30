/** What is particular to the two U.S. tsunami warning centres. */
import type { KeyType, Report } from '../sdk/index.ts'
import { parameters, type CapAlert, type Info } from './alert.ts'

const CENTRES = { PAAQ: 'NTWC', PHEB: 'PTWC' }

/** One message of a centre, in one product: the text for one audience, such as `WEAK51`. */
export interface Bulletin {
  centre: string
  serial: number
  event: string
  product: string | undefined
}

/** Messages are named with their time, since one identifier serves several products. */
type BulletinData = { product?: string; message: string; replaces: string[] }

export function bulletinOf({ identifier, infos, product }: CapAlert): Bulletin | undefined {
  const [, code, serial, event] = /^(PAAQ|PHEB)-(\d+)-(\S+)$/.exec(identifier) ?? []
  if (!event) return undefined
  const named = infos.flatMap((info) => [info.web, ...info.parameters.map(([name]) => name)])
  return {
    centre: CENTRES[code as keyof typeof CENTRES],
    serial: Number(serial),
    event,
    product: named.map(productIn).find(Boolean) ?? product,
  }
}

/** The product that a URL or a parameter's name stands for. */
export function productIn(text: string | undefined): string | undefined {
  return /(?:^|[/\\])(W[A-Z]{3}\d\d)(?:$|[/\\.])/.exec(text ?? '')?.[1]
}

/** The unit is the product, so a bulletin that was missed leaves no gap in it. */
export function bulletinKeys(
  alert: CapAlert,
  { centre, event, product }: Bulletin,
): Pick<Report, 'unitKeys' | 'groupKeys'> {
  const data: BulletinData = {
    product,
    message: `${alert.identifier} ${alert.sent}`,
    replaces: alert.references.map(({ identifier, sent }) => `${identifier} ${sent}`),
  }
  return {
    unitKeys: [{ type: 'cap.tsunami', id: `${centre}/${event}/${product ?? ''}`, data }],
    groupKeys: [{ type: 'cap.incident', id: `${centre}/${event}` }],
  }
}

/** A message with no `info`, and no URL to tell its product, ends only the messages that it names. */
export const bulletinKeyType: KeyType = {
  isCoveredBy(key, other, same) {
    if (same || other.type !== key.type) return same
    const [mine, theirs] = [key.data, other.data] as [BulletinData, BulletinData]
    if (mine.product && theirs.product) return false
    // Both ways round, so that the later one covers even if it is a cancellation.
    return theirs.replaces.includes(mine.message) || mine.replaces.includes(theirs.message)
  },
}

/** The grade on the `tsunami` scale. Until about 2013 the event was just "Tsunami". */
export function gradeOf(info: Info): string | undefined {
  const words = [info.event, ...parameters([info], 'TsunamiSystemCategory')].join(' ')
  return /warning|advisory|watch|information/i.exec(words)?.[0].toLowerCase()
}
