/** Writes times in a named zone or at a fixed offset, and never in the machine's own zone. */

const STYLES = {
  full: { year: 'numeric', month: 'short', day: 'numeric', second: '2-digit' },
  short: { month: 'short', day: 'numeric' },
  seconds: { second: '2-digit' },
} satisfies Record<string, Intl.DateTimeFormatOptions>

export type TimeStyle = keyof typeof STYLES

/** One message can go to thousands of readers, so the latest answers are remembered. */
const MAX_REMEMBERED = 200

export class TimeFormats {
  readonly #locale: string
  readonly #formats = new Map<string, Intl.DateTimeFormat>()
  readonly #remembered = new Map<string, string>()

  constructor(locale: string) {
    this.#locale = locale
  }

  format(time: string, zone: string, style: TimeStyle): string {
    const key = `${time} ${zone} ${style}`
    let text = this.#remembered.get(key)
    if (text === undefined) {
      if (this.#remembered.size >= MAX_REMEMBERED) this.#remembered.clear()
      this.#remembered.set(key, (text = this.#write(Date.parse(time), zone, style)))
    }
    return text
  }

  /** Node 20 does not take an offset as a zone, so the time is shifted instead. */
  #write(ms: number, zone: string, style: TimeStyle): string {
    const [, sign, hours, minutes] = /^([+-])(\d\d):(\d\d)$/.exec(zone) ?? []
    if (!sign) return this.#formatFor(zone, style).format(ms)
    const shift = Number(`${sign}1`) * (Number(hours) * 60 + Number(minutes)) * 60_000
    return this.#formatFor('UTC', style)
      .formatToParts(ms + shift)
      .map(({ type, value }) => (type === 'timeZoneName' ? `UTC${zone}` : value))
      .join('')
  }

  #formatFor(timeZone: string, style: TimeStyle): Intl.DateTimeFormat {
    const key = `${timeZone} ${style}`
    let format = this.#formats.get(key)
    if (!format) {
      format = new Intl.DateTimeFormat(this.#locale, {
        ...STYLES[style],
        hour: '2-digit',
        minute: '2-digit',
        hourCycle: 'h23',
        timeZone,
        timeZoneName: 'short',
      })
      this.#formats.set(key, format)
    }
    return format
  }
}
