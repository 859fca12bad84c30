/** What a mistyped word may have meant. */

/** A remark in brackets, for an error. */
export function suggest(word: string, known: readonly string[]): string {
  const meant = nearest(word, known, ({ length }) => Math.max(2, length / 3))
  if (meant) return ` (did you mean "${meant}"?)`
  return known.length > 0 ? ` (known: ${known.join(', ')})` : ''
}

/** The known word that the fewest edits lead to, if they are no more than it allows. */
export function nearest(
  word: string,
  known: readonly string[],
  allows: (candidate: string) => number,
): string | undefined {
  return known
    .filter((candidate) => Math.abs(candidate.length - word.length) <= allows(candidate))
    .map((candidate) => ({
      candidate,
      edits: editDistance(word.toLowerCase(), candidate.toLowerCase()),
    }))
    .filter(({ candidate, edits }) => edits <= allows(candidate))
    .sort((a, b) => a.edits - b.edits)[0]?.candidate
}

/** Two letters that have changed places are one edit. */
function editDistance(a: string, b: string): number {
  let before: number[] = []
  let row = Array.from({ length: b.length + 1 }, (_, index) => index)
  for (let i = 0; i < a.length; i++) {
    const next = [i + 1]
    for (let j = 0; j < b.length; j++) {
      const [left = 0, above = 0, diagonal = 0] = [next[j], row[j + 1], row[j]]
      const swapped = a[i] === b[j - 1] && a[i - 1] === b[j] ? before[j - 1] : undefined
      const edits = [left + 1, above + 1, diagonal + Number(a[i] !== b[j])]
      next.push(Math.min(...edits, (swapped ?? Infinity) + 1))
    }
    before = row
    row = next
  }
  return row[b.length] ?? 0
}
