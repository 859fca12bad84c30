/** Reads the feeds that relay JMA into the form of its telegrams. */
import { forecastOf, intensityOf, japanTime, numberOf, typeOf } from '../jma/relay.ts'
import type { Origin, Region, Shaking, Telegram } from '../jma/relay.ts'
import { readTime, validate, z } from '../sdk/index.ts'
import { flag, id, measure, positionOf, warningFields, word } from './fields.ts'

const area = z.object({
  Chiiki: word,
  Type: word,
  Shindo1: word,
  Shindo2: word,
  Time: word,
  Arrive: word,
})

const DAY_MS = 86_400_000

const warning = z.object({
  EventID: id,
  AnnouncedTime: z.string(),
  OriginTime: word,
  Serial: measure,
  Issue: z.object({ Status: word }).catch({ Status: undefined }),
  Hypocenter: word,
  ...warningFields,
  WarnArea: z.array(area).catch([]),
  isAssumption: flag,
  isWarn: flag,
})

const entry = z.object({
  EventID: id,
  Title: word,
  time: word,
  time_full: word,
  location: word,
  latitude: measure,
  longitude: measure,
  depth: word,
  magnitude: measure,
  shindo: word,
  info: word,
})

/** Forecasts and warnings are one series here, which is that of the agency's VXSE44. */
export function readJmaWarning(message: unknown): Telegram {
  const given = validate(warning, message)
  const status = given.Issue.Status ?? ''
  // Zero stands for unknown.
  const magnitude = (given.Magnitude ?? given.Magunitude) || undefined
  const sentAt = readTime(given.AnnouncedTime, '+09:00')
  const regions = given.WarnArea.flatMap((each) => regionOf(each, sentAt) ?? [])
  return {
    type: 'VXSE44',
    status:
      given.isTraining || /訓練/.test(status)
        ? 'drill'
        : /試験|テスト/.test(status)
          ? 'test'
          : undefined,
    amends: given.isCancel || /取り?消/.test(status) ? 'cancellation' : undefined,
    eventIds: [given.EventID],
    sentAt,
    time: japanTime(given.OriginTime),
    serial: given.Serial,
    final: given.isFinal,
    warning: given.isWarn,
    origin: {
      place: given.Hypocenter,
      ...positionOf(given.Latitude, given.Longitude),
      depthKm: given.Depth || undefined,
      magnitude,
      // A warning that one station's level of shaking set off is not flagged, but has no magnitude.
      assumed: given.isAssumption || magnitude === undefined || undefined,
    },
    shaking: {
      ...shakingOf(given.MaxIntensity),
      areas: regions.filter(({ warned }) => warned).map(({ name }) => name),
      regions,
    },
  }
}

/** `Shindo1` is the upper end. With the PLUM method `Time` is that of the forecast itself. */
function regionOf(given: z.output<typeof area>, sentAt: string): Region | undefined {
  const { Chiiki: name, Shindo1: upper, Shindo2: lower } = given
  if (name === undefined) return undefined
  const isOpen = /以上/.test(`${upper} ${lower}`)
  return {
    name,
    ...(isOpen
      ? forecastOf(intensityOf(upper) ?? intensityOf(lower), undefined)
      : forecastOf(intensityOf(lower), intensityOf(upper))),
    warned: given.Type === '警報' || undefined,
    arrivesAt: given.Arrive?.includes('PLUM') ? undefined : nearestTime(given.Time, sentAt),
  }
}

/** Reads `HHmmss` in Japan's zone, on the day that puts it nearest to the sending. */
function nearestTime(clock: string | undefined, sentAt: string): string | undefined {
  const [, hours, minutes, seconds] = /^(\d\d):?(\d\d):?(\d\d)$/.exec(clock ?? '') ?? []
  const time = Date.parse(`${sentAt.slice(0, 10)}T${hours}:${minutes}:${seconds}+09:00`)
  if (Number.isNaN(time)) return undefined
  return readTime(time + Math.round((Date.parse(sentAt) - time) / DAY_MS) * DAY_MS)
}

/** An entry of the list has no sending time. */
export function readJmaEntry(message: unknown): Telegram {
  const given = validate(entry, message)
  const { Title: title = '', location, depth = '' } = given
  const type = /^震源(情報|に関する)/.test(title) ? 'VXSE52' : typeOf(title)
  const shaking = shakingOf(given.shindo)
  const origin: Origin = {
    place: location && !/調査中|不明/.test(location) ? location : undefined,
    ...positionOf(given.latitude, given.longitude),
    depthKm: depth.includes('浅い') ? 0 : numberOf(depth.replace(/\s*km$/i, '')) || undefined,
    magnitude: given.magnitude || undefined,
    distant: title.includes('遠地') || undefined,
  }
  return {
    type: ['VXSE51', 'VXSE52', 'VXSE61'].includes(type) ? type : 'VXSE53',
    eventIds: [given.EventID],
    time: readTime(given.time_full ?? given.time ?? '', '+09:00'),
    text: given.info,
    origin: type === 'VXSE51' ? undefined : origin,
    shaking: shaking.intensity === undefined ? undefined : shaking,
  }
}

function shakingOf(text: string | undefined): Shaking {
  return { intensity: intensityOf(text), orMore: text?.includes('以上') || undefined }
}
