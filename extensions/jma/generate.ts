import type { GeneratorContext, Property, Report } from '../sdk/index.ts'
import { eruptionKeys, eventKey, unitKey } from './keys.ts'
import { describeQuake } from './quake.ts'
import { isEarlyWarning, isKnownType, type Telegram } from './telegram.ts'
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

/** The stages of the watch on the Nankai Trough, with how grave each is on the CAP scale. */
const STAGES = new Map<string | undefined, [message: string, severity?: string]>([
  ['111', ['investigating', 'Minor']],
  ['112', ['investigating', 'Minor']],
  ['113', ['investigating', 'Minor']],
  ['120', ['megaquakeAlert', 'Severe']],
  ['130', ['megaquakeCaution', 'Moderate']],
  ['190', ['investigationClosed']],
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
    description: telegram.text,
    time: telegram.time,
    timeZone: 'Asia/Tokyo',
    issuedAt: telegram.sentAt,
    invalidatedAt: endOf(telegram),
    revision: serial !== undefined || final || cancelled ? { serial, final, cancelled } : undefined,
    ...quake,
    properties: [...outlookOf(telegram, context), ...(quake.properties ?? [])],
    ...(type.startsWith('VTSE') && describeTsunami(telegram, context, quake)),
    ...(type.startsWith('VFVO') && describeVolcano(telegram, context)),
  }
  if (!cancelled) return report
  // Some cancellations repeat the values that they withdraw.
  return {
    ...report,
    predicate: context.t('cancelled'),
    invalidatedAt: undefined,
    lifted: undefined,
    hypocenter: undefined,
    properties: undefined,
  }
}

function endOf({ type, validUntil, reportedAt, sentAt, time }: Telegram): string | undefined {
  const start = reportedAt ?? sentAt ?? time
  if (validUntil || !start || !(isEarlyWarning(type) || type === 'VXSE51')) return validUntil
  return new Date(Date.parse(start) + EARLY_REPORT_MS).toISOString()
}

function outlookOf({ stage, count }: Telegram, context: GeneratorContext): Property[] {
  const { t, number, severity } = context
  if (count !== undefined) {
    return [{ type: 'count', label: t('count'), value: count, text: number(count) }]
  }
  if (!stage) return []
  const [message, gravity] = STAGES.get(stage.code) ?? []
  return [
    {
      type: 'stage',
      label: t('stage'),
      value: stage.code ?? null,
      text: message ? t(message) : (stage.name ?? t('unknown')),
      severity: gravity ? severity('cap', gravity) : undefined,
    },
  ]
}
