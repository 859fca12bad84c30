import { hash } from 'node:crypto'

/** A 96-bit name for some content. It tells repeats apart, and guards nothing. */
export function digest(content: string | Uint8Array): string {
  return hash('sha1', content).slice(0, 24)
}
