/** Reads a table of events as a server sends it, or as a spreadsheet has saved it again. */
import { createRequire } from 'node:module'
import type * as csv from 'csv-parse/sync'
import { readEach, type Decoded } from '../sdk/index.ts'
import { readWords } from './event.ts'

/** How to recognise one kind of table. Column names are in lower case, and have only letters. */
export interface TableFormat {
  /** The column by which the header line is found. */
  keyColumn: string
  requiredColumns: readonly string[]
  /** The column that a server may leave off the end of a row when it is empty. */
  optionalLastColumn?: string
  /** Other names that servers give to columns. */
  spellings?: ReadonlyMap<string, string>
  /** The error for a text that has no header. */
  notThisFormat: string
}

/** Gives a row's value in a column, or `undefined` where it is unknown. */
export type Cell = (column: string) => string | undefined

interface Header {
  delimiter: string
  columns: string[]
  /** A spreadsheet has kept each line in one cell, and has added empty cells after it. */
  isPadded: boolean
}

/** Most programs never read a quoted cell, so the parser is loaded at the first one. */
const require = createRequire(import.meta.url)

const DELIMITERS = ['|', '\t', ';', ',']
const PADDING = /(?<![,;\t])[,;\t]+$/
const DECIMAL_COMMA = /^[+-]?\d+,\d+$/

/** Reads each row after a header line. Columns may be in any order, and a bad row costs only itself. */
export function readTable<Event>(
  text: string,
  format: TableFormat,
  read: (cell: Cell) => Event,
): Iterable<Decoded<Event>> {
  return readEach(
    rowsOf(text, format),
    ({ content, header }) => read(cellsOf(content, header, format)),
    ({ line }) => `line ${line}`,
  )
}

function* rowsOf(
  text: string,
  format: TableFormat,
): Generator<{ line: number; content: string; header: Header }> {
  const mayBeHeader = new RegExp(format.keyColumn.split('').join('[ _]?'), 'i')
  let header: Header | undefined
  let line = 0
  for (const [, content = ''] of text.matchAll(/([^\r\n]*)(?:\r\n?|\n|$)/g)) {
    line += 1
    const found = mayBeHeader.test(content) ? headerIn(content, format) : undefined
    if (found) {
      const missing = format.requiredColumns.filter((name) => !found.columns.includes(name))
      if (missing.length > 0) {
        throw new Error(`line ${line}: the header has no column for ${missing.join(', ')}`)
      }
      header = found
    } else if (header && /^[\s|,;"]*[^\s|,;"#]/.test(content)) {
      yield { line, content, header }
    }
  }
  if (!header) throw new Error(format.notThisFormat)
}

function headerIn(content: string, { keyColumn, spellings }: TableFormat): Header | undefined {
  for (const delimiter of DELIMITERS) {
    const columns = content.split(delimiter).map((cell) => {
      const name = cell.toLowerCase().replace(/[^a-z]/g, '')
      return spellings?.get(name) ?? name
    })
    if (!columns.includes(keyColumn)) continue
    return { delimiter, columns, isPadded: delimiter === '|' && PADDING.test(content) }
  }
  return undefined
}

function cellsOf(content: string, header: Header, { optionalLastColumn }: TableFormat): Cell {
  const { columns } = header
  const hasSurplus = (cells: string[]): boolean => cells.slice(columns.length).some(Boolean)
  let cells = split(content, header)
  // Where bars were replaced with commas, the commas within a place's name have a space after them.
  if (hasSurplus(cells) && header.delimiter === ',') cells = content.split(/,(?! )/)
  // Any other difference in length shifts columns, or cuts one short.
  const least = columns.findLastIndex((name) => name && name !== optionalLastColumn) + 1
  if (cells.length < least || hasSurplus(cells)) {
    throw new Error(`the row has ${cells.length} columns, and the header ${columns.length}`)
  }
  return (column) => {
    const value = readWords(cells[columns.indexOf(column)])
    // No value in these tables is large enough for a thousands separator.
    return value && DECIMAL_COMMA.test(value) ? value.replace(',', '.') : value
  }
}

function split(content: string, { delimiter, isPadded }: Header): string[] {
  if (delimiter !== '|' && content.includes('"')) {
    const { parse } = require('csv-parse/sync') as typeof csv
    const options = { delimiter, relax_quotes: true, trim: delimiter !== '\t' }
    try {
      return parse(content, options)[0] ?? []
    } catch {
      throw new Error('the row has a quotation mark that is not closed')
    }
  }
  const bare = (isPadded ? content.replace(PADDING, '') : content).replace(/^"([^"]*)"$/, '$1')
  return bare.split(delimiter).map((cell) => cell.trim().replace(/^"(.*)"$/, '$1'))
}
