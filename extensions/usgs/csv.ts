import { readNumber, readPosition } from '../fdsn/event.ts'
import { readTable, type Cell, type TableFormat } from '../fdsn/table.ts'
import { readTime, type Decoded } from '../sdk/index.ts'
import type { UsgsEvent } from './event.ts'

const USGS_CSV: TableFormat = {
  keyColumn: 'mag',
  requiredColumns: ['id', 'time', 'latitude', 'longitude'],
  notThisFormat:
    'this is neither USGS GeoJSON nor USGS CSV, which has a header like time,latitude,longitude,...',
}

/** Reads the CSV form of a summary feed or a search. It lacks former ids, intensities and PAGER. */
export function readCsv(text: string): Iterable<Decoded<UsgsEvent>> {
  return readTable(text, USGS_CSV, readRow)
}

function readRow(cell: Cell): UsgsEvent {
  const [id, time] = [cell('id'), cell('time')]
  if (id === undefined) throw new Error('the id is missing')
  if (time === undefined) throw new Error('the time is missing')
  const { lat = null, lon = null } = readPosition(cell('latitude'), cell('longitude'))
  return {
    id,
    properties: {
      time: Date.parse(readTime(time)),
      updated: Date.parse(readTime(cell('updated') ?? time)),
      mag: readNumber('magnitude', cell('mag')),
      magType: cell('magtype'),
      place: cell('place'),
      type: cell('type')?.toLowerCase(),
      status: cell('status'),
      url: `https://earthquake.usgs.gov/earthquakes/eventpage/${encodeURIComponent(id)}`,
    },
    geometry: { coordinates: [lon, lat, readNumber('depth', cell('depth')) ?? null] },
  }
}
