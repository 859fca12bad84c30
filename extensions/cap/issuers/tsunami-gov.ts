/** The two U.S. tsunami warning centres. Each bulletin restates the whole of its product. */
import type { Geometry, KeyType } from '../../sdk/index.ts'
import { parameters, type CapAlert, type Info } from '../alert.ts'
import { quakeOf } from '../quake.ts'
import { centreOf } from '../shapes.ts'
import { capitalised } from '../text.ts'
import type { Zone } from '../zones.ts'
import type { Issuer, Keys, Meaning } from './issuer.ts'
import { isRegion, regionCodes } from './ptwc-regions.ts'
import { isThreat, threatMeaning, threatZone } from './ptwc-threats.ts'
import { leadingVtec } from './vtec.ts'

const IDENTIFIER = /^(PAAQ|PHEB)-(\d+)-(\S+)$/
const CENTRES = { PAAQ: 'NTWC', PHEB: 'PTWC' }

/** The centres write about once an hour while there is danger, and their feeds keep old bulletins. */
const MAX_SILENT_HOURS = 6

export const tsunamiGov: Issuer = {
  recognises: ({ identifier }) => IDENTIFIER.test(identifier),
  hazard: () => 'tsunami',
  centre: (alert) => bulletinOf(alert).centre,
  keys: bulletinKeys,
  // The PTWC's last word on a tsunami is an update with no block at all.
  endsWithoutInfo: ({ msgType }) => msgType === 'update',

  meaning(info, _, standard) {
    const isCancellation = /cancel/i.test(info.event ?? '') || leadingVtec(info)?.action === 'CAN'
    return {
      matter: 'tsunami',
      ended: isCancellation ? 'lifted' : standard.ended,
      // A warning holds until further notice. `expires` is only when the next bulletin is due.
      endAssumed: true,
      maxHours: MAX_SILENT_HOURS,
      ...(threatMeaning(info) ?? domesticMeaning(info)),
    }
  },

  zones(zones, alert, meaning) {
    if (meaning.isNotice) return []
    if (!isThreat(meaning)) return zones.flatMap((zone) => coastIn(zone, alert))
    const quake = quakeOf(alert, 'tsunami') ?? {}
    const codes = regionCodes(bulletinOf(alert).product, quake, meaning.level !== 'watch')
    return zones.map((zone) => threatZone(zone, codes))
  },

  texts({ event }, { ended, level }, { t }) {
    // A centre calls its lifting a "Tsunami Cancellation", which would read as a false alarm.
    if (ended) return { title: t('tsunamiAlert') }
    return { title: event === 'Tsunami' && level ? `${event} ${capitalised(level)}` : undefined }
  },

  area: ({ name, codes }, _, { t }) =>
    isRegion(codes) ? { name: t('amongOthers', { name }) } : {},

  amend: ({ areas, location: name }, _, { t }) =>
    name && areas?.some(({ codes }) => isRegion(codes))
      ? { location: t('amongOthers', { name }) }
      : {},
}

/** Until about 2013 the event was just "Tsunami", and the grade was an event code. */
function domesticMeaning(info: Info): Partial<Meaning> {
  const words = [info.event, ...parameters([info], 'TsunamiSystemCategory')].join(' ')
  const value = /warning|advisory|watch|information/i.exec(words)?.[0].toLowerCase()
  if (!value) return {}
  const isNotice = value === 'information'
  return {
    grade: { type: 'tsunami', value, rank: ['tsunami', value] },
    level: isNotice ? 'statement' : (value as Meaning['level']),
    isNotice,
  }
}

/** A bulletin lists the epicentre, and the points that it forecasts arrival times for, as areas. */
function coastIn(zone: Zone, alert: CapAlert): Zone[] {
  const { lat = NaN, lon = NaN } = quakeOf(alert, 'tsunami') ?? {}
  const isEpicentre = (shape: Geometry | undefined): boolean => {
    const [east = NaN, north = NaN] = centreOf(shape) ?? []
    return Math.hypot(east - lon, north - lat) < 0.1
  }
  const others = zone.shapes.filter((index) => !isEpicentre(alert.shapes[index]))
  const shapes = others.filter((index) => alert.shapes[index]?.type !== 'Point')
  const isCoast =
    zone.shapes.length === 0 ||
    shapes.length > 0 ||
    (zone.codes.length > 0 && others.length < zone.shapes.length)
  return isCoast ? [{ ...zone, shapes }] : []
}

/** One message of a centre, in one product: the text for one audience, such as `WEAK51`. */
interface Bulletin {
  centre: string
  serial: number
  event: string
  product: string | undefined
}

/** Messages are named with their time, since one identifier serves several products. */
type BulletinData = { product?: string; message: string; replaces: string[] }

function bulletinOf({ identifier, infos, product }: CapAlert): Bulletin {
  const [, code, serial, event = ''] = IDENTIFIER.exec(identifier) ?? []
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
function bulletinKeys(alert: CapAlert): Keys {
  const { centre, event, product, serial } = bulletinOf(alert)
  const data: BulletinData = {
    product,
    message: `${alert.identifier} ${alert.sent}`,
    replaces: alert.references.map(({ identifier, sent }) => `${identifier} ${sent}`),
  }
  return {
    unitKeys: [{ type: 'cap.tsunami', id: `${centre}/${event}/${product ?? ''}`, data }],
    groupKeys: [{ type: 'cap.incident', id: `${centre}/${event}` }],
    revision: { serial },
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
