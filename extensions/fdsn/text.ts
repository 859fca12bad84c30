import { readTime, type Decoded } from '../sdk/index.ts'
import { agencyOf, shortId } from './agencies.ts'
import { readNumber, readPosition, type FdsnEvent } from './event.ts'
import { readTable, type Cell, type TableFormat } from './table.ts'

const FDSN_TEXT: TableFormat = {
  keyColumn: 'eventid',
  requiredColumns: ['time', 'latitude', 'longitude'],
  optionalLastColumn: 'eventtype',
  spellings: new Map([
    ['longtitude', 'longitude'],
    ['depthkm', 'depth'],
    ['magnitudetype', 'magtype'],
    ['et', 'eventtype'],
  ]),
  notThisFormat: 'this is neither QuakeML nor FDSN text, which has a header like #EventID|Time|...',
}

/** Reads the text format, with bars between its columns, or else commas, tabs or semicolons. */
export function readFdsnText(text: string): Iterable<Decoded<FdsnEvent>> {
  return readTable(text, FDSN_TEXT, readRow)
}

function readRow(cell: Cell): FdsnEvent {
  const [id, time, contributor] = [cell('eventid'), cell('time'), cell('contributor')]
  if (id === undefined) throw new Error('the EventID is missing')
  if (time === undefined) throw new Error('the Time is missing')

  const known = agencyOf(id, [cell('author'), cell('catalog'), contributor])
  return {
    id: known ? shortId(id) : id,
    // A bulletin credits each row to another contributor. Only one that gave the id owns the list.
    agency: known ?? (cell('contributorid') === id ? contributor : undefined),
    author: cell('author'),
    time: readTime(time),
    ...readPosition(cell('latitude'), cell('longitude')),
    depthKm: readNumber('depth', cell('depth')),
    magnitude: readNumber('magnitude', cell('magnitude')),
    magnitudeType: cell('magtype'),
    place: cell('eventlocationname'),
    type: cell('eventtype'),
  }
}
