/** The fire and emergency services of Australia's states, whose feeds list every current incident. */
import { parameter, type CapAlert, type Info } from '../alert.ts'
import { incidentsOf, qualified } from '../names.ts'
import type { Issuer, Meaning } from './issuer.ts'

/** The levels of the Australian Warning System, and then what is listed but is no warning. */
const LEVELS: [RegExp, value: string, rank: string, Meaning['level']][] = [
  [/\bemergency warning\b/i, 'Emergency Warning', 'Extreme', 'emergency'],
  [/\bwatch (and|&) act\b/i, 'Watch and Act', 'Severe', 'warning'],
  [/\badvice\b/i, 'Advice', 'Minor', 'advisory'],
  [/^(planned burn|not applicable)$/i, 'None', 'None', 'statement'],
]

export const australia: Issuer = {
  recognises: ({ sender }) => /\b(nsw|wa|tas)\.gov\.au\b/i.test(sender),
  endsByLeaving: true,

  meaning(info, { listedAt }, { until }) {
    const [, value, rank, level] = levelOf(info) ?? []
    return {
      ...(rank && { grade: { type: 'alertLevel', value, rank: ['cap', rank] }, level }),
      // `expires` is the time of the feed plus a day, or else `sent`. It is never an end.
      until: listedAt ? undefined : until,
      endAssumed: true,
    }
  },

  // An incident is one area, however its outline grows. Its only code is that of the whole state.
  zones: (zones, alert) => zones.map((zone) => ({ ...zone, id: incidentOf(alert) })),

  // Each revision is a new Alert without references.
  chain: (alert) => ({ aliases: [qualified(alert.sender, incidentOf(alert))] }),

  texts(info) {
    const [, value = 'None'] = levelOf(info) ?? []
    const { event } = info
    const adds = event && value !== 'None' && !event.includes(value)
    return { title: adds ? `${event} ${value}` : undefined }
  },

  // Western Australia describes an area in a whole sentence, and names it at the end of the headline.
  normalise: (alert) => ({
    ...alert,
    infos: alert.infos.map((info) => {
      const place = / - (.+)$/.exec(info.headline ?? '')?.[1]
      const zones = info.zones.map((zone) =>
        place && zone.name?.endsWith('.') ? { ...zone, name: place } : zone,
      )
      return { ...info, zones }
    }),
  }),
}

/** Western Australia gives the level only at the start of the headline. */
function levelOf(info: Info): (typeof LEVELS)[number] | undefined {
  const words = parameter(info, 'AlertLevel') ?? info.headline?.split(' - ')[0] ?? ''
  return LEVELS.find(([pattern]) => pattern.test(words))
}

/** In Tasmania one incident can have several products, each with an event code of its own. */
function incidentOf(alert: CapAlert): string {
  const [incident = alert.identifier] = incidentsOf(alert)
  const code = /\btas\.gov/i.test(alert.sender) ? alert.infos[0]?.parameters[0]?.[1] : undefined
  return ['incident', incident, code].filter(Boolean).join(':').slice(0, 600)
}
