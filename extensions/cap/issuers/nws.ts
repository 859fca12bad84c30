/** The U.S. National Weather Service, whose events go by their VTEC, zone by zone. */
import { parameter, parameters, readReferences, timeIfAny } from '../alert.ts'
import type { CapAlert, Info } from '../alert.ts'
import { qualified } from '../names.ts'
import type { Issuer, Meaning } from './issuer.ts'
import { leadingVtec, vtecsOf } from './vtec.ts'

export const NWS_SENDER = 'w-nws.webmaster@noaa.gov'

/** `expiredReferences` also names last year's event of the same number. */
const MAX_REFERENCE_AGE_MS = 30 * 86_400_000

export const nws: Issuer = {
  recognises: ({ sender, infos }) =>
    sender === NWS_SENDER ||
    vtecsOf(infos).length > 0 ||
    parameters(infos, 'eventEndingTime').length > 0,
  liftsByCancel: true,

  meaning(info, { msgType, sent }, standard) {
    const vtec = leadingVtec(info)
    // `expires` is only when the next message is due.
    const ends = timeIfAny(parameter(info, 'eventEndingTime')) ?? vtec?.ends
    if (!vtec) return { until: ends ?? standard.until }
    // The notice that a warning runs out comes some minutes early, and it holds until then.
    const isEarly = vtec.ended === 'expired' && ends !== undefined && ends > sent
    return {
      matter: vtec.matter ?? standard.matter,
      level: vtec.level,
      // The action decides, since an ending can come as an Alert that is still Extreme.
      ended: isEarly ? undefined : (vtec.ended ?? (msgType === 'cancel' ? 'lifted' : undefined)),
      until: ends ?? standard.until,
      endAssumed: ends === undefined,
      isNotice: false,
      ...(isEmergency(info) && EMERGENCY),
    }
  },

  chain(alert) {
    const vtecs = vtecsOf(alert.infos)
    if (vtecs.length === 0) return undefined
    const year = alert.sent.slice(0, 4)
    const events = vtecs.map(({ event }) => `vtec:${event}.${year}`)
    const isFirst = vtecs.every(({ action }) => action === 'NEW')
    return {
      aliases: [...events, ...(isFirst ? [] : messagesOfLastYear(alert))],
      isFirst,
    }
  },

  texts: (info) => ({
    title: isEmergency(info) ? info.event?.replace(/Warning$/, 'Emergency') : undefined,
    // The standard's headline only repeats the event, the times and the office.
    headline: parameter(info, 'NWSheadline'),
  }),

  amend(_, { infos }, { t }) {
    const vtecs = infos.map(leadingVtec)
    const runsOut = infos.length > 0 && vtecs.every((vtec) => vtec?.ended === 'expired')
    return { eventNumber: vtecs[0]?.event, ...(runsOut && { predicate: t('runsOut') }) }
  },
}

const EMERGENCY: Partial<Meaning> = {
  level: 'emergency',
  grade: { type: 'severity', value: 'Extreme', rank: ['cap', 'Extreme'] },
}

function isEmergency(info: Info): boolean {
  return ['tornadoDamageThreat', 'flashFloodDamageThreat'].some(
    (name) => parameter(info, name)?.toUpperCase() === 'CATASTROPHIC',
  )
}

/** An event that goes on over New Year keeps its number, and is known by its earlier messages. */
function messagesOfLastYear({ sender, sent, references, infos }: CapAlert): string[] {
  const expired = parameters(infos, 'expiredReferences').flatMap(readReferences)
  return [...references, ...expired]
    .filter(
      ({ sent: then = sent }) =>
        then.slice(0, 4) < sent.slice(0, 4) &&
        Date.parse(sent) - Date.parse(then) < MAX_REFERENCE_AGE_MS,
    )
    .map(({ identifier }) => qualified(sender, identifier))
}
