/** Takes secrets out of text that is about to be logged, shown or recorded. */
export type Redact = (text: string) => string

/** Anything shorter would blank out ordinary words and numbers. */
const MIN_SECRET_LENGTH = 6

export function createRedactor(secrets: Iterable<string>): Redact {
  const spellings = [...new Set([...secrets].flatMap((s) => [s, encodeURIComponent(s)]))]
    .filter((secret) => secret.length >= MIN_SECRET_LENGTH)
    .sort((a, b) => b.length - a.length)
  return (text) => spellings.reduce((rest, secret) => rest.replaceAll(secret, '[secret]'), text)
}

/** A URL without its credentials and query, where keys usually are. */
export function publicUrl(url: URL): string {
  return `${url.protocol}//${url.host}${url.pathname}`
}
