/** The Global Disaster Alert and Coordination System, which sends each episode as a new alert. */
import type { KeyType } from '../../sdk/index.ts'
import { parameter, parameters, timeIfAny, type CapAlert } from '../alert.ts'
import { compareSightings, seenAtOf } from '../chain.ts'
import { qualified } from '../names.ts'
import { capitalised } from '../text.ts'
import type { Grade, Issuer } from './issuer.ts'

const IDENTIFIER = /^GDACS_(([A-Z]+)_\d+)_(\d+)$/

export const GDACS_TYPES = new Map([
  ['EQ', { event: 'Earthquake', hazard: 'earthquake', matter: 'earthquake' }],
  ['TS', { event: 'Tsunami', hazard: 'tsunami', matter: 'tsunami' }],
  ['VO', { event: 'Volcanic Eruption', hazard: 'volcano', matter: 'volcano' }],
  ['TC', { event: 'Tropical Cyclone', hazard: 'weather', matter: 'tropical-cyclone' }],
  ['FL', { event: 'Flood', hazard: 'weather', matter: 'flood' }],
  ['DR', { event: 'Drought', hazard: 'weather', matter: 'drought' }],
  ['WF', { event: 'Forest Fire', hazard: 'fire', matter: 'wildfire' }],
])

const RANKS = new Map<string, Grade['rank']>([
  ['green', ['cap', 'None']],
  ['orange', ['cap', 'Moderate']],
  ['red', ['cap', 'Extreme']],
])

export const gdacs: Issuer = {
  recognises: ({ identifier }) => IDENTIFIER.test(identifier),
  hazard: (alert) => GDACS_TYPES.get(partsOf(alert).type)?.hazard,
  endsByLeaving: true,

  normalise: (alert) => ({
    ...alert,
    // Its `sent` can lie before the event.
    sent: timeIfAny(parameters(alert.infos, 'datemodified')[0]) ?? alert.sent,
  }),

  // CAP's own severity is nearly constant for a type of event, so the alert level is the grade.
  meaning(info, alert, { matter, grade, isNotice }) {
    const words = parameter(info, 'alertlevel') ?? info.headline?.split(' ')[0]
    const colour = words?.toLowerCase() ?? ''
    const rank = RANKS.get(colour)
    return {
      matter: GDACS_TYPES.get(partsOf(alert).type)?.matter ?? matter,
      grade: rank ? { type: 'alertLevel', value: capitalised(colour), rank } : grade,
      level: colour === 'green' && !isNotice ? 'statement' : undefined,
      isNotice: isNotice || colour === 'green',
    }
  },

  // An event is one area, however its outline moves from episode to episode.
  zones: (zones, alert) => [
    {
      id: partsOf(alert).event,
      codes: [],
      shapes: zones.flatMap(({ shapes }) => shapes),
      nameIn: (areas) => parameters(alert.infos, 'country')[0] ?? zones[0]?.nameIn(areas),
    },
  ],

  keys(alert) {
    const { event, episode } = partsOf(alert)
    const seenAt = seenAtOf(alert)
    const id = qualified(alert.sender, event)
    return {
      unitKeys: [{ type: 'cap.event', id, data: seenAt && { seenAt } }],
      revision: { serial: episode },
    }
  },

  texts(info, { matter }) {
    const name = parameter(info, 'eventname')
    const isNamed = name && (matter === 'tropical-cyclone' || matter === 'volcano')
    return { title: isNamed ? `${info.event} ${name}` : undefined }
  },
}

export const eventKeyType: KeyType = {
  compareRevisions: (a, b) =>
    a.revision?.serial === b.revision?.serial && a.issuedAt === b.issuedAt
      ? compareSightings(a, b)
      : 0,
}

function partsOf({ identifier }: CapAlert): { event: string; type: string; episode: number } {
  const [, event = '', type = '', episode] = IDENTIFIER.exec(identifier) ?? []
  return { event, type, episode: Number(episode) }
}
