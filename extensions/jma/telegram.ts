/**
 * What one of the agency's telegrams says. Its relays are decoded into the same form. Stores keep
 * these, so a new field must be optional.
 */
export interface Telegram {
  /** The agency's code, such as `VXSE53`. For a type that we do not know, its title. */
  type: string
  /** The agency's own heading. */
  heading?: string
  status?: 'drill' | 'test'
  amends?: 'correction' | 'cancellation'
  /** A tsunami telegram has one for each quake behind it. */
  eventIds: string[]
  sentAt?: string
  /** The time that it is dated, mostly `sentAt` cut to the minute. */
  reportedAt?: string
  validUntil?: string
  /** Of the happening. */
  time?: string
  serial?: number
  final?: boolean
  /** All of its prose. */
  text?: string
  headline?: string
  /** What to do about a volcano. */
  instruction?: string
  /** Of a relay that passes on the remark on a tsunami without its words. */
  outlook?: Outlook
  origin?: Origin
  shaking?: Shaking
  /** An early warning that is meant for the public, and is no mere forecast. */
  warning?: boolean
  tsunami?: Tsunami
  volcanoes?: Volcano[]
  /** The codes of the municipalities that a volcanic warning is for, or was until its lifting. */
  towns?: string[]
  plumeHeightM?: number
  /** Of the watch on the Nankai Trough. */
  stage?: Named
  /** The quakes of a swarm so far. */
  count?: number
}

export interface Named {
  code?: string
  name?: string
}

export interface Origin {
  place?: string
  lat?: number
  lon?: number
  /** 0 is "very shallow". */
  depthKm?: number
  magnitude?: number
  magnitudeType?: string
  /** Too large to be measured yet. */
  aboveEight?: boolean
  /** Nothing is measured: the position is a station's, and the other values are placeholders. */
  assumed?: boolean
  distant?: boolean
}

export interface Shaking {
  /** `0` to `4`, `5-`, `5+`, `6-`, `6+` or `7`. */
  intensity?: string
  orMore?: boolean
  /** Where it is strongest, or for an early warning, where the warning applies. */
  areas?: string[]
  regions?: Region[]
  longPeriodClass?: number
}

/** The shaking that was observed in a region, or is forecast for it. */
export interface Region {
  code?: string
  name: string
  /** Of a range, the upper end. */
  intensity?: string
  /** The lower end of a range. */
  from?: string
  orMore?: boolean
  /** The public warning applies here. */
  warned?: boolean
  arrivesAt?: string
}

/** What a report on a quake says of a tsunami. `possible` is far from Japan. */
export type Outlook = 'none' | 'forecast' | 'possible' | 'checking' | 'issued'

/** `unknown` is taken to be in force, so that a new grade cannot end a warning. */
export type Grade = 'none' | 'forecast' | 'unknown' | 'advisory' | 'warning' | 'major'

export interface Tsunami {
  coasts: Coast[]
  /** The highest grade that was in force until this telegram. */
  before?: Grade
  /** The greatest height that is expected or, in other telegrams than warnings, was observed. */
  height?: Height
}

export interface Coast {
  code?: string
  name: string
  grade: Grade
  before?: Grade
  height?: Height
  /** When the first wave is expected. */
  arrivesAt?: string
  arrival?: 'imminent' | 'arriving' | 'arrived'
}

export interface Height {
  /** For `huge` and `high`, the height that the word is above. */
  metres: number
  qualifier?: 'above' | 'below' | 'orMore' | 'rising' | 'huge' | 'high'
  station?: string
}

export interface Volcano extends Named {
  lat?: number
  lon?: number
  /** Its alert level, or what it did. */
  kind: Named
}

/** By `Control/Title`, as `typeOf` spells it. VYSE52 has the title of VYSE51, and counts as that. */
const TYPES = new Map([
  ['緊急地震速報配信テスト', 'VXSE42'],
  ['緊急地震速報(警報)', 'VXSE43'],
  ['緊急地震速報(予報)', 'VXSE44'],
  ['緊急地震速報(地震動予報)', 'VXSE45'],
  ['震度速報', 'VXSE51'],
  ['震源に関する情報', 'VXSE52'],
  ['震源・震度に関する情報', 'VXSE53'],
  ['地震の活動状況等に関する情報', 'VXSE56'],
  ['地震回数に関する情報', 'VXSE60'],
  ['顕著な地震の震源要素更新のお知らせ', 'VXSE61'],
  ['長周期地震動に関する観測情報', 'VXSE62'],
  ['津波警報・注意報・予報', 'VTSE41'],
  ['津波情報', 'VTSE51'],
  ['沖合の津波観測に関する情報', 'VTSE52'],
  ['噴火警報・予報', 'VFVO50'],
  ['火山の状況に関する解説情報', 'VFVO51'],
  ['噴火に関する火山観測報', 'VFVO52'],
  ['降灰予報(定時)', 'VFVO53'],
  ['降灰予報(速報)', 'VFVO54'],
  ['降灰予報(詳細)', 'VFVO55'],
  ['噴火速報', 'VFVO56'],
  ['推定噴煙流向報', 'VFVO60'],
  ['南海トラフ地震臨時情報', 'VYSE50'],
  ['南海トラフ地震関連解説情報', 'VYSE51'],
  ['北海道・三陸沖後発地震注意情報', 'VYSE60'],
  ['地震・津波に関するお知らせ', 'VZSE40'],
])
const KNOWN_TYPES = new Set(TYPES.values())

/** Warnings of volcanoes to ships have a code for each sea area, so their type is their title. */
export const MARINE_WARNING = '火山現象に関する海上警報・海上予報'

/** These fill a quiet feed, whether or not anything has happened. */
export const ROUTINE_TYPES = ['VFVO53', 'VFVO60']

/** What these announce may still hold, however old they are. */
export const LASTING_TYPES = ['VTSE41', 'VFVO50', 'VYSE50', 'VYSE60']

/** The XML holds no type code. A letter after a title marks a later edition of its format. */
export function typeOf(title: string): string {
  return TYPES.get(title.normalize('NFKC').replace(/[a-z]$/, '')) ?? title
}

export function isKnownType(type: string): boolean {
  return KNOWN_TYPES.has(type)
}

export function isEarlyWarning(type: string): boolean {
  return type === 'VXSE43' || type === 'VXSE44' || type === 'VXSE45'
}
