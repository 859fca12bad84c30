const MAX_TEXT_LENGTH = 20_000

const ENTITIES: Record<string, string> = {
  quot: '"',
  amp: '&',
  lt: '<',
  gt: '>',
  nbsp: ' ',
  apos: "'",
}

export function oneLine(text: string | undefined): string | undefined {
  return text?.slice(0, MAX_TEXT_LENGTH).replace(/\s+/g, ' ').trim() || undefined
}

/** Senders wrap lines for teletypes, and some write HTML. Only the paragraphs are kept. */
export function plainText(text: string | undefined): string | undefined {
  return text
    ?.slice(0, MAX_TEXT_LENGTH)
    .replace(/<\/?(?:br|p|div|li)\b[^<>]*>/gi, '\n\n')
    .replace(/<\/?(?:a|b|i|u|em|strong|span|ul|ol)\b[^<>]*>/gi, '')
    .replace(/&(quot|amp|lt|gt|nbsp|apos);/g, (all, name: string) => ENTITIES[name] ?? all)
    .replace(/\s+/g, (space) => (space.split('\n').length > 2 ? '\n\n' : ' '))
    .trim()
}

export function capitalised(text: string): string {
  return text.replace(/^./, (letter) => letter.toUpperCase())
}
