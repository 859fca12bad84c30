import type { KeyType } from './key-type.ts'
import { isCancellation, type HeldReport } from './report.ts'

/** Orders text by code unit, which is the same in every locale. */
export function compareText(a: string, b: string): number {
  return a < b ? -1 : a > b ? 1 : 0
}

/** Orders by issue time, then by id, so that no two reports tie. */
export function compareIssue(a: HeldReport, b: HeldReport): number {
  return compareTimes(a.issuedAt, b.issuedAt) || compareText(a.id, b.id)
}

/** Times as `toISOString` writes them sort as text, which is several times quicker than parsing. */
function compareTimes(a: string, b: string): number {
  const areCanonical = a.length === 24 && b.length === 24 && a.endsWith('Z') && b.endsWith('Z')
  return areCanonical ? compareText(a, b) : Date.parse(a) - Date.parse(b)
}

/**
 * Positive when `a` is the later revision: by the key type's own order, then cancellation last,
 * then serial, issue time and id. The order is total.
 */
export function compareRevisions(a: HeldReport, b: HeldReport, keyType?: KeyType): number {
  return (
    keyType?.compareRevisions?.(a, b) ||
    Number(isCancellation(a)) - Number(isCancellation(b)) ||
    (a.revision?.serial ?? -1) - (b.revision?.serial ?? -1) ||
    compareIssue(a, b)
  )
}
