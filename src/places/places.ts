/** A runtime's named places, with the areas that they lie in. */
import { isDeepStrictEqual } from 'node:util'
import { z } from 'zod'
import { ClientError } from '../../actors/errors.ts'
import type { AreaScheme } from '../../extensions/sdk/extension.ts'
import { suggest } from '../../extensions/sdk/spelling.ts'
import { refuseUnless } from '../../extensions/sdk/validate.ts'
import { DOUBTFUL_SEVERITY, schemeOf, type LocatedPlace } from '../../machines/place.ts'
import { outlinesSchema, placeNameSchema, placeSchema, placesSchema } from './options.ts'
import type { OutlinesOptions, PlaceOptions } from './options.ts'
import type { Outline } from './read-outlines.ts'
import type { Surroundings } from './refresher.ts'
import { locateIn, Scheme } from './schemes.ts'
import { countyOutline } from './us-counties.ts'

export interface PlacesOptions extends Pick<Surroundings, 'environment' | 'onError'> {
  places?: Readonly<Record<string, PlaceOptions>> | undefined
  outlines?: readonly OutlinesOptions[] | undefined
}

interface KnownPlace {
  options: PlaceOptions
  /** Worked out when first asked for. */
  located?: LocatedPlace
  /** The unresolved schemes that an error has named. */
  reported?: string[]
}

/** Says that some places' areas cannot be found. Nothing has failed to load. */
export class UnknownAreaError extends ClientError {}

const optionsSchema = z.object({ places: placesSchema, outlines: outlinesSchema })

/** Places that are added within this time share one error. */
const REPORT_DELAY_MS = 1_000
const MAX_NAMES_SHOWN = 3

export class Places {
  readonly #options: PlacesOptions
  readonly #entries = new Map<string, KnownPlace>()
  readonly #schemes = new Map<string, Scheme>()
  readonly #listeners = new Set<(names: readonly string[]) => void>()
  /** Set while running. */
  #surroundings: Surroundings | undefined
  #reportTimer: unknown

  constructor(options: PlacesOptions) {
    this.#options = options
    const given = { places: options.places ?? {}, outlines: options.outlines ?? [] }
    const { places, outlines } = refuseUnless(optionsSchema, given, 'bad options')
    for (const [name, place] of Object.entries(places)) this.#entries.set(name, { options: place })
    for (const each of outlines) this.#scheme(each.scheme).configured.push(each)
  }

  /** Reads the outline files and the stored downloads, and begins the downloads that are needed. */
  start(records: Surroundings['records']): void {
    const { environment, onError } = this.#options
    this.#surroundings = { environment, records, onError, onSettled: () => this.#reportDoubts() }
    this.#open()
    this.#reportDoubts()
  }

  stop(): void {
    for (const { refreshers } of this.#schemes.values()) refreshers.forEach((each) => each.stop())
    if (this.#reportTimer !== undefined) {
      this.#options.environment.clock.clearTimeout(this.#reportTimer)
    }
    this.#surroundings = undefined
  }

  /** Says which schemes a source uses. Give none when the source is removed. */
  setSchemes(source: string, schemes: readonly AreaScheme[]): void {
    const had = [...this.#schemes.values()].filter((each) => each.declarations.delete(source))
    for (const each of schemes) this.#scheme(each.scheme).declarations.set(source, each)
    if (had.length + schemes.length === 0) return
    this.#open()
    this.#reportSoon()
  }

  names(): string[] {
    return [...this.#entries.keys()]
  }

  /** It is the same object until the place or its areas change. */
  get(name: string): LocatedPlace | undefined {
    const entry = this.#entries.get(name)
    return entry && (entry.located ??= this.#locate(entry.options, name))
  }

  /** A named place, or any point. A point is neither kept nor sent to an issuer's service. */
  locate(place: string | PlaceOptions): LocatedPlace {
    if (typeof place !== 'string')
      return this.#locate(refuseUnless(placeSchema, place, 'bad place'))
    return this.get(place) ?? this.#refuseUnknown(place)
  }

  /** Adds a place, or replaces the one of that name. */
  add(name: string, place: PlaceOptions): void {
    refuseUnless(placeNameSchema, name, 'bad name of a place')
    const options = refuseUnless(placeSchema, place, `bad place "${name}"`)
    const located = this.#entries.get(name)?.located
    for (const { lookup } of this.#schemes.values()) lookup?.forget(name)
    this.#entries.set(name, { options, located })
    this.#relocate([name])
    this.#reportSoon()
  }

  remove(name: string): void {
    if (!this.#entries.delete(name)) this.#refuseUnknown(name)
    for (const { lookup } of this.#schemes.values()) lookup?.forget(name)
  }

  /** Calls the listener with the places for which `get` now gives something else than it did. */
  onChange(listener: (names: readonly string[]) => void): () => void {
    this.#listeners.add(listener)
    return () => void this.#listeners.delete(listener)
  }

  /** An area's name and geometry, if they are known now. Asking begins the issuer's download. */
  outline(code: string): Outline | undefined {
    const scheme = this.#schemes.get(schemeOf(code))
    if (this.#surroundings) scheme?.keepFresh()
    const found = scheme?.index?.get(code.slice(scheme.name.length + 1)) ?? countyOutline(code)
    return found && { ...found, code }
  }

  /** Every outline that has been read or downloaded. */
  outlines(): Outline[] {
    return [...this.#schemes.values()].flatMap(({ name, index }) =>
      [...(index?.all() ?? [])].map((each) => ({ ...each, code: `${name}:${each.code}` })),
    )
  }

  /** Resolves when the downloads under way have worked or failed, or when the signal aborts. */
  async settled(signal?: AbortSignal): Promise<void> {
    const refreshers = [...this.#schemes.values()].flatMap((scheme) => scheme.refreshers)
    await Promise.all(refreshers.map((each) => each.settled(signal)))
  }

  #scheme(name: string): Scheme {
    const scheme = this.#schemes.get(name) ?? new Scheme(name)
    this.#schemes.set(name, scheme)
    return scheme
  }

  #open(): void {
    for (const scheme of this.#schemes.values()) {
      if (!this.#surroundings) break
      scheme.open(this.#surroundings, (name) => this.#relocate(name ? [name] : this.names()))
    }
    this.#relocate(this.names())
  }

  #locate(place: PlaceOptions, name?: string): LocatedPlace {
    const schemes = [...this.#schemes.values()]
    const located = locateIn(schemes, place)
    if (!this.#surroundings) return located
    for (const scheme of schemes) {
      scheme.downloadFor(place)
      const needsLookup =
        located.unresolved.includes(scheme.name) || !!scheme.lookup?.codesAt(place).length
      if (name !== undefined && needsLookup) scheme.lookup?.keepFresh(name, place)
    }
    return located
  }

  /** A running runtime locates every place, so that downloads begin before they are needed. */
  #relocate(names: readonly string[]): void {
    const changed = names.filter((name) => {
      const entry = this.#entries.get(name)
      if (!entry || (!entry.located && !this.#surroundings)) return false
      const [before, now] = [entry.located, this.#locate(entry.options, name)]
      if (isDeepStrictEqual(before, now)) return false
      entry.located = now
      return before !== undefined
    })
    if (changed.length > 0) for (const listener of this.#listeners) listener(changed)
  }

  #reportSoon(): void {
    if (!this.#surroundings) return
    this.#reportTimer ??= this.#options.environment.clock.setTimeout(() => {
      this.#reportTimer = undefined
      this.#reportDoubts()
    }, REPORT_DELAY_MS)
  }

  /** Says once for each place which areas cannot be found, unless a download may yet find them. */
  #reportDoubts(): void {
    for (const { name: scheme, refreshers, isVague } of this.#schemes.values()) {
      if (isVague || refreshers.some((each) => each.isPending)) continue
      const names: string[] = []
      for (const [name, entry] of this.#entries) {
        if (!entry.located?.unresolved.includes(scheme) || entry.reported?.includes(scheme))
          continue
        entry.reported = [scheme, ...(entry.reported ?? [])]
        names.push(name)
      }
      if (names.length > 0) this.#options.onError(doubtAbout(scheme, names))
    }
  }

  #refuseUnknown(name: string): never {
    // A runtime may hold thousands of people's places, whose names are not for an error to list.
    const hint = this.#entries.size <= 20 ? suggest(name, this.names()) : ''
    throw new ClientError(`no place is named "${name.slice(0, 200)}"${hint}`)
  }
}

function doubtAbout(scheme: string, names: readonly string[]): Error {
  const shown = names.slice(0, MAX_NAMES_SHOWN).map((name) => `"${name}"`)
  const more = names.length > shown.length ? ` and ${names.length - shown.length} more` : ''
  return new UnknownAreaError(
    `the ${scheme} area of ${shown.join(', ')}${more} is not known, so warnings from severity ` +
      `${DOUBTFUL_SEVERITY} are sent for every such area, marked "perhaps not for" the place; put ` +
      `the area's code in the place's "areas", or a map of the areas in "outlines"`,
  )
}
