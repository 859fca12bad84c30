/** Only the relay's early warnings keep JMA's event id. The other keys are made of times and places. */
import { eventKey, intensityRank, reportOn, unitKey, type Telegram } from '../jma/relay.ts'
import type { GeneratorContext, Report } from '../sdk/index.ts'

const HOUR_MS = 3_600_000
const SLOT_MS = 6 * HOUR_MS

/** How long a tsunami warning holds without another word. */
const TSUNAMI_REACH_MS = 48 * HOUR_MS

export function generate(telegram: Telegram, context: GeneratorContext): Report {
  if (telegram.type === 'VTSE41') return tsunamiReport(telegram, context)
  const [eventId] = telegram.eventIds
  return eventId ? warningReport(telegram, eventId, context) : quakeReport(telegram, context)
}

/** One unit with JMA's own VXSE43. Its minute ties it to the relay's later reports. */
function warningReport(telegram: Telegram, eventId: string, context: GeneratorContext): Report {
  const events = telegram.time ? [eventId, minuteOf(telegram.time)] : [eventId]
  return {
    ...reportOn(telegram, context),
    unitKeys: [unitKey(telegram, eventId, { events, relayed: true })],
    groupKeys: events.map(eventKey),
  }
}

/**
 * The stages of one quake have only its minute in common. The position is part of the unit, so that
 * of two quakes in one minute neither hides the other. A quake that is distant or below intensity 3
 * has no earlier stages, and so is kept out of its minute's group.
 */
function quakeReport(telegram: Telegram, context: GeneratorContext): Report {
  const { type, origin, shaking, time, sentAt = '' } = telegram
  const minute = minuteOf(time ?? sentAt)
  const isSlight = !!shaking && !shaking.orMore && intensityRank(shaking.intensity) < 3
  const isAlone = origin?.distant || (type === 'VXSE53' && isSlight)
  const place = origin?.distant ? 'abroad' : origin ? `${origin.lat},${origin.lon}` : 'anywhere'
  const event = `${minute} ${place}`
  return {
    ...reportOn(telegram, context, 'p2pquake'),
    ...(type === 'other' && { title: context.t('earthquake'), hazard: 'earthquake' }),
    unitKeys: [unitKey(telegram, event, { events: [isAlone ? event : minute], relayed: true })],
    groupKeys: isAlone ? undefined : [eventKey(minute)],
  }
}

/**
 * Each record is the whole state of Japan's coasts, and names no quake. One key for them all would
 * tie this week's tsunami to last week's. So a warning claims the slots of time ahead of it, where
 * any later record replaces it, and beyond which it runs out.
 */
function tsunamiReport(telegram: Telegram, context: GeneratorContext): Report {
  const report = reportOn(telegram, context)
  const sentAt = Date.parse(telegram.sentAt ?? '')
  const slot = (ahead: number): string =>
    `slot ${new Date((Math.floor(sentAt / SLOT_MS) + ahead) * SLOT_MS).toISOString()}`
  const length = report.openEnded ? TSUNAMI_REACH_MS / SLOT_MS : 0
  const aliases = Array.from({ length }, (_, index) => unitKey(telegram, slot(index + 1)).id)
  return {
    ...report,
    invalidatedAt: report.openEnded ? new Date(sentAt + TSUNAMI_REACH_MS).toISOString() : undefined,
    endAssumed: report.openEnded,
    unitKeys: [unitKey(telegram, slot(0), { aliases, relayed: true })],
  }
}

function minuteOf(time: string): string {
  return `minute ${time.slice(0, 16)}Z`
}
