import { fallbacksOf, fill, matchLocale, type Messages } from './locale.ts'
import { sharedMessages } from './messages.ts'
import { numberFormatter } from './numbers.ts'
import { defaultSeverity, type SeverityScheme } from './severity.ts'

/** A point, with the feed's own name for it if there is one. */
export interface Place {
  lat: number
  lon: number
  name?: string
}

/** Names a place for a reader. `undefined` leaves it to the default. */
export type LocationNamer = (place: Place, locale: string) => string | undefined

/** How an embedder wants reports worded and rated. None of it affects ids or keys. */
export interface Presentation {
  /** A BCP 47 tag. Default `en`. */
  locale?: string
  /** Further or other messages, by extension id. */
  messages?: Readonly<Record<string, Messages>>
  /** Asked first. Where it gives `undefined`, the default scheme answers. */
  severity?: SeverityScheme
  nameLocation?: LocationNamer
}

/** What a generator is given. */
export interface GeneratorContext<Options = unknown> {
  options: Options
  /** The locale of the messages: the nearest that the extension has to the reader's. */
  locale: string
  /** The reader's own locale, for feeds that bring their texts in several. */
  readerLocale: string
  /** A message, with `{name}` filled in from `values`. Throws if there is none by that key. */
  t: (key: string, values?: Record<string, string | number>) => string
  /** A number as the reader writes it: with exactly `decimals` places, or else up to two. */
  number: (value: number, decimals?: number) => string
  severity: SeverityScheme
  /** By default the feed's own name for the place, else its coordinates. */
  nameLocation: (place: Place) => string
}

export function createContext<Options>(
  extension: { id: string; messages?: Messages; defaultLocale?: string },
  options: Options,
  presentation: Presentation = {},
): GeneratorContext<Options> {
  const { locale: readerLocale = 'en', severity, nameLocation } = presentation
  const own = extension.messages ?? {}
  const extra = presentation.messages?.[extension.id] ?? {}
  const fallback = extension.defaultLocale ?? Object.keys(own)[0] ?? 'en'
  const steps = fallbacksOf(readerLocale, [...Object.keys(own), ...Object.keys(extra)])
  const [locale = fallback] = steps
  const shared: Messages = sharedMessages
  const layers = [
    shared[matchLocale(locale, Object.keys(shared)) ?? 'en'],
    ...[fallback, ...steps.toReversed()].flatMap((step) => [own[step], extra[step]]),
  ]
  const texts = new Map(layers.flatMap((layer) => Object.entries(layer ?? {})))
  const number = numberFormatter(readerLocale)

  return {
    options,
    locale,
    readerLocale,
    number,
    t: (key, values) => {
      const text = texts.get(key)
      if (text === undefined) throw new Error(`there is no message "${key}" in ${locale}`)
      return fill(text, values)
    },
    severity: (scale, value) => severity?.(scale, value) ?? defaultSeverity(scale, value),
    nameLocation: (place) =>
      nameLocation?.(place, readerLocale) ??
      (place.name ||
        `${number(Math.abs(place.lat), 2)}°${place.lat < 0 ? 'S' : 'N'} ` +
          `${number(Math.abs(place.lon), 2)}°${place.lon < 0 ? 'W' : 'E'}`),
  }
}
