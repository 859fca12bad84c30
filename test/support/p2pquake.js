/** Small records in P2PQuake's format, about the same quake as those of `jma.js`. Times are in JST. */
import { EVENT_ID } from './jma.js'

const PLACE = { name: '三陸沖', latitude: 38.2, longitude: 142.5, depth: 30, magnitude: 7.1 }
export const NOWHERE = { name: '', latitude: -200, longitude: -200, depth: -1, magnitude: -1 }

/** Code 551. */
export const p2pQuake = ({
  type = 'DetailScale',
  sent = '2030/01/01 08:59:10',
  time = '2030/01/01 08:55:00',
  maxScale = type === 'Destination' ? -1 : 50,
  hypocenter = type === 'ScalePrompt' ? NOWHERE : {},
  points = [{ addr: '宮城県北部', pref: '宮城県', isArea: true, scale: maxScale }],
} = {}) => ({
  code: 551,
  issue: { time: sent, type, correct: 'None' },
  earthquake: { time, maxScale, hypocenter: { ...PLACE, ...hypocenter } },
  points,
})

/** Code 552. */
export const p2pTsunami = (sent = '2030/01/01 08:57:50', grade = 'Warning') => ({
  code: 552,
  issue: { time: sent, type: 'Focus' },
  cancelled: false,
  areas: [{ name: '宮城県', grade, maxHeight: { description: '３ｍ', value: 3 } }],
})

export const p2pLifting = (sent = '2030/01/01 09:00:00') => ({
  ...p2pTsunami(sent),
  cancelled: true,
  areas: [],
})

/** Code 556. */
export const p2pWarning = (fields) => ({
  code: 556,
  issue: { time: '2030/01/01 08:55:24', eventId: EVENT_ID, serial: '1' },
  cancelled: false,
  earthquake: { originTime: '2030/01/01 08:55:08', condition: '', hypocenter: PLACE },
  areas: [{ name: '宮城県北部', kindCode: '10', scaleFrom: 45, scaleTo: 50 }],
  ...fields,
})
