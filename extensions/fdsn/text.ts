import { readEach, readTime, type Decoded } from '../sdk/index.ts'
import { agencyOf, shortId } from './agencies.ts'
import { readNumber, readPosition, readWords, type FdsnEvent } from './event.ts'

/** Other names that servers give to columns, once all but letters is taken out. */
const SPELLINGS = new Map([
  ['longtitude', 'longitude'],
  ['depthkm', 'depth'],
  ['magnitudetype', 'magtype'],
  ['et', 'eventtype'],
])

const NEEDED = ['eventid', 'time', 'latitude', 'longitude']

interface Row {
  line: number
  columns: string[]
  cells: string[]
}

/** Reads the text format: a header line, then rows, with `|` between columns in any order. */
export function readTable(text: string): Iterable<Decoded<FdsnEvent>> {
  return readEach(rowsOf(text), readRow, (row) => `line ${row.line}`)
}

function* rowsOf(text: string): Generator<Row> {
  let columns: string[] | undefined
  let line = 0
  for (const [content] of text.matchAll(/[^\r\n]*(?:\r\n?|\n|$)/g)) {
    line += 1
    const cells = content.split('|').map((cell) => cell.trim().replace(/^"(.*)"$/, '$1'))
    const names = cells.map(columnName)
    if (names.includes('eventid')) {
      const missing = NEEDED.filter((name) => !names.includes(name))
      if (missing.length > 0)
        throw new Error(`line ${line}: the header has no column for ${missing.join(', ')}`)
      columns = names
    } else if (columns && cells.some(Boolean) && !cells[0]?.startsWith('#')) {
      yield { line, columns, cells }
    }
  }
  if (!columns) {
    throw new Error(
      'this is neither QuakeML nor FDSN text, which has a header like #EventID|Time|...',
    )
  }
}

function columnName(cell: string): string {
  const name = cell.toLowerCase().replace(/[^a-z]/g, '')
  return SPELLINGS.get(name) ?? name
}

function readRow({ columns, cells }: Row): FdsnEvent {
  // A server may leave off an empty type. Any other difference shifts columns or cuts one short.
  const least = columns.findLastIndex((name) => name && name !== 'eventtype') + 1
  if (cells.length < least || cells.slice(columns.length).some(Boolean)) {
    throw new Error(`the row has ${cells.length} columns, and the header ${columns.length}`)
  }
  const cell = (name: string): string | undefined => readWords(cells[columns.indexOf(name)])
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
