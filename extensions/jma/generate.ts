import type { GeneratorContext, Property, Report } from '../sdk/index.ts'
import { eruptionKeys, eventKey, unitKey } from './keys.ts'
import { describeNankai, describeNortheast, stageProperties } from './megaquake.ts'
import { describeProse } from './prose.ts'
import { describeQuake } from './quake.ts'
import { isEarlyWarning, isKnownType, MARINE_WARNING, type Telegram } from './telegram.ts'
import { describeTsunami } from './tsunami.ts'
import { describeVolcano } from './volcano.ts'

/** Neither an early warning nor a first word on intensities is ever lifted. */
const EARLY_REPORT_MS = 300_000

/**
 * Telegrams on long-period motion and on waves repeat a hypocentre that may be out of date by
 * then, so they rank below those that are about it.
 */
const ACCURACY = new Map([
  ['VXSE61', 1],
  ['VXSE62', -1],
  ['VTSE51', -1],
  ['VTSE52', -1],
  ['VXSE51', -2],
  ['VXSE43', -3],
  ['VXSE44', -3],
  ['VXSE45', -3],
])

export function generate(telegram: Telegram, context: GeneratorContext): Report {
  return {
    ...reportOn(telegram, context),
    unitKeys: telegram.eventIds.map((event) => unitKey(telegram, event)),
    groupKeys: [...telegram.eventIds.map(eventKey), ...eruptionKeys(telegram)],
  }
}

/** The report on a telegram, but for its keys. */
export function reportOn(telegram: Telegram, context: GeneratorContext, catalog = 'jma'): Report {
  const { type, serial, final } = telegram
  const cancelled = telegram.amends === 'cancellation' || undefined
  const quake = describeQuake(telegram, context, catalog)
  const report: Report = {
    title: isKnownType(type) ? context.t(type) : (telegram.heading ?? type),
    authority: 'JMA',
    hazard: /^V[XYZ]SE/.test(type) || telegram.origin ? 'earthquake' : 'other',
    status: telegram.status,
    accuracy: ACCURACY.get(type),
    ...describeProse(telegram, context),
    time: telegram.time,
    timeZone: 'Asia/Tokyo',
    issuedAt: telegram.sentAt,
    ...endOf(telegram),
    revision: serial !== undefined || final || cancelled ? { serial, final, cancelled } : undefined,
    ...quake,
    properties: [...keyProperties(telegram, context), ...(quake.properties ?? [])],
    ...detailsOf(telegram, context, quake),
  }
  if (!cancelled) return report
  // Some cancellations repeat the values that they withdraw.
  return {
    ...report,
    predicate: context.t('cancelled'),
    invalidatedAt: undefined,
    endAssumed: undefined,
    openEnded: undefined,
    lifted: undefined,
    instruction: undefined,
    areas: undefined,
    hypocenter: undefined,
    properties: undefined,
  }
}

function detailsOf(
  telegram: Telegram,
  context: GeneratorContext,
  quake: Partial<Report>,
): Partial<Report> {
  const { type, volcanoes, validUntil } = telegram
  if (type.startsWith('VTSE')) return describeTsunami(telegram, context, quake)
  if (type.startsWith('VFVO') || type === MARINE_WARNING || volcanoes?.length) {
    return describeVolcano(telegram, context)
  }
  if (type === 'VYSE50') return describeNankai(telegram, context)
  if (type === 'VYSE60') return describeNortheast(telegram, context)
  // Commentaries and notices are no warnings, even while they are pinned.
  return validUntil && isKnownType(type) && !isEarlyWarning(type) ? { level: 'statement' } : {}
}

function endOf({ type, validUntil, reportedAt, sentAt, time }: Telegram): Partial<Report> {
  const start = reportedAt ?? sentAt ?? time
  const isBrief = isEarlyWarning(type) || type === 'VXSE51'
  if (validUntil || !start || !isBrief) return { invalidatedAt: validUntil }
  const invalidatedAt = new Date(Date.parse(start) + EARLY_REPORT_MS).toISOString()
  return { invalidatedAt, endAssumed: true }
}

function keyProperties(telegram: Telegram, context: GeneratorContext): Property[] {
  const { count } = telegram
  if (count === undefined) return stageProperties(telegram, context)
  return [{ type: 'count', label: context.t('count'), value: count, text: context.number(count) }]
}
