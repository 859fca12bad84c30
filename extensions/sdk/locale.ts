/** Texts by locale and then by key. `{name}` in a text stands for a value. */
export type Messages = Readonly<Record<string, Readonly<Record<string, string>>>>

/** Texts cut at their braces, so that the odd parts are names. Users bring texts too, hence the limit. */
const partsByText = new Map<string, string[]>()
const MAX_TEXTS = 2_000

/** Puts values in the places that a text has for them. A name without a value stays as it is. */
export function fill(text: string, values?: Record<string, string | number>): string {
  let parts = partsByText.get(text)
  if (!parts) {
    if (partsByText.size >= MAX_TEXTS) partsByText.clear()
    partsByText.set(text, (parts = text.split(/\{(\w+)\}/)))
  }
  let filled = parts[0] as string
  for (let index = 1; index < parts.length; index += 2) {
    const name = parts[index] as string
    const value = values && Object.hasOwn(values, name) ? values[name] : undefined
    filled += `${value ?? `{${name}}`}${parts[index + 1]}`
  }
  return filled
}

/**
 * The offered language tag that best serves a reader, if any does. Tags are shortened step by
 * step (`zh-Hant-TW`, `zh-Hant`); failing that, any tag of the same language and script will do,
 * so `zh-CN` finds `zh-Hans` and `en` finds `en-US`. Case does not matter.
 */
export function matchLocale(wanted: string, offered: readonly string[]): string | undefined {
  const parts = wanted.toLowerCase().split('-')
  for (let length = parts.length; length > 0; length--) {
    const tag = parts.slice(0, length).join('-')
    const found = offered.find((candidate) => candidate.toLowerCase() === tag)
    if (found !== undefined && writingOf(found) === writingOf(wanted)) return found
  }
  return offered.find((candidate) => writingOf(candidate) === writingOf(wanted))
}

/** Every offered tag that serves a reader, the best first. */
export function fallbacksOf(wanted: string, offered: readonly string[]): string[] {
  const best = matchLocale(wanted, offered)
  if (best === undefined) return []
  return [
    best,
    ...fallbacksOf(
      wanted,
      offered.filter((tag) => tag !== best),
    ),
  ]
}

/** `Intl.Locale` is slow, and every match asks about the same few tags. Readers send tags too, hence the limit. */
const writings = new Map<string, string>()
const MAX_TAGS = 200

function writingOf(tag: string): string {
  let writing = writings.get(tag)
  if (writing === undefined) {
    if (writings.size >= MAX_TAGS) writings.clear()
    writings.set(tag, (writing = workOutWriting(tag)))
  }
  return writing
}

function workOutWriting(tag: string): string {
  try {
    const { language, script } = new Intl.Locale(tag).maximize()
    return `${language}-${script}`
  } catch {
    return tag.toLowerCase()
  }
}
