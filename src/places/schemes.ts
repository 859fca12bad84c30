/** What is known of each scheme of area codes, and which of their areas a point lies in. */
import type { AreaScheme } from '../../extensions/sdk/extension.ts'
import type { Point } from '../../machines/geo.ts'
import { schemeOf, type LocatedPlace, type Scale } from '../../machines/place.ts'
import { AreaLookup } from './area-lookup.ts'
import type { OutlinesOptions, PlaceOptions } from './options.ts'
import { OutlineIndex } from './outline-index.ts'
import { OutlineSource } from './outline-source.ts'
import type { Refresher, Surroundings } from './refresher.ts'
import { isZoneOf, timeZoneAt } from './territory.ts'
import { countyCodesAt, US_COUNTRIES } from './us-counties.ts'

/**
 * How far the nearest region may be from a place that lies in none. Issuers leave small islands
 * out, JMA by up to 44 km. Outside their territory, only the simplified edges are allowed for.
 */
const REACH_KM = { inTerritory: 50, elsewhere: 3 }

const NONE: readonly string[] = Object.freeze([])

/** One scheme, such as `jma.coast`. */
export class Scheme {
  readonly name: string
  /** By the id of each source that uses the scheme. */
  readonly declarations = new Map<string, AreaScheme>()
  /** The user's own outlines. They stand in for the issuer's. */
  readonly configured: OutlinesOptions[] = []
  index: OutlineIndex | undefined
  lookup: AreaLookup | undefined
  #sources: OutlineSource[] = []

  constructor(name: string) {
    this.name = name
  }

  readonly hasOutline = (code: string): boolean =>
    this.index?.get(code.slice(this.name.length + 1)) !== undefined

  get refreshers(): Refresher[] {
    return [...this.#sources, this.lookup].flatMap((each) => each?.refresher ?? [])
  }

  /** Whether the issuer itself leaves its areas in doubt, so that the user has nothing to mend. */
  get isVague(): boolean {
    return [...this.declarations.values()].some(({ vague }) => vague)
  }

  /**
   * Reads the files and stored copies that it has not read yet.
   * @param onChange Called when a download may have changed the areas of one place, or of all.
   */
  open(surroundings: Surroundings, onChange: (name?: string) => void): void {
    const declared = [...this.declarations.values()]
    const { name: scheme } = this
    const lookup = declared.find((each) => each.lookup)?.lookup
    if (lookup) this.lookup ??= new AreaLookup({ scheme, lookup }, surroundings, onChange)
    if (this.#sources.length > 0) return

    const url = declared.find((each) => each.outlinesUrl)?.outlinesUrl
    const all = this.configured.length > 0 || !url ? this.configured : [{ scheme, url }]
    const onLoaded = (): void => {
      this.#reindex()
      onChange()
    }
    this.#sources = all.map((options) => new OutlineSource(options, surroundings, onLoaded))
    this.#reindex()
    if (this.configured.length > 0) this.keepFresh()
  }

  keepFresh(): void {
    for (const source of this.#sources) source.keepFresh()
  }

  /** Begins to download the issuer's outlines if a place needs them. */
  downloadFor(place: PlaceOptions): void {
    if (this.covers(timeZoneAt(place)) && !this.isSettledBy(place.areas ?? NONE)) this.keepFresh()
  }

  /** Whether a time zone is in the territory of an issuer that uses the scheme. */
  covers(zone: string): boolean {
    for (const { countries } of this.declarations.values()) {
      if (isZoneOf(zone, countries)) return true
    }
    return false
  }

  /** Whether these codes say where a place is in this scheme. Most UGC alerts name no county. */
  isSettledBy(codes: readonly string[]): boolean {
    return codes.some((code) => schemeOf(code) === this.name && !/^UGC:..C/.test(code))
  }

  codesAt(point: Point, zone: string): string[] {
    const reachKm = this.covers(zone) ? REACH_KM.inTerritory : REACH_KM.elsewhere
    const found = this.index?.codesAt(point, reachKm) ?? []
    return [...found.map((code) => `${this.name}:${code}`), ...(this.lookup?.codesAt(point) ?? [])]
  }

  #reindex(): void {
    const outlines = this.#sources.flatMap((source) => source.outlines)
    this.index = outlines.length > 0 ? new OutlineIndex(outlines) : undefined
  }
}

/** Finds a place's areas from what is known now. */
export function locateIn(schemes: readonly Scheme[], place: PlaceOptions): LocatedPlace {
  const { lat, lon, areas: given = NONE, ownForecasts = false, timeZone } = place
  const zone = timeZoneAt(place)
  const counties = isZoneOf(zone, US_COUNTRIES) ? countyCodesAt(place) : NONE
  const found = schemes.flatMap((scheme) => scheme.codesAt(place, zone))
  const areas = [...new Set([...given, ...found, ...counties])]

  const zones = schemes.find(({ name }) => name === 'UGC')

  const unresolved = schemes
    .filter(
      (scheme) => scheme.covers(zone) && !scheme.isSettledBy(areas) && !scheme.index?.isCoastal,
    )
    .map(({ name }) => name)
  return {
    lat,
    lon,
    areas,
    unresolved: unresolved.length > 0 ? unresolved : NONE,
    isOutlined: zones?.index && found.some(zones.hasOutline) ? zones.hasOutline : undefined,
    scale: place.scale ?? scaleOf(zone, areas),
    ownForecasts,
    timeZone,
  }
}

function scaleOf(zone: string, areas: readonly string[]): Scale {
  if (zone === 'Asia/Tokyo' || areas.some((code) => schemeOf(code) === 'jma.region')) return 'jma'
  return zone === 'Asia/Taipei' ? 'cwa' : 'mmi'
}
