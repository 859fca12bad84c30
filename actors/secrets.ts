import { unescape } from 'node:querystring'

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

/** The exceptions are ordinary words, such as `authority`, `keywords`, `passive` and `minsig`. */
const SECRET_NAME =
  /auth(?!ors?$|orit)|key(?!word)|token|secret|(?<!by)pass(?!ive)|cookie|(?<!min|max)sig(?!nif)|credential/i

/** Options nest only a level or two, and this keeps a circular one from looping. */
const MAX_OPTION_DEPTH = 8

/**
 * What looks like a key anywhere in a source's options: a value under a name such as `apiKey` or
 * `Authorization`, and in any URL the credentials and the query parameters with such names.
 */
export function secretsIn(value: unknown, name = '', depth = 0): string[] {
  if (typeof value === 'object' && value !== null && depth < MAX_OPTION_DEPTH) {
    if (value instanceof URL) return secretsIn(value.href, name)
    const keepsName = Array.isArray(value) || SECRET_NAME.test(name)
    return Object.entries(value).flatMap(([key, member]) =>
      secretsIn(member, keepsName ? name : key, depth + 1),
    )
  }
  if (typeof value !== 'string' && typeof value !== 'number') return []
  const text = String(value)
  if (/^[a-z]+:\/\//i.test(text) && URL.canParse(text)) {
    const { username, password, searchParams } = new URL(text)
    const inQuery = [...searchParams].flatMap(([key, each]) => secretsIn(each, key, depth + 1))
    const credential = password || username
    return credential ? [credential, unescape(credential), ...inQuery] : inQuery
  }
  // The word ahead of a token, such as `Bearer`, is no secret.
  return SECRET_NAME.test(name) ? [text.replace(/^\w+ /, '')] : []
}
