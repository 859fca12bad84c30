import type { KeyType } from './key-type.ts'
import { isCancellation, type HeldReport } from './report.ts'

/** Orders text by code unit, which is the same in every locale. */
export function compareText(a: string, b: string): number {
  return a < b ? -1 : a > b ? 1 : 0
}

/** Orders by issue time, then by id, so that no two reports tie. */
export function compareIssue(a: HeldReport, b: HeldReport): number {
  return Date.parse(a.issuedAt) - Date.parse(b.issuedAt) || compareText(a.id, b.id)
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
