/** The NWS's Valid Time Event Code, such as `/O.CON.KMOB.TO.A.0641.000000T0000Z-251126T0000Z/`. */
import type { Area, Report } from '../../sdk/index.ts'
import { parameters, timeIfAny, type Info } from '../alert.ts'

export interface Vtec {
  action: string
  /** Office, phenomenon, significance and number. The numbers start again each year. */
  event: string
  matter: string | undefined
  level: Report['level']
  ended: Area['ended']
  /** Absent for "until further notice". */
  ends: string | undefined
}

const VTEC = /\/[OTEX]\.([A-Z]{3})\.([A-Z]{4}\.([A-Z]{2})\.([A-Z])\.\d{4})(?:\.\w+-(\d{6}T\d{4}))?/g

const ENDINGS: Record<string, Area['ended']> = { CAN: 'lifted', UPG: 'replaced', EXP: 'expired' }

const LEVELS: Record<string, Report['level']> = { W: 'warning', Y: 'advisory', A: 'watch' }

/** The phenomena of each matter. An advisory often has another code than the warning above it. */
const MATTERS = new Map(
  Object.entries({
    'air-stagnation': 'AS',
    ashfall: 'AF MH',
    'beach-hazards': 'BH',
    blizzard: 'BZ',
    'coastal-flood': 'CF LS',
    cold: 'EC CW WC',
    dust: 'DS DU',
    'extreme-wind': 'EW',
    'fire-weather': 'FW',
    'flash-flood': 'FF',
    flood: 'FA FL',
    fog: 'FG MF ZF',
    'freezing-spray': 'UP',
    frost: 'FR FZ HZ',
    gale: 'GL',
    'hazardous-seas': 'SE',
    heat: 'EH XH HT',
    'high-surf': 'SU',
    'hurricane-force-wind': 'HF',
    'ice-storm': 'IS',
    'lake-effect-snow': 'LE',
    'low-water': 'LO',
    'marine-thunderstorm': 'MA',
    'rip-current': 'RP',
    'small-craft': 'SC BW',
    smoke: 'SM MS',
    'snow-squall': 'SQ',
    storm: 'SR',
    'storm-surge': 'SS',
    thunderstorm: 'SV',
    tornado: 'TO',
    'tropical-cyclone': 'HU TY',
    'tropical-storm': 'TR',
    tsunami: 'TS',
    wind: 'HW WI LW',
    'winter-storm': 'WS WW',
  }).flatMap(([matter, codes]) => codes.split(' ').map((code) => [code, matter])),
)

export function vtecsOf(infos: Info[]): Vtec[] {
  return [...parameters(infos, 'VTEC').join(' ').matchAll(VTEC)].map(
    ([, action = '', event = '', phenomenon = '', significance = '', end]) => ({
      action,
      event,
      matter: MATTERS.get(phenomenon),
      level: LEVELS[significance] ?? 'statement',
      ended: ENDINGS[action],
      ends: end && timeIfAny(`20${end}00Z`),
    }),
  )
}

/** A block can end one event and begin another. It is then about the one that goes on. */
export function leadingVtec(info: Info): Vtec | undefined {
  const vtecs = vtecsOf([info])
  return vtecs.find(({ ended }) => !ended) ?? vtecs[0]
}
