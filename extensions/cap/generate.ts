import { depthProperty, magnitudeProperty } from '../sdk/index.ts'
import type { GeneratorContext, Geometry, Property, Report } from '../sdk/index.ts'
import { parameters, timeIfAny, type CapAlert, type Info } from './alert.ts'
import { alertKeys } from './keys.ts'
import { expiryOf, hazardOf, isEnding, statusOf } from './meaning.ts'
import { quakeOf, type AlertQuake } from './quake.ts'
import { centreOf, combine } from './shapes.ts'
import { bulletinKeys, bulletinOf, gradeOf } from './tsunami-gov.ts'
import { ratingsOf, textsOf, worstOf } from './wording.ts'

/** One report for an alert, however many blocks it has. Only `textsOf` chooses among languages. */
export function generate(
  alert: CapAlert,
  context: GeneratorContext<{ lifetimeHours: number }>,
): Report | undefined {
  // These are a receiver's answers to an alert, and change nothing about it.
  if (alert.msgType === 'ack' || alert.msgType === 'error') return undefined
  const { t, options } = context
  const bulletin = bulletinOf(alert)
  const hazard = bulletin ? 'tsunami' : hazardOf(alert.infos)

  // An alert can end in some areas and go on in others. It is then about the latter.
  const live = alert.infos.filter((info) => !isEnding(info, alert, hazard))
  const infos = live.length > 0 ? live : alert.infos
  const worst = worstOf(infos)
  const cancelled = alert.msgType === 'cancel'
  // The PTWC's last word on a tsunami can be an update with no block at all.
  const lifted =
    !cancelled &&
    live.length === 0 &&
    (infos.length > 0 || (bulletin !== undefined && alert.msgType === 'update'))
  const ended = cancelled || lifted

  const grade = bulletin && worst && gradeOf(worst)
  const isNotice = grade === 'information' || (hazard === 'earthquake' && worst?.urgency === 'past')
  // The `sent` of GDACS can lie before the event.
  const issuedAt = timeIfAny(parameters(infos, 'datemodified')[0]) ?? alert.sent
  const quake = quakeOf(alert, hazard)
  const keys = bulletin
    ? { ...bulletinKeys(alert, bulletin), revision: { serial: bulletin.serial } }
    : alertKeys(alert)
  const texts = textsOf(infos, context)
  const ratings = worst && !ended ? ratingsOf(worst, grade, context) : []
  const measures = quake ? measuresOf(quake, context) : []

  return {
    ...texts,
    ...keys,
    // A centre calls its lifting a "Tsunami Cancellation", which would read as a false alarm.
    title: bulletin && lifted ? t('tsunamiAlert') : (texts.title ?? t('alert')),
    authority: texts.authority ?? bulletin?.centre ?? (alert.sender || 'CAP'),
    hazard,
    status: statusOf(alert),
    locationSpecificity: 2,
    predicate: ended ? t(cancelled ? 'cancelled' : 'lifted') : undefined,
    lifted: lifted || undefined,
    revision: cancelled ? { ...keys.revision, cancelled } : keys.revision,
    time: quake?.time ?? worst?.onset ?? issuedAt,
    timeZone: zoneOf(alert.offset),
    issuedAt,
    // An ending has an `expires` of its own, which must not keep the alert pinned.
    invalidatedAt: ended || isNotice ? undefined : expiryOf(infos, issuedAt, options.lifetimeHours),
    ...(quake && originOf(quake, `cap:${(bulletin?.centre ?? alert.sender).toLowerCase()}`)),
    geometry: combine(shapesOf(alert, infos).filter((shape) => !(bulletin && marks(shape, quake)))),
    properties: hazard === 'earthquake' ? [...measures, ...ratings] : [...ratings, ...measures],
  }
}

/** Alerts go out on a first estimate, and an agency's own list soon does better. */
function originOf(
  { time, lat, lon, depthKm, magnitude }: AlertQuake,
  catalog: string,
): Pick<Report, 'accuracy' | 'hypocenter'> {
  const located = time !== undefined && lat !== undefined && lon !== undefined
  return {
    accuracy: -1,
    hypocenter: located ? { catalog, time, lat, lon, depthKm, magnitude } : undefined,
  }
}

function measuresOf(
  { magnitude, magnitudeType, depthKm }: AlertQuake,
  context: GeneratorContext,
): Property[] {
  return [
    magnitudeProperty(context, magnitude, { type: magnitudeType }),
    depthProperty(context, depthKm),
  ]
}

function shapesOf(alert: CapAlert, infos: Info[]): Geometry[] {
  const used = new Set(infos.flatMap((info) => info.shapes))
  return alert.shapes.filter((_, index) => used.has(index))
}

/** A tsunami bulletin's circle at the epicentre is no area at risk. */
function marks(shape: Geometry, { lat = NaN, lon = NaN }: AlertQuake = {}): boolean {
  const [east = NaN, north = NaN] = centreOf(shape) ?? []
  return Math.hypot(east - lon, north - lat) < 0.01
}

/** An alert gives only an offset. IANA has zones for the whole hours, with the sign reversed. */
function zoneOf(offset = ''): string | undefined {
  const hours = offset.endsWith(':00') ? Number.parseInt(offset, 10) : 0
  return hours !== 0 && hours >= -12 && hours <= 14
    ? `Etc/GMT${hours > 0 ? '-' : '+'}${Math.abs(hours)}`
    : undefined
}
