import { parseXml, readTime, type Decoded, type XmlElement } from '../sdk/index.ts'
import {
  readOrigin,
  readShaking,
  readTowns,
  readTsunami,
  readVolcanoes,
  warnedAreas,
} from './body.ts'
import { japanTime, numberOf } from './scales.ts'
import { isEarlyWarning, typeOf, type Telegram } from './telegram.ts'

/** The bulk of a large telegram, of which nothing is used. */
const UNUSED = ['IntensityStation', 'AshInfos']

const TEXTS = [
  'Head/Headline/Text',
  'Body/Text',
  'Body/EarthquakeInfo/Text',
  'Body/VolcanoInfoContent/VolcanoActivity',
  'Body/VolcanoInfoContent/VolcanoPrevention',
  'Body/Comments/WarningComment/Text',
  'Body/Comments/ForecastComment/Text',
  'Body/Comments/FreeFormComment',
]
const MAX_TEXT_LENGTH = 10_000

/** Reads a telegram. An Atom feed only points to telegrams, and so holds no events. */
export function* decode(message: Uint8Array): Generator<Decoded<Telegram>> {
  const root = yield* parseXml(message, UNUSED)
  if (root.name === 'feed') return
  if (root.name !== 'Report') {
    throw new Error(`this is not a JMA telegram or feed: its root element is <${root.name}>`)
  }
  yield readTelegram(root)
}

function readTelegram(root: XmlElement): Telegram {
  const type = typeOf(root.need('Control/Title'))
  const amends = amendmentOf(root.text('Head/InfoType'))
  const serial = numberOf(root.text('Head/Serial'))
  const stage = root.first('Body/EarthquakeInfo/InfoSerial')
  const texts = new Set(TEXTS.flatMap((path) => root.text(path) ?? []))
  return {
    type,
    heading: root.text('Head/Title'),
    status: type === 'VXSE42' ? 'test' : statusOf(root.need('Control/Status')),
    amends,
    eventIds: root.need('Head/EventID').split(/\s+/),
    sentAt: readTime(root.need('Control/DateTime')),
    reportedAt: timeAt(root, 'Head/ReportDateTime'),
    validUntil: timeAt(root, 'Head/ValidDateTime'),
    time:
      timeAt(root, 'Body/Earthquake/OriginTime') ??
      timeAt(root, 'Body/Earthquake/ArrivalTime') ??
      timeAt(root, 'Body/VolcanoInfo/Item/EventTime/EventDateTime') ??
      timeAt(root, 'Head/TargetDateTime'),
    serial: serial !== undefined && serial >= 0 ? serial : undefined,
    final: (isEarlyWarning(type) && root.text('Body/NextAdvisory')?.includes('最終')) || undefined,
    text: [...texts].join('\n\n').slice(0, MAX_TEXT_LENGTH) || undefined,
    headline: root.text('Head/Headline/Text')?.slice(0, MAX_TEXT_LENGTH),
    instruction: root.text('Body/VolcanoInfoContent/VolcanoPrevention')?.slice(0, MAX_TEXT_LENGTH),
    origin: readOrigin(root, type),
    shaking: readShaking(root),
    warning: type === 'VXSE43' || warnedAreas(root).length > 0 || undefined,
    tsunami: amends === 'cancellation' ? undefined : readTsunami(root, type),
    volcanoes: readVolcanoes(root),
    towns: type === 'VFVO50' ? readTowns(root) : undefined,
    plumeHeightM: numberOf(root.text('Body/VolcanoObservation/ColorPlume/PlumeHeightAboveCrater')),
    stage: stage && { code: stage.text('Code'), name: stage.text('Name') },
    count: numberOf(
      root
        .all('Body/EarthquakeCount/Item')
        .find((item) => item.attributes.type === '累積地震回数')
        ?.text('Number'),
    ),
  }
}

export function amendmentOf(infoType = ''): Telegram['amends'] {
  if (infoType.includes('取消')) return 'cancellation'
  return infoType.includes('訂正') ? 'correction' : undefined
}

/** Only what says that it is real is shown as real. */
export function statusOf(status: string): Telegram['status'] {
  return status === '通常' ? undefined : status === '訓練' ? 'drill' : 'test'
}

/** A time that cannot be read is left out, since the rest may be a warning. */
function timeAt(root: XmlElement, path: string): string | undefined {
  return japanTime(root.text(path))
}
