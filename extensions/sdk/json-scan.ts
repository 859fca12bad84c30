/** Looks over a JSON text without parsing it. */

/** Far above any feed, and far below what would overflow a stack. */
const MAX_DEPTH = 512

/** A USGS month has some 45,000. A body of nothing but brackets would take a gigabyte to parse. */
const MAX_CONTAINERS = 1_000_000

/** Under a millisecond of parsing. */
const PIECE_LENGTH = 65_536

const [QUOTE, COMMA, BACKSLASH] = [0x22, 0x2c, 0x5c]
const [OPEN_LIST, CLOSE_LIST, OPEN_OBJECT, CLOSE_OBJECT] = [0x5b, 0x5d, 0x7b, 0x7d]

/** A member of the top object that is a list of several pieces. */
export interface LongList {
  /** As written, in its quotes. */
  name: string
  /** Where it can be cut: at commas between its items, and last at its closing bracket. */
  cuts: number[]
}

/** Whether a text is long enough to pass a limit. */
export function needsScan(text: string): boolean {
  return text.length > 2 * MAX_DEPTH
}

/**
 * Yields after each piece, and returns the first long list if there is one.
 * @throws If the text is over a limit.
 */
export function* scanJson(text: string): Generator<undefined, LongList | undefined> {
  const scan = { index: 0, depth: 0, containers: 0, name: '', list: undefined, found: undefined }
  while (scanPiece(text, scan)) yield
  return scan.found
}

interface Scan {
  index: number
  depth: number
  containers: number
  /** The last string in the top object. */
  name: string
  /** The list in the top object that is being passed through. */
  list: (LongList & { pieceStart: number }) | undefined
  found: LongList | undefined
}

/** Returns whether there is more. */
function scanPiece(text: string, scan: Scan): boolean {
  const end = Math.min(text.length, scan.index + PIECE_LENGTH)
  let { index, depth } = scan
  for (; index < end; index++) {
    const code = text.charCodeAt(index)
    if (code === QUOTE) {
      const start = index
      index = endOfString(text, start)
      if (depth === 1) scan.name = text.slice(start, index + 1)
    } else if (code === COMMA) {
      if (depth === 2 && scan.list && index - scan.list.pieceStart >= PIECE_LENGTH) {
        scan.list.cuts.push((scan.list.pieceStart = index))
      }
    } else if (code === CLOSE_LIST || code === CLOSE_OBJECT) {
      if (--depth > 1) continue
      if (scan.list?.cuts.length) scan.found ??= { ...scan.list, cuts: [...scan.list.cuts, index] }
      scan.list = undefined
    } else if (code === OPEN_LIST || code === OPEN_OBJECT) {
      checkLimits(++depth, ++scan.containers)
      if (depth === 2 && code === OPEN_LIST) {
        scan.list = { name: scan.name, cuts: [], pieceStart: index }
      }
    }
  }
  Object.assign(scan, { index, depth })
  return index < text.length
}

function checkLimits(depth: number, containers: number): void {
  if (depth > MAX_DEPTH) {
    throw new Error(`the JSON is nested deeper than the limit of ${MAX_DEPTH} levels`)
  }
  if (containers > MAX_CONTAINERS) {
    throw new Error(`the JSON is over the limit of ${MAX_CONTAINERS} objects and arrays`)
  }
}

function endOfString(text: string, start: number): number {
  for (let end = text.indexOf('"', start + 1); end >= 0; end = text.indexOf('"', end + 1)) {
    let backslashes = 0
    while (text.charCodeAt(end - backslashes - 1) === BACKSLASH) backslashes += 1
    if (backslashes % 2 === 0) return end
  }
  return text.length
}
