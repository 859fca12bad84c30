import { hash } from 'node:crypto'

/** A 96-bit name for some content. It tells repeats apart, and guards nothing. */
export function digest(content: string | Uint8Array): string {
  const hex = hash('sha1', content)
  // V8 copies a slice of up to 12 characters. A longer one would keep the whole string alive.
  return hex.slice(0, 12) + hex.slice(12, 24)
}
