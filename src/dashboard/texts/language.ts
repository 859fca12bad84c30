import { matchLocale } from '../../../extensions/sdk/locale.ts'
import { Wording } from '../../wording/card.ts'
import type { TimeStyle } from '../../wording/times.ts'
import { fill } from '../../wording/words.ts'
import { en, type Texts } from './en.ts'
import { ja } from './ja.ts'
import { zhHans } from './zh-hans.ts'
import { zhHant } from './zh-hant.ts'

export const LANGUAGES = {
  en: { name: 'English', texts: en },
  ja: { name: '日本語', texts: ja },
  'zh-Hans': { name: '简体中文', texts: zhHans },
  'zh-Hant': { name: '繁體中文', texts: zhHant },
}

export type Locale = keyof typeof LANGUAGES

/** Whose time zone the page tells time in. */
export const ZONES = ['own', 'utc', 'issuer'] as const

export type Zone = (typeof ZONES)[number]

const UNIT_MS = { day: 86_400_000, hour: 3_600_000, minute: 60_000, second: 1_000 }
const UNITS = Object.keys(UNIT_MS) as Unit[]
type Unit = keyof typeof UNIT_MS

/** The first of the reader's wishes that the page can meet. */
export function chooseLocale(wishes: readonly (string | undefined)[]): Locale {
  const found = wishes.map((wish) => wish && matchLocale(wish, Object.keys(LANGUAGES)))
  return (found.find(Boolean) ?? 'en') as Locale
}

/** The product's wording, with the page's own texts and its ways of telling time. */
export class Language extends Wording {
  readonly texts: Texts
  readonly zone: Zone
  readonly #relative: Intl.RelativeTimeFormat
  readonly #amounts = new Map<Unit | undefined, Intl.NumberFormat>()

  constructor(locale: Locale, zone: Zone) {
    const own = new Intl.DateTimeFormat().resolvedOptions().timeZone
    super(locale, { own, utc: 'UTC', issuer: undefined }[zone])
    this.zone = zone
    this.texts = LANGUAGES[locale].texts
    this.#relative = new Intl.RelativeTimeFormat(locale, { style: 'narrow' })
  }

  /** A zone that the server knows can be too new for the browser. */
  override time(time: string, issuersZone?: string, style?: TimeStyle): string {
    try {
      return super.time(time, issuersZone, style)
    } catch {
      return super.time(time, 'UTC', style)
    }
  }

  /** An intensity as it is said aloud, where `5-` would be read as a sum. */
  spokenIntensity(text: string): string {
    return text.replace(/(\d)([+-])(?!\d)/g, (_, n: string, sign: string) =>
      fill(sign === '+' ? this.texts.upperClass : this.texts.lowerClass, { n }),
    )
  }

  /** How long ago, or how soon, in the largest unit that fits. Seconds only if `exact`. */
  ago(timeMs: number, now: number, exact = false): string {
    const ms = timeMs - now
    const unit = unitOf(Math.abs(ms))
    if (Math.abs(ms) < (exact ? UNIT_MS.second : UNIT_MS.minute)) return this.texts.justNow
    return this.#relative.format(Math.trunc(ms / UNIT_MS[unit]), unit)
  }

  /** A length of time, in its two largest units. */
  span(ms: number): string {
    const unit = unitOf(ms)
    const next = UNITS[UNITS.indexOf(unit) + 1]
    const whole = this.amount(Math.floor(ms / UNIT_MS[unit]), unit)
    const rest = next ? Math.floor((ms % UNIT_MS[unit]) / UNIT_MS[next]) : 0
    return rest > 0 ? `${whole} ${this.amount(rest, next)}` : whole
  }

  amount(value: number, unit?: Unit): string {
    const format =
      this.#amounts.get(unit) ?? new Intl.NumberFormat(this.locale, unit && { style: 'unit', unit })
    this.#amounts.set(unit, format)
    return format.format(value)
  }

  hazard(hazard: string): string {
    const isKnown = hazard === 'earthquake' || hazard === 'tsunami' || hazard === 'volcano'
    return isKnown ? this.texts[hazard] : hazard.charAt(0).toUpperCase() + hazard.slice(1)
  }
}

function unitOf(ms: number): Unit {
  return UNITS.find((unit) => ms >= UNIT_MS[unit]) ?? 'second'
}
