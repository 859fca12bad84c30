/** Splits a block's `<area>` elements into zones, which later messages can name one by one. */
import { createHash } from 'node:crypto'
import type { Geometry } from '../sdk/index.ts'
import type { AlertArea } from './alert.ts'

export interface Zone {
  /** The same in every message and language. */
  id: string
  /** The finest comes first. */
  codes: string[]
  shapes: number[]
  /** Finds its name among the areas of its block, in any of the block's languages. */
  nameIn(areas: AlertArea[]): string | undefined
}

/** The schemes that issuers draw their warnings by, finest first. Others come after these. */
const SCHEMES = [/^UGC$/, /^EMMA_ID$/, /^WARNCELLID$/, /:CLC$/, /^NUTS3$/, /^NUTS2$/, /^SAME$/]

/** A report's limit for one area. */
const MAX_CODES = 1_000

export function zonesOf(areas: AlertArea[], shapes: Geometry[]): Zone[] {
  // The DWD gives one unnamed polygon, and beside it the municipalities that it touches.
  const outlines = areas.filter((area) => !nameOf(area) && area.codes.length === 0)
  const others = areas.filter((area) => nameOf(area) ?? area.codes.length > 0)
  const isShared = others.length > 0 && others.every((area) => area.shapes.length === 0)
  const shared = isShared ? outlines.flatMap((area) => area.shapes) : []

  return areas.flatMap((area, index): Zone[] => {
    const isOutline = !nameOf(area) && area.codes.length === 0
    if (isOutline && (isShared || area.shapes.length === 0)) return []
    const own = isShared ? shared : area.shapes
    const nameIn = (translated: AlertArea[]): string | undefined =>
      (translated.length === areas.length ? nameOf(translated[index]) : undefined) ?? nameOf(area)

    const [finest, coarser] = byFineness(area.codes)
    if (finest.length === 0) {
      const drawn = area.shapes.map((each) => shapes[each])
      const id = drawn.length > 0 ? `shape:${hash(JSON.stringify(drawn))}` : (area.name ?? '')
      return [{ id: id.slice(0, 200), codes: [], shapes: own, nameIn }]
    }
    // The NWS lists the zones' names in the order of their codes.
    const names = area.name?.split(/; ?/)
    return finest.map((code, position) => ({
      id: code,
      codes: [code, ...coarserFor(code, coarser)],
      shapes: own,
      nameIn(translated) {
        const name = nameIn(translated)
        const parts = name === area.name ? names : name?.split(/; ?/)
        return name && parts?.length === finest.length ? parts[position] : name
      },
    }))
  })
}

/** Areas with different polygons can share their only code. They are then one zone. */
export function mergeRepeats(zones: Zone[]): Zone[] {
  const byId = new Map<string, Zone[]>()
  for (const zone of zones) {
    const parts = byId.get(zone.id)
    if (parts) parts.push(zone)
    else byId.set(zone.id, [zone])
  }
  return [...byId.values()].map((parts) => ({
    ...(parts[0] as Zone),
    shapes: [...new Set(parts.flatMap(({ shapes }) => shapes))],
    nameIn: (areas) =>
      [...new Set(parts.flatMap((part) => part.nameIn(areas) ?? []))].join('; ') || undefined,
  }))
}

export function nameOf(area: AlertArea | undefined): string | undefined {
  return isName(area?.name ?? '') ? area?.name : undefined
}

/** GDACS and the DWD describe an area by saying that it is a polygon. */
export function isName(description: string): boolean {
  return !/^polygon(al event area)?$/i.test(description)
}

/** Returns the codes of the finest scheme, and the others. */
function byFineness(given: string[]): [string[], string[]] {
  // The `AreaId` of Germany's MoWaS only numbers the areas of one message.
  const codes = [...new Set(given)].filter((code) => !code.startsWith('AreaId:'))
  const schemes = [...new Set(codes.map(schemeOf))]
  const [finest = schemes[0]] = SCHEMES.flatMap((known) => schemes.filter((s) => known.test(s)))
  return [
    codes.filter((code) => schemeOf(code) === finest),
    codes.filter((code) => schemeOf(code) !== finest).slice(0, MAX_CODES - 1),
  ]
}

/** A county's UGC and SAME codes end alike. Which counties a forecast zone lies in is not said. */
function coarserFor(code: string, coarser: string[]): string[] {
  const county = /^UGC:..C(\d{3})$/.exec(code)?.[1]
  return county ? coarser.filter((each) => each.endsWith(county)) : coarser
}

function schemeOf(code: string): string {
  return code.slice(0, code.lastIndexOf(':'))
}

function hash(text: string): string {
  return createHash('sha256').update(text).digest('base64url').slice(0, 16)
}
