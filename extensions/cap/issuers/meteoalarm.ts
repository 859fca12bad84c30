/** Europe's weather services, which grade their warnings by MeteoAlarm's colours. */
import { parameter, parameters } from '../alert.ts'
import type { Issuer } from './issuer.ts'

/** By the number in `awareness_level`. It is steadier than `severity`, which some set a step lower. */
const LEVELS = [
  ['Green', 'None'],
  ['Yellow', 'Moderate'],
  ['Orange', 'Severe'],
  ['Red', 'Extreme'],
] as const

/** By the number in `awareness_type`, since the words beside it vary. */
const MATTERS = new Map([
  [1, 'wind'],
  [2, 'snow-ice'],
  [3, 'thunderstorm'],
  [4, 'fog'],
  [5, 'heat'],
  [6, 'cold'],
  [7, 'coastal-event'],
  [8, 'fire-weather'],
  [9, 'avalanche'],
  [10, 'rain'],
  [12, 'flood'],
  [13, 'rain-flood'],
  [15, 'drought'],
])

export const meteoAlarm: Issuer = {
  recognises: ({ infos }) => parameters(infos, 'awareness_level').length > 0,

  meaning(info, { msgType }, standard) {
    const numberIn = (name: string): number => Number.parseInt(parameter(info, name) ?? '', 10)
    const matter = MATTERS.get(numberIn('awareness_type')) ?? standard.matter
    const [value, rank] = LEVELS[numberIn('awareness_level') - 1] ?? []
    if (!rank) return { matter }
    // Green means that there is no warning, or none any more.
    const isGreen = value === 'Green'
    return {
      matter,
      grade: { type: 'alertLevel', value, rank: ['cap', rank] },
      level: isGreen ? 'statement' : 'warning',
      ended: isGreen && msgType === 'update' ? 'lifted' : standard.ended,
      isNotice: isGreen,
      // Here an `expires` equal to `sent` does mean that the warning is over.
      until: info.expires,
    }
  },
}
