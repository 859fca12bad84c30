import { loose, parseXml, readEach, readJson, readText, readTime } from '../sdk/index.ts'
import { validate, z, type Decoded } from '../sdk/index.ts'
import type { BmkgEvent } from './event.ts'
import { namesOf } from './keys.ts'

const row = z.object({
  DateTime: z.string(),
  Coordinates: loose.text(),
  Lintang: loose.text(),
  Bujur: loose.text(),
  Magnitude: loose.number(),
  Kedalaman: loose.value(z.union([z.string(), z.number().transform(String)])),
  Wilayah: loose.text(),
  Potensi: loose.text(),
  Dirasakan: loose.text(),
})

const position = z.object({ lat: loose.number(-90, 90), lon: loose.number(-180, 180) })

/** Reads any of the three files, as JSON or XML. */
export function* decode(message: Uint8Array): Generator<Decoded<BmkgEvent>> {
  const isXml = readText(message).trimStart().startsWith('<')
  const rows = isXml ? yield* xmlRows(message) : jsonRows(message)
  const copies = new Set<string>()
  const listed = new Set<string>()
  const readOnce = (item: unknown): BmkgEvent | undefined => {
    const event = readRow(item)
    const copy = JSON.stringify(event)
    if (copies.has(copy)) return undefined
    copies.add(copy)
    const names = namesOf(event)
    if (names.some((name) => listed.has(name))) event.superseded = true
    for (const name of names) listed.add(name)
    return event
  }
  yield* readEach(rows, readOnce)
}

function jsonRows(message: Uint8Array): unknown[] {
  const rows = (readJson(message) as { Infogempa?: { gempa?: unknown } } | null)?.Infogempa?.gempa
  if (typeof rows === 'object' && rows !== null) return Array.isArray(rows) ? rows : [rows]
  throw new Error('this is not BMKG earthquake data: it has no Infogempa.gempa')
}

function* xmlRows(message: Uint8Array): Generator<undefined, unknown[]> {
  const root = yield* parseXml(message)
  if (root.name !== 'Infogempa') {
    throw new Error(`this is not BMKG earthquake data: its root is ${root.name}, not Infogempa`)
  }
  return root
    .all('gempa')
    .map(({ children }) => Object.fromEntries(children.map(({ name, content }) => [name, content])))
}

function readRow(item: unknown): BmkgEvent {
  const { DateTime, Magnitude, Kedalaman, Wilayah, Potensi, Dirasakan, ...where } = validate(
    row,
    item,
  )
  const has = (field: string): boolean => field in (item as object)
  const depth = /^\s*(\d{1,4}(?:\.\d+)?)\s*(km)?\s*$/i.exec(Kedalaman ?? '')?.[1]
  const [lat, lon] = where.Coordinates?.split(',') ?? [signed(where.Lintang), signed(where.Bujur)]
  return {
    list: !has('Dirasakan') ? 'large' : has('Potensi') ? 'latest' : 'felt',
    time: readTime(DateTime),
    ...position.parse({ lat, lon }),
    depthKm: depth === undefined ? undefined : Number(depth),
    magnitude: Magnitude,
    place: Wilayah,
    potential: Potensi,
    felt: Dirasakan === '-' ? undefined : Dirasakan,
  }
}

/** `LU` is north, `LS` south, `BT` east and `BB` west. */
function signed(degrees = ''): string | undefined {
  const [, value, side] = /^([\d.]+) *(LU|LS|BT|BB)$/.exec(degrees) ?? []
  return side === 'LS' || side === 'BB' ? `-${value}` : value
}
