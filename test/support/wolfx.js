/** Small frames in Wolfx's format. JMA's are about the same quake as those of `jma.js`. */
import { EVENT_ID } from './jma.js'

export const wolfxWarning = (fields) => ({
  type: 'jma_eew',
  Issue: { Status: '通常' },
  EventID: EVENT_ID,
  Serial: 1,
  AnnouncedTime: '2030/01/01 08:55:20',
  OriginTime: '2030/01/01 08:55:08',
  Hypocenter: '三陸沖',
  Latitude: 38.2,
  Longitude: 142.4,
  Magnitude: 6.4,
  Depth: 20,
  MaxIntensity: '5弱',
  WarnArea: [],
  ...fields,
})

export const sichuanWarning = (fields) => ({
  type: 'sc_eew',
  ID: 1,
  EventID: '20300101075900.0001_1',
  ReportTime: '2030-01-01 07:59:12',
  ReportNum: 1,
  OriginTime: '2030-01-01 07:59:01',
  HypoCenter: '四川某地',
  Latitude: 30.1,
  Longitude: 103.2,
  Magunitude: 4.6,
  Depth: null,
  MaxIntensity: 6,
  ...fields,
})

export const jmaEntry = (fields) => ({
  Title: '震源・震度情報',
  EventID: EVENT_ID,
  time_full: '2030/01/01 08:55:00',
  location: '三陸沖',
  magnitude: '7.1',
  shindo: '5+',
  depth: '30km',
  latitude: '38.2',
  longitude: '142.5',
  ...fields,
})

export const cencEntry = (fields) => ({
  type: 'reviewed',
  EventID: 'CC.1',
  time: '2030-01-01 07:59:02',
  ReportTime: '2030-01-01 08:09:00',
  location: '四川某地',
  magnitude: '4.4',
  depth: '12',
  latitude: '30.12',
  longitude: '103.18',
  ...fields,
})

/** Entries are given newest first. */
export const wolfxList = (type, ...entries) => ({
  type,
  ...Object.fromEntries(entries.map((entry, index) => [`No${index + 1}`, entry])),
  md5: '0',
})
