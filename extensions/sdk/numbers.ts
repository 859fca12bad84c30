type Formatter = (value: number, decimals?: number) => string

const formatters = new Map<string, Formatter>()
const MAX_LOCALES = 100

/** Enough for every magnitude, and every depth to a tenth of a kilometre. */
const MAX_REMEMBERED = 10_000

/** Writes numbers for a locale. `Intl` is slow and feeds repeat their numbers, so it remembers them. */
export function numberFormatter(locale: string): Formatter {
  const known = formatters.get(locale)
  if (known) return known
  const byDecimals: { format: Intl.NumberFormat; texts: Map<number, string> }[] = []
  const formatter: Formatter = (value, decimals) => {
    const { format, texts } = (byDecimals[(decimals ?? -1) + 1] ??= {
      // For a language that it does not know, `Intl` would go by the machine's.
      format: new Intl.NumberFormat([locale, 'en'], {
        minimumFractionDigits: decimals ?? 0,
        maximumFractionDigits: decimals ?? 2,
        signDisplay: 'negative',
      }),
      texts: new Map(),
    })
    let text = texts.get(value)
    if (text === undefined) {
      if (texts.size >= MAX_REMEMBERED) texts.clear()
      texts.set(value, (text = format.format(value)))
    }
    return text
  }
  if (formatters.size >= MAX_LOCALES) formatters.clear()
  formatters.set(locale, formatter)
  return formatter
}
