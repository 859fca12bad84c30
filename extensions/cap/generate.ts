import { depthProperty, magnitudeProperty } from '../sdk/index.ts'
import type { GeneratorContext, Property, Report } from '../sdk/index.ts'
import { areasOf, geometryOf } from './areas.ts'
import { keysOf } from './keys.ts'
import { endOf } from './lifetime.ts'
import { interpret, type Block, type Interpretation } from './meaning.ts'
import { quakeOf, type AlertQuake } from './quake.ts'
import { saysSentInError, statusOf } from './status.ts'
import { upgrade, type StoredAlert } from './stored.ts'
import { inLanguage } from './translations.ts'
import { locationOf, ratingsOf, severityOf, textsOf } from './wording.ts'
import { nameOf } from './zones.ts'

type Context = GeneratorContext<{ lifetimeHours: number; scopes?: string[] }>

const LEVELS: Report['level'][] = [
  'statement',
  undefined,
  'watch',
  'advisory',
  'warning',
  'emergency',
]

/** One report for an alert, however many blocks, areas and languages it has. */
export function generate(event: StoredAlert, context: Context): Report | undefined {
  const { t, options } = context
  // These are a receiver's answers to an alert, and change nothing about it.
  if (event.msgType === 'ack' || event.msgType === 'error') return undefined
  const { scopes = ['Public'] } = options
  if (!scopes.some((scope) => scope.toLowerCase() === (event.scope ?? 'public'))) return undefined

  const interpretation = interpret(upgrade(event))
  const { alert, issuer, hazard } = interpretation
  // An alert can end in some areas and go on in others. It is then about the latter.
  const live = interpretation.blocks.filter(({ ended }) => !ended)
  const blocks = worstFirst(live.length > 0 ? live : interpretation.blocks, context)
  const [lead] = blocks
  const texts = lead ? textsOf(lead, issuer, context) : {}
  const keys = keysOf(interpretation)
  const { cancelled, ...ending } = live.length > 0 ? {} : endingOf(interpretation, context)
  const quake = quakeOf(alert, hazard)
  const ratings = lead && !lead.ended ? ratingsOf(lead, context) : []
  const measures = quake ? measuresOf(quake, context) : []
  const zones = blocks.flatMap((block) => block.zones)

  const report: Report = {
    ...texts,
    ...keys,
    ...ending,
    ...validityOf(blocks, interpretation, context),
    ...(quake && originOf(quake, issuer.centre?.(alert) ?? alert.sender)),
    title: texts.title ?? t(hazard === 'tsunami' && !cancelled ? 'tsunamiAlert' : 'alert'),
    authority: texts.authority ?? issuer.centre?.(alert) ?? (alert.sender || 'CAP'),
    hazard,
    matter: lead?.matter,
    level: lead?.level,
    status: statusOf(alert),
    locationSpecificity: 2,
    revision: cancelled ? { ...keys.revision, cancelled } : keys.revision,
    time: quake?.time ?? lead?.translations[0].onset ?? alert.sent,
    timeZone: timeZoneOf(alert.offset),
    issuedAt: alert.sent,
    geometry: geometryOf(zones, alert.shapes),
    properties: hazard === 'earthquake' ? [...measures, ...ratings] : [...ratings, ...measures],
  }
  // The shape in a notice of a quake marks the epicentre, and warns nobody.
  if (hazard !== 'earthquake' || !lead?.isNotice)
    report.areas = areasOf(interpretation, report, context)
  report.location = locationOf(namesOf(blocks, context), context)
  return { ...report, ...issuer.amend?.(report, alert, context) }
}

/** The worst block speaks for the alert. */
function worstFirst(blocks: Block[], context: Context): Block[] {
  const severity = ({ grade }: Block): number => severityOf(grade, context) ?? 0.4
  return blocks.toSorted(
    (a, b) => severity(b) - severity(a) || LEVELS.indexOf(b.level) - LEVELS.indexOf(a.level),
  )
}

/** What to say of an alert none of whose blocks is in force. */
function endingOf(
  { alert, issuer, hazard, blocks }: Interpretation,
  { t }: Context,
): Pick<Report, 'lifted' | 'predicate'> & { cancelled?: boolean } {
  const isCancel = alert.msgType === 'cancel'
  // A quake cannot be called off, so a cancelled one never happened.
  if (isCancel && (hazard === 'earthquake' || saysSentInError(alert))) {
    return { cancelled: true, predicate: t('cancelled') }
  }
  if (isCancel && !issuer.liftsByCancel) {
    return { cancelled: true, lifted: true, predicate: t('cancelled') }
  }
  const endings = blocks.map(({ ended }) => ended)
  if (endings.includes('replaced')) return { predicate: t('replaced') }
  if (endings.includes('expired')) return { predicate: t('runsOut') }
  const isLifted = blocks.length > 0 || issuer.endsWithoutInfo?.(alert)
  return isLifted ? { lifted: true, predicate: t('lifted') } : {}
}

/** An ending has an `expires` of its own, which must not keep the alert in force. */
function validityOf(
  blocks: Block[],
  { alert }: Interpretation,
  { options }: Context,
): Pick<Report, 'invalidatedAt' | 'endAssumed'> {
  const lasting = blocks.filter(
    ({ ended, isNotice }) => !isNotice && (!ended || ended === 'expired'),
  )
  const ends = lasting.map((block) => endOf(block, alert, options.lifetimeHours))
  const isAssumed = lasting.some(({ until, endAssumed }) => !until || endAssumed)
  return { invalidatedAt: ends.sort().at(-1), endAssumed: isAssumed || undefined }
}

/** A block without zones, such as a statement on a distant quake, may still name a place. */
function namesOf(blocks: Block[], { readerLocale }: Context): string[] {
  return blocks.flatMap(({ translations, zones }) => {
    const areas = inLanguage(translations, readerLocale).zones
    const names = zones.length > 0 ? zones.map((zone) => zone.nameIn(areas)) : areas.map(nameOf)
    return names.filter((name) => name !== undefined)
  })
}

/** Alerts go out on a first estimate, and an agency's own list soon does better. */
function originOf(
  { time, lat, lon, depthKm, magnitude }: AlertQuake,
  issuer: string,
): Pick<Report, 'accuracy' | 'hypocenter'> {
  const catalog = `cap:${issuer.toLowerCase()}`
  const located = time !== undefined && lat !== undefined && lon !== undefined
  return {
    accuracy: -1,
    hypocenter: located ? { catalog, time, lat, lon, depthKm, magnitude } : undefined,
  }
}

function measuresOf(
  { magnitude, magnitudeType, depthKm }: AlertQuake,
  context: Context,
): Property[] {
  return [
    magnitudeProperty(context, magnitude, { type: magnitudeType }),
    depthProperty(context, depthKm),
  ]
}

/** An alert gives only an offset. IANA has zones for the whole hours, with the sign reversed. */
function timeZoneOf(offset = ''): string | undefined {
  if (!/^[+-](0\d|1[0-4]):[0-5]\d$/.test(offset)) return undefined
  if (!offset.endsWith(':00')) return offset
  const hours = Number.parseInt(offset, 10)
  return hours !== 0 && hours >= -12
    ? `Etc/GMT${hours > 0 ? '-' : '+'}${Math.abs(hours)}`
    : undefined
}
