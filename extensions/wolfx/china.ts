/** The feeds from mainland China and Taiwan, whose times are all in UTC+8. */
import { intensityOf, numberOf } from '../jma/relay.ts'
import { intensityProperty, quakeReport, readTime, validate, z } from '../sdk/index.ts'
import type { GeneratorContext, KeyType, Property, Report } from '../sdk/index.ts'
import { id, measure, positionOf, warningFields, word } from './fields.ts'

/** An early warning, or an entry of the list of the China Earthquake Networks Center. */
export interface Bulletin {
  feed: string
  id: string
  stage: 'warning' | 'automatic' | 'reviewed'
  issuedAt?: string
  time: string
  place?: string
  lat?: number
  lon?: number
  depthKm?: number
  magnitude?: number
  intensity?: string
  serial?: number
  final?: boolean
  cancelled?: boolean
  drill?: boolean
}

/** The early warning feeds, with who issues each. */
export const AUTHORITIES = new Map([
  ['cenc_eew', 'CENC'],
  ['cq_eew', 'Chongqing Earthquake Agency'],
  ['sc_eew', 'Sichuan Earthquake Agency'],
  ['fj_eew', 'Fujian Earthquake Agency'],
  ['cwa_eew', 'CWA'],
])

const WARNING_MS = 300_000
const ACCURACY = { warning: -3, automatic: -1, reviewed: 1 }

/** A reviewed entry beats an automatic one, whatever their times. */
export const reviewedWins: KeyType = {
  compareRevisions: (a, b) => (a.accuracy ?? 0) - (b.accuracy ?? 0),
}

const warning = z.object({
  EventID: id,
  ReportTime: z.string(),
  ReportNum: measure,
  OriginTime: z.string(),
  HypoCenter: word,
  ...warningFields,
})

const entry = z.object({
  EventID: id,
  type: word,
  time: z.string(),
  ReportTime: word,
  location: word,
  placeName: word,
  latitude: measure,
  longitude: measure,
  depth: measure,
  magnitude: measure,
  intensity: word,
})

export function readWarning(message: Record<string, unknown>, feed: string): Bulletin {
  // Only in Taiwan's feed does `ID` name the event, and not the message.
  const given = validate(
    warning,
    feed === 'cwa_eew' ? { EventID: message.ID, ...message } : message,
  )
  return {
    feed,
    // What follows the underscore changes with each revision.
    id: given.EventID.replace(/_.*/, ''),
    stage: 'warning',
    issuedAt: timeOf(given.ReportTime),
    time: timeOf(given.OriginTime),
    place: given.HypoCenter,
    ...positionOf(given.Latitude, given.Longitude),
    depthKm: given.Depth,
    magnitude: (given.Magnitude ?? given.Magunitude) || undefined,
    intensity: given.MaxIntensity,
    serial: given.ReportNum,
    final: given.isFinal,
    cancelled: given.isCancel,
    drill: given.isTraining,
  }
}

export function readCencEntry(message: unknown): Bulletin {
  const given = validate(entry, message)
  return {
    feed: 'cenc_eqlist',
    id: given.EventID,
    stage: /reviewed/i.test(given.type ?? '') ? 'reviewed' : 'automatic',
    issuedAt: given.ReportTime && timeOf(given.ReportTime),
    time: timeOf(given.time),
    place: given.placeName ?? given.location,
    ...positionOf(given.latitude, given.longitude),
    depthKm: given.depth,
    magnitude: given.magnitude || undefined,
    intensity: given.intensity,
  }
}

export function reportOnBulletin(bulletin: Bulletin, context: GeneratorContext): Report {
  const { feed, stage, issuedAt, serial, final, cancelled } = bulletin
  const isWarning = stage === 'warning'
  // Each feed has ids of its own, and so perhaps has each stage of the list. As separate catalogs
  // they can still meet by hypocentre.
  const catalog = isWarning ? feed : `${feed} ${stage}`
  const report = quakeReport(
    context,
    { ...bulletin, catalog },
    {
      authority: AUTHORITIES.get(feed) ?? 'CENC',
      status: bulletin.drill ? 'drill' : undefined,
      accuracy: ACCURACY[stage],
      locationSpecificity: 2,
      timeZone: feed === 'cwa_eew' ? 'Asia/Taipei' : 'Asia/Shanghai',
      issuedAt,
      unitKeys: [{ type: 'wolfx', id: `${feed}/${bulletin.id}` }],
      properties: shakingOf(bulletin, context),
    },
  )
  if (!isWarning) return report
  report.title = context.t('earlyWarning')
  report.revision = { serial, final, cancelled }
  if (cancelled) {
    return {
      ...report,
      predicate: context.t('cancelled'),
      hypocenter: undefined,
      properties: undefined,
    }
  }
  const invalidatedAt = readTime(Date.parse(issuedAt ?? bulletin.time) + WARNING_MS)
  // The relay does not say whether the public was alerted, so it ranks with JMA's forecasts.
  return { ...report, level: 'advisory', invalidatedAt, endAssumed: true }
}

function shakingOf({ feed, intensity }: Bulletin, context: GeneratorContext): Property[] {
  const scale = feed === 'cwa_eew' ? 'cwa' : 'china'
  const value = scale === 'cwa' ? intensityOf(intensity) : numberOf(intensity)
  return value ? [intensityProperty(context, scale, value)] : []
}

function timeOf(text: string): string {
  return readTime(text, '+08:00')
}
